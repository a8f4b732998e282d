#include "daemon/gateways/tag_stream.h"

#include <fmt/format.h>

#include "daemon/gateways/counter.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

using News = TagMemory::News;

/// A clock that was reset says nothing about which value is older.
Moment trusted(std::optional<Moment> at, Moment now) {
  return at && *at > now - limits::kPlausiblePast && *at < now + limits::kPlausibleFuture ? *at : kEpoch;
}

bool is_good(const Tag& tag) { return tag.good && !tag.value.is_null(); }

std::optional<double> rise_for(const TagRule& rule, const Json& previous, const Json& value) {
  const auto before = number_in(rule.view_of(previous));
  const auto now = number_in(rule.view_of(value));
  return before && now ? std::optional(rise_of(*before, *now, rule.wrap())) : std::nullopt;
}

void deliver(HeldEvent held, Moment now, Firing& firing) {
  firing.delivery.messages.push_back({.received = now,
                                      .topic = std::move(held.topic),
                                      .payload = std::move(held.payload),
                                      .refusal = std::move(held.refusal)});
}

bool is_within(const std::string& name, const std::string& structure) {
  return name.size() > structure.size() && name.starts_with(structure) && name[structure.size()] == '.';
}

}  // namespace

void TagStream::watch(std::set<std::string> names, const std::function<bool(const std::string&)>& wanted,
                      Delivery& delivery) {
  watched_ = std::move(names);
  // A value that nobody keeps up would fire wrongly if its rule came back.
  for (TagMemory* memory : {&live_, &past_}) {
    memory->forget_if([&](const std::string& source, const std::string& name) {
      return !watched_.contains(name) || !wanted(source);
    });
    memory->store(delivery);
  }
}

void TagStream::restore(const StoredTag& tag) { (tag.source.starts_with('#') ? past_ : live_).restore(tag); }

void TagStream::take(const std::vector<Sample>& samples, const Rules& rules, const std::string& topic, Moment now,
                     Firing& firing) {
  for (const Sample& sample : samples) {
    if (sample.kind == Sample::Kind::kBirth) note_birth(sample);
  }
  replay(in_turn(samples, true), {past_, rules, topic, now, firing});
  replay(in_turn(samples, false), {live_, rules, topic, now, firing});
  for (const Sample& sample : samples) {
    if (sample.kind == Sample::Kind::kDeath) note_death(sample);
  }
  live_.store(firing.delivery);
  past_.store(firing.delivery);
}

void TagStream::add_defaults(Sample& sample, const Rules& rules) const {
  if (sample.structures.empty()) return;
  const std::string key = sample.source.key();
  for (const std::string& name : watched_) {
    const auto structure =
        std::ranges::find_if(sample.structures, [&](const Tag& one) { return is_within(name, one.name); });
    const auto speaks_of_it = [&](const Tag& tag) {
      return tag.name == name || (!tag.good && is_within(name, tag.name));
    };
    if (structure == sample.structures.end() || std::ranges::any_of(sample.tags, speaks_of_it)) continue;
    const auto rule = std::ranges::find(rules, name, &TagRule::tag);
    if (const TagState* known = live_.find(key, name); known != nullptr && !known->values.empty()) {
      const Json& last = known->values.back().value;
      sample.tags.push_back({name,
                             last.is_string()    ? Json("")
                             : last.is_boolean() ? Json(false)
                                                 : Json(0),
                             true, structure->at});
    } else if (rule != rules.end()) {
      sample.tags.push_back({name, (*rule)->expects_text() ? Json("") : Json(0), true, structure->at, true});
    }
  }
}

void TagStream::release(const Rules& rules, const Look& look, Firing& firing) {
  std::vector<HeldEvent> ripe;
  for (TagMemory* memory : {&past_, &live_}) {
    memory->for_holders([&](const std::string& source, const std::string& name, TagState& state) {
      for (const TagRule* rule : rules) {
        const auto held = std::ranges::find(state.held, rule->digest(), &HeldEvent::rule);
        if (rule->tag() != name || held == state.held.end() || !look.has_reached(held->due, rule->stable())) continue;
        state.note = fmt::format("{} {}", held->refusal.empty() ? "fired" : "rejected", rule->type());
        ripe.push_back(std::move(*held));
        state.held.erase(held);
        memory->mark_changed(source, name);
      }
    });
    memory->store(firing.delivery);
  }
  std::ranges::stable_sort(ripe, {}, &HeldEvent::due);
  for (HeldEvent& held : ripe) deliver(std::move(held), look.now, firing);
}

void TagStream::drop_events_of_lost_rules(const Rules& all, Delivery& delivery) {
  for (TagMemory* memory : {&past_, &live_}) {
    memory->for_holders([&](const std::string& source, const std::string& name, TagState& state) {
      const auto is_lost = [&](const HeldEvent& held) {
        return std::ranges::none_of(
            all, [&](const TagRule* rule) { return rule->tag() == name && rule->digest() == held.rule; });
      };
      if (std::erase_if(state.held, is_lost) > 0) memory->mark_changed(source, name);
    });
    memory->store(delivery);
  }
}

/// With no death before it, what is left of an earlier outage says nothing of this one.
void TagStream::note_birth(const Sample& sample) {
  const std::string key = sample.source.key();
  past_.forget_if([&](const std::string& source, const std::string& name) {
    const TagState* live = source == key ? live_.find(key, name) : nullptr;
    return live != nullptr && !live->buried;
  });
}

void TagStream::note_death(const Sample& sample) {
  const std::string key = sample.source.key();
  live_.for_source(key, [&](const std::string& name, TagState& state) {
    if (state.buried || name == sample.tags.front().name) return;
    state.held.clear();  // Nobody knows whether their conditions still hold.
    past_.put(key, name, state);
    state.buried = true;
    live_.mark_changed(key, name);
  });
}

/// By time, and for one time in rounds: a device's next round opens when one of its tags comes again.
std::vector<TagStream::Sighting> TagStream::in_turn(const std::vector<Sample>& samples, bool historical) const {
  struct Round {
    int number = 0;
    std::set<std::string> tags;
  };
  std::map<std::pair<std::string, std::optional<Moment>>, Round> rounds;
  std::vector<Sighting> sightings;
  for (const Sample& sample : samples) {
    if ((sample.kind == Sample::Kind::kHistorical) != historical) continue;
    const std::string key = sample.source.key();
    const std::string device = device_of(key);
    // The first pass keeps together what came together.
    for (const bool enter : {false, true}) {
      for (const Tag& tag : sample.tags) {
        if (!watched_.contains(tag.name)) continue;
        Round& round = rounds[{device, tag.at}];
        std::string name = key + '\n' + tag.name;
        if (round.tags.contains(name)) round = {round.number + 1};
        if (!enter) continue;
        round.tags.insert(std::move(name));
        sightings.push_back({&sample, &tag, round.number});
      }
    }
  }
  std::stable_sort(sightings.begin(), sightings.end(), [](const Sighting& a, const Sighting& b) {
    return std::pair(a.tag->at.value_or(kEndOfTime), a.round) < std::pair(b.tag->at.value_or(kEndOfTime), b.round);
  });
  return sightings;
}

void TagStream::replay(std::vector<Sighting> sightings, const Context& context) {
  for (std::size_t index = 0; index < sightings.size(); ++index) {
    Sighting& seen = sightings[index];
    if (index == 0 || seen.tag->at != sightings[index - 1].tag->at || seen.round != sightings[index - 1].round) ++step_;
    seen.moment = {step_, trusted(seen.tag->at, context.now)};
    absorb(seen, context);
  }
  // Within a step, rules fire in the sequence in which they are written.
  for (auto first = sightings.begin(), last = first; first != sightings.end(); first = last) {
    last = std::find_if(first, sightings.end(),
                        [&](const Sighting& other) { return other.moment.step != first->moment.step; });
    for (auto seen = first; seen != last; ++seen) {
      if (seen->news >= News::kFirst) seen->state->note.clear();
    }
    for (const TagRule* rule : context.rules) {
      for (auto seen = first; seen != last; ++seen) {
        const bool is_news = seen->news >= News::kFirst;
        if (rule->tag() != seen->tag->name || (!is_news && mode_ == Mode::kLive)) continue;
        const auto change = is_news && rule->stable() > 0 ? review_held(*rule, *seen, context) : *seen;
        const std::string verdict =
            change ? try_rule(*rule, *change, context)
                   : fmt::format("no {}: it has not lasted {}", rule->type(), duration_text(rule->stable()));
        if (mode_ != Mode::kLive)
          context.firing.verdicts.push_back(
              {rule->place(), rule->tag(), source_label(seen->sample->source.key()), verdict});
        if (!is_news || !rule->is_for(seen->sample->source)) continue;
        std::string& note = seen->state->note;
        note.append(note.empty() ? "" : "; ").append(verdict);
      }
    }
  }
}

void TagStream::absorb(Sighting& seen, const Context& context) {
  const Tag& tag = *seen.tag;
  const std::string key = seen.sample->source.key();
  seen.state = context.memory.state_of(seen.sample->source, tag.name);
  if (seen.state == nullptr) return;
  if (is_good(tag)) seen.news = TagMemory::absorb(*seen.state, tag.value, seen.moment, context.now, seen.previous);
  if (seen.news >= News::kFirst) return context.memory.mark_changed(key, tag.name);
  if ((is_good(tag) && seen.news != News::kOlder) || std::abs(context.now - seen.state->complained_at) < kHour) return;
  seen.state->complained_at = context.now;
  context.firing.log.push_back(
      fmt::format("the tag '{}' of {} is passed over: {}", tag.name, source_label(key),
                  is_good(tag) ? "its time is older than that of its last value" : "its quality is bad"));
}

std::string TagStream::objection(const TagRule& rule, const Sighting& seen) const {
  const Tag& tag = *seen.tag;
  if (!rule.is_for(seen.sample->source)) return "the rule is for another source";
  if (!is_good(tag)) return "its quality is bad";
  if (tag.assumed) return "its structure has not shown it yet";
  if (seen.news == News::kOlder) return "its time is older than that of its last value";
  if (seen.news == News::kNone) return "it has not changed";
  if (std::string why = rule.objection_to(rule.view_of(seen.previous), rule.view_of(tag.value)); !why.empty())
    return why;
  const bool historical = seen.sample->kind == Sample::Kind::kHistorical;
  if (historical && seen.moment.at == kEpoch) return "it is historical, and has no time to trust";
  if (seen.news == News::kFirst || !rule.quotes("$rise")) return "";
  if (rise_for(rule, seen.previous, tag.value) == 0) return "the counter has not risen";
  const TagState* live = historical ? live_.find(seen.sample->source.key(), tag.name) : nullptr;
  const bool counted = live != nullptr && !live->values.empty() && !live->buried && seen.moment.at > live->first_heard;
  return counted ? "the live counter has counted that time already" : "";
}

std::optional<TagStream::Sighting> TagStream::review_held(const TagRule& rule, Sighting seen, const Context& context) {
  std::vector<HeldEvent>& all = seen.state->held;
  const auto held = std::ranges::find(all, rule.digest(), &HeldEvent::rule);
  if (held == all.end()) return seen;
  const Json view = rule.view_of(seen.tag->value);
  if (rule.has_condition() ? rule.holds_for(view) : view == rule.view_of(seen.previous)) return std::nullopt;
  HeldEvent ended = std::move(*held);
  all.erase(held);
  // Values that come late, or several in one message, are judged by their own times.
  const bool is_timed = ended.began != kEpoch && seen.moment.at != kEpoch;
  if (is_timed ? seen.moment.at - ended.began >= rule.stable()
               : ended.due <= context.now && context.now - ended.due < Look::kLongestGap) {
    deliver(std::move(ended), context.now, context.firing);
    return seen;
  }
  if (rule.has_condition() || (!ended.previous.is_null() && same_value(view, rule.view_of(ended.previous))))
    return std::nullopt;
  seen.previous = std::move(ended.previous);
  if (seen.previous.is_null()) seen.news = News::kFirst;
  return seen;
}

std::string TagStream::try_rule(const TagRule& rule, const Sighting& seen, const Context& context) {
  std::string why = objection(rule, seen);
  const bool takes_first = rule.takes_first_values() || (mode_ == Mode::kTrialOfChanges && !rule.needs_previous());
  if (why.empty() && seen.news == News::kFirst && !takes_first) {
    why = rule.needs_previous() ? "it is a first value, with none before it"
                                : "it is a first value, and the rule lacks first = true";
    context.firing.log.push_back(fmt::format("the first value of the tag '{}' of {}, {}, fires no {} (the rule at {})",
                                             rule.tag(), source_label(seen.sample->source.key()),
                                             excerpt(json_text(seen.tag->value)), rule.type(), rule.place()));
  }
  return why.empty() ? fire(rule, seen, context) : fmt::format("no {}: {}", rule.type(), why);
}

std::string TagStream::fire(const TagRule& rule, const Sighting& seen, const Context& context) {
  const TagSource& source = seen.sample->source;
  const TagMemory::Question question{source, rule.tag(), seen.moment, seen.news == News::kFirst,
                                     !rule.quotes("$device")};
  bool quotes_own_blank = false;
  const auto look_up = [&](const std::string& name) -> Json {
    if (name == "$device") {
      if (std::string device = source.name(rule.device_tag()); !device.empty() || rule.device_tag().empty())
        return device;
      throw InputError("{$device}", fmt::format("the metric has no tag '{}'", rule.device_tag()));
    }
    if (name == "$group") return source.group;
    if (name == "$rise") {
      if (const auto rise = rise_for(rule, seen.previous, seen.tag->value)) return json_number(*rise);
      throw InputError("{$rise}", "the tag is not a number");
    }
    if (name != "$previous" && name != rule.tag()) return context.memory.value_for(question, name);
    Json own = rule.view_of(name == "$previous" ? seen.previous : seen.tag->value);
    quotes_own_blank |= is_blank(own);
    return own;
  };
  const bool waits = rule.stable() > 0 && mode_ != Mode::kTrialOfChanges;
  HeldEvent message{rule.digest(), seen.moment.at, context.now + rule.stable(), seen.previous, context.topic};
  try {
    Json event = rule.event(look_up);
    // A PLC that shows its order shows none between two.
    if (quotes_own_blank && (is_blank(member(event, "order")) || is_blank(member(event, "id"))))
      return fmt::format("no {}: the tag names no order", rule.type());
    date(event, rule, seen, context.now);
    if (waits && member(event, "at").is_null()) event["at"] = context.now;
    message.payload = json_text(event);
  } catch (const InputError& error) {
    message.payload = json_text(rule.pattern());
    message.refusal = fmt::format("{} (the rule at {})", error.what(), rule.place());
  }
  if (waits) {
    seen.state->held.push_back(std::move(message));
    return fmt::format("{} fires if this holds for {}", rule.type(), duration_text(rule.stable()));
  }
  const std::string refusal = message.refusal;
  deliver(std::move(message), context.now, context.firing);
  return refusal.empty() ? fmt::format("fired {}", rule.type()) : fmt::format("rejected {}: {}", rule.type(), refusal);
}

/// A change's own time becomes the event's. A first value may be of any age, and says only how things are now.
void TagStream::date(Json& event, const TagRule& rule, const Sighting& seen, Moment now) {
  if (!member(event, "at").is_null()) return;
  const bool historical = seen.sample->kind == Sample::Kind::kHistorical;
  Moment at = seen.news == News::kFirst && !historical ? kEpoch : seen.moment.at;
  if (rule.states_a_level() && !historical) {
    // With the gateway's clock behind ours, a change would pass for older than the state that it ends.
    if (undated_.size() > 2 * limits::kMachines) undated_.clear();
    Moment& undated = undated_[canonical_value(member(event, "machine"))];
    if (at == kEpoch || at < undated) {
      at = kEpoch;
      undated = now;
    }
  }
  if (at != kEpoch) event["at"] = at;
}

}  // namespace batsched
