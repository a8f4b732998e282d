#include "daemon/gateways/tag_memory.h"

#include <fmt/format.h>

#include "daemon/formats/values.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr std::size_t kMostSourcesOfTag = 10'000;
constexpr std::size_t kValuesKept = 16;

decltype(StoredTag::shown) shown(const Json& value) {
  if (value.is_string()) {
    const std::string text = text_from(value);
    return text.substr(0, text.find('\0'));
  }
  const auto number = number_in(value);
  if (!number) return json_text(value);
  const Json plain = json_number(*number);
  if (plain.is_number_integer()) return plain.get<std::int64_t>();
  return *number;
}

std::string node_key(const TagSource& source) { return TagSource{source.topic, source.device}.key(); }

std::string memory_of(const TagState& state) {
  Json values = Json::array();
  for (const TagState::Value& held : state.values) values.push_back(Json::array({held.value, held.since.at}));
  Json events = Json::array();
  for (const HeldEvent& held : state.held)
    events.push_back(
        Json::array({held.rule, held.began, held.due, held.previous, held.topic, held.payload, held.refusal}));
  return json_text({{"values", values},
                    {"held", events},
                    {"has_first", state.has_first},
                    {"buried", state.buried},
                    {"first_heard", state.first_heard},
                    {"changed_at", state.changed_at},
                    {"note", state.note}});
}

}  // namespace

void TagMemory::restore(const StoredTag& tag) {
  const std::string source = tag.source.substr(prefix_.size());
  TagState& state = tags_[tag.name][source] = {.newest = tag.at};
  if (tag.memory.empty()) {
    // Format 1 kept only the value.
    state.values.push_back({parse_json(tag.value), {.at = tag.at}});
    state.changed_at = tag.at;
    return mark_changed(source, tag.name);
  }
  const Json memory = Json::parse(tag.memory);
  for (const Json& held : memory.at("values")) state.values.push_back({held.at(0), {.at = held.at(1).get<Moment>()}});
  state.has_first = memory.at("has_first");
  state.buried = memory.at("buried");
  state.first_heard = memory.at("first_heard").get<Moment>();
  state.changed_at = memory.at("changed_at").get<Moment>();
  state.note = memory.at("note");
  for (const Json& held : member(memory, "held")) {
    state.held.push_back({held.at(0), held.at(1).get<Moment>(), held.at(2).get<Moment>(), held.at(3), held.at(4),
                          held.at(5), held.at(6)});
    holders_.emplace(source, tag.name);
  }
}

TagState* TagMemory::state_of(const TagSource& source, const std::string& name) {
  Sources& sources = tags_[name];
  const std::string key = source.key();
  if (const auto found = sources.find(key); found != sources.end()) return &found->second;
  if (sources.size() >= kMostSourcesOfTag) return nullptr;
  TagState& state = sources[key];
  if (const TagState* former = find_former(source, name)) {
    state = *former;
    sources.erase(node_key(source));
    mark_changed(node_key(source), name);
    mark_changed(key, name);
  }
  return &state;
}

/// Format 1 kept a Neuron node's groups together. Its values serve them all, until a group names the tag again.
const TagState* TagMemory::find_former(const TagSource& source, const std::string& name) const {
  const TagState* former = source.group.empty() ? nullptr : find(node_key(source), name);
  return former != nullptr && former->first_heard == kEpoch ? former : nullptr;
}

const TagState* TagMemory::find(const std::string& source_key, const std::string& name) const {
  const auto sources = tags_.find(name);
  if (sources == tags_.end()) return nullptr;
  const auto found = sources->second.find(source_key);
  return found == sources->second.end() ? nullptr : &found->second;
}

TagMemory::News TagMemory::absorb(TagState& state, const Json& value, TagMoment moment, Moment now, Json& previous) {
  const bool first = state.values.empty() || state.buried;
  const bool same = !first && same_value(value, state.values.back().value);
  // A time far ahead of our clock has seen that step back.
  if (!first && moment.at != kEpoch && moment.at < state.newest && state.newest < now + limits::kPlausibleFuture)
    return same ? News::kNone : News::kOlder;
  if (moment.at != kEpoch || first) state.newest = moment.at;
  if (same) return News::kNone;
  previous = first ? Json() : state.values.back().value;
  state.values.push_back({value, moment});
  state.buried = false;
  state.changed_at = moment.at != kEpoch ? moment.at : now;
  if (first) state.first_heard = now;
  return first ? News::kFirst : News::kChange;
}

bool TagMemory::device_has(const std::string& device, const std::string& name) const {
  const auto sources = tags_.find(name);
  return sources != tags_.end() && std::any_of(sources->second.begin(), sources->second.end(),
                                               [&](const auto& entry) { return device_of(entry.first) == device; });
}

/// The source's own tag, that of another OPC UA node of its device, or that of the one source that can only mean it.
const TagState& TagMemory::speaker_for(const Question& question, const std::string& name) const {
  const std::string own_key = question.source.key();
  if (const TagState* own = find(own_key, name)) return *own;
  if (const TagState* former = find_former(question.source, name)) return *former;
  const std::string place = '{' + name + '}';
  const auto sources = tags_.find(name);
  if (sources == tags_.end() || sources->second.empty()) throw InputError(place, "the tag has had no good value yet");
  const std::string device = device_of(own_key);
  const std::string asker = source_label(own_key);
  const TagState* of_device = nullptr;
  for (const auto& [key, state] : sources->second) {
    if (device_of(key) != device) continue;
    if (std::exchange(of_device, &state) != nullptr)
      throw InputError(
          place,
          fmt::format("several OPC UA nodes of {} have that name; give each machine a tag of its own in Telegraf",
                      asker));
  }
  if (of_device != nullptr) return *of_device;

  const auto& [other, state] = *sources->second.begin();
  const auto refuse = [&](const std::string& why) {
    throw InputError(place, fmt::format("{} has no such tag, and {}", asker, why));
  };
  if (sources->second.size() > 1) refuse(fmt::format("{} other sources have one", sources->second.size()));
  if (!question.may_borrow) refuse("an event with {$device} takes none from another source");
  if (device_has(device_of(other), question.trigger))
    refuse(fmt::format("that of {} belongs to its own '{}'", source_label(other), question.trigger));
  return state;
}

Json TagMemory::value_for(const Question& question, const std::string& name) const {
  constexpr Time kOneScan = kSecond;
  const TagState& state = speaker_for(question, name);
  const TagMoment moment = question.moment;
  if (state.values.empty()) throw InputError('{' + name + '}', "the tag has had no good value yet");
  auto held = std::partition_point(state.values.begin(), state.values.end(),
                                   [&](const TagState::Value& value) { return value.since.step <= moment.step; });
  while (held != state.values.begin()) {
    if ((--held)->since.at <= moment.at || moment.at == kEpoch) return held->value;
  }
  // A gateway reads its tags one after another, so a tag's first value may be stamped a little late.
  const TagState::Value& oldest = state.values.front();
  if (question.first_value || (state.has_first && oldest.since.at - moment.at <= kOneScan)) return oldest.value;
  throw InputError('{' + name + '}', moment.at == kEpoch
                                         ? "the tag had no good value yet when this one changed"
                                         : fmt::format("its value at {} is not known", utc_text(moment.at)));
}

void TagMemory::for_source(const std::string& source_key,
                           const std::function<void(const std::string&, TagState&)>& visit) {
  for (auto& [name, sources] : tags_) {
    if (const auto found = sources.find(source_key); found != sources.end()) visit(name, found->second);
  }
}

void TagMemory::for_holders(const std::function<void(const std::string&, const std::string&, TagState&)>& visit) {
  std::erase_if(holders_, [&](const auto& holder) {
    const auto found = tags_[holder.second].find(holder.first);
    if (found == tags_[holder.second].end() || found->second.held.empty()) return true;
    visit(holder.first, holder.second, found->second);
    return false;
  });
}

void TagMemory::put(const std::string& source_key, const std::string& name, TagState state) {
  tags_[name][source_key] = std::move(state);
  mark_changed(source_key, name);
}

void TagMemory::forget_if(const std::function<bool(const std::string&, const std::string&)>& unwanted) {
  for (auto& named : tags_) {
    std::erase_if(named.second, [&](const auto& entry) {
      if (!unwanted(entry.first, named.first)) return false;
      mark_changed(entry.first, named.first);
      return true;
    });
  }
}

void TagMemory::store(Delivery& delivery) {
  std::sort(changed_.begin(), changed_.end());
  changed_.erase(std::unique(changed_.begin(), changed_.end()), changed_.end());
  for (const auto& [source, name] : std::exchange(changed_, {})) {
    StoredTag& row = delivery.tags.emplace_back(StoredTag{prefix_ + source, name});
    const auto found = tags_[name].find(source);
    if (found == tags_[name].end() || found->second.values.empty()) continue;
    TagState& state = found->second;
    if (state.values.size() > kValuesKept) {
      state.values.erase(state.values.begin(), state.values.end() - kValuesKept);
      state.has_first = false;
    }
    if (!state.held.empty()) holders_.emplace(source, name);
    row.value = json_text(state.values.back().value);
    row.at = state.newest;
    row.memory = memory_of(state);
    row.label = source_label(source);
    row.shown = shown(state.values.back().value);
    if (state.changed_at != kEpoch) row.changed_at = state.changed_at;
    if (!state.note.empty()) row.note = state.note;
  }
}

}  // namespace batsched
