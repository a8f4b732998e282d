#include "daemon/gateways/tag.h"

#include <algorithm>
#include <set>

#include "config/address.h"
#include "config/text/number.h"
#include "config/text/text.h"

namespace batsched {

std::string TagSource::key() const {
  std::string key = topic;
  for (const std::string& name : device) key.append("\n").append(name);
  return key;
}

bool TagSource::is_named_by(const std::string& wanted) const {
  return topic_matches(wanted, topic) || std::any_of(device.begin(), device.end(), [&](const std::string& name) {
           return wanted == name || wanted == topic + '/' + name;
         });
}

void add_in_turn(std::vector<Sample>& samples, const TagSource& source, std::vector<Tag> tags) {
  std::set<std::string> names;
  const bool repeats =
      std::any_of(tags.begin(), tags.end(), [&](const Tag& tag) { return !names.insert(tag.name).second; });
  if (!repeats) return samples.push_back({source, std::move(tags)});
  std::stable_sort(tags.begin(), tags.end(), [](const Tag& a, const Tag& b) { return a.at < b.at; });
  names.clear();
  for (Tag& tag : tags) {
    if (names.contains(tag.name) || (!names.empty() && samples.back().tags.back().at != tag.at)) names.clear();
    if (names.empty()) samples.push_back({source, {}});
    names.insert(tag.name);
    samples.back().tags.push_back(std::move(tag));
  }
}

std::string canonical_value(const Json& value) {
  constexpr std::size_t kDigitsInDouble = 15;
  if (value.is_boolean()) return value.get<bool>() ? "1" : "0";
  if (!value.is_string()) return json_text(value.is_number_float() ? json_number(value.get<double>()) : value);
  const auto& written = value.get_ref<const std::string&>();
  const std::string_view text = trim(std::string_view(written).substr(0, written.find('\0')));
  const std::string word = lower(text);
  if (word == "true" || word == "false") return word == "true" ? "1" : "0";
  const bool numeric = text.size() <= kDigitsInDouble && word.find('e') == std::string::npos;
  const auto number =
      numeric ? try_number(text, text.find('.') == std::string_view::npos ? DecimalMark::kComma : DecimalMark::kPoint)
              : std::nullopt;
  return number ? json_text(json_number(*number)) : std::string(text);
}

}  // namespace batsched
