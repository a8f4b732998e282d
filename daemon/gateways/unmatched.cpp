#include "daemon/gateways/unmatched.h"

#include <fmt/format.h>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// Empty if a rule uses one of the tags.
std::string why_unmatched(const TagSource& source, const std::vector<std::string_view>& names,
                          const TagStream::Rules& rules) {
  const auto has = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
  if (rules.empty()) return "its gateway has no rules";
  const TagRule* for_another = nullptr;
  for (const TagRule* rule : rules) {
    if ((has(rule->tag()) && rule->is_for(source)) || std::ranges::any_of(rule->quoted(), has)) return "";
    if (has(rule->tag())) for_another = rule;
  }
  if (for_another != nullptr)
    return fmt::format("the rule for '{}' at {} is for another source", for_another->tag(), for_another->place());
  constexpr std::size_t kNamed = 8;
  std::vector<std::string> own;
  own.reserve(names.size());
  for (const std::string_view name : names) own.push_back('\'' + excerpt(name) + '\'');
  std::vector<std::string_view> wanted;
  for (const TagRule* rule : rules) wanted.push_back(rule->tag());
  return fmt::format("no rule uses its tags {}; the nearest that one uses is '{}'", some_of(own, kNamed),
                     nearest(excerpt(names[0]), wanted));
}

}  // namespace

bool UnmatchedWarnings::is_new(const std::string& subject) {
  constexpr std::size_t kMostSubjects = 10'000;
  return settled_.size() < kMostSubjects && settled_.insert(subject).second;
}

void UnmatchedWarnings::warn(const std::string& label, const std::string& cause, Firing& firing) {
  constexpr std::size_t kMostWarnings = 100;
  if (++warnings_ <= kMostWarnings)
    firing.log.push_back(fmt::format("a message from {} matches nothing: {}", excerpt(label, 200), cause));
  if (warnings_ == kMostWarnings) firing.log.emplace_back("further sources that match nothing are not named");
}

void UnmatchedWarnings::note_topic(const std::string& topic, const std::string& cause, Firing& firing) {
  if (is_new(topic)) warn(topic, cause, firing);
}

void UnmatchedWarnings::look_at(const std::vector<Sample>& samples, const TagStream::Rules& rules,
                                const TagStream& stream, Firing& firing) {
  std::map<std::string, std::string> causes;  // By device; empty for one that matches.
  for (const Sample& sample : samples) {
    const std::string device = device_of(sample.source.key());
    if (settled_.contains(device)) continue;
    std::vector<std::string_view> names;
    std::ranges::transform(sample.tags, std::back_inserter(names), &Tag::name);
    // A Sparkplug node's own birth often has nothing but these.
    const auto is_housekeeping = [](std::string_view name) {
      return name == kOnlineTag || name == "bdSeq" || name.starts_with("Node Control/");
    };
    if (std::ranges::all_of(names, is_housekeeping)) continue;
    const bool is_known = std::ranges::any_of(rules, [&](const TagRule* rule) {
      return rule->is_for(sample.source) && stream.remembers(device, rule->tag());
    });
    const std::string cause = is_known ? "" : why_unmatched(sample.source, names, rules);
    if (const auto [entry, is_first] = causes.try_emplace(device, cause); cause.empty()) entry->second.clear();
  }
  for (const auto& [device, cause] : causes) {
    if (is_new(device) && !cause.empty()) warn(source_label(device), cause, firing);
  }
}

}  // namespace batsched
