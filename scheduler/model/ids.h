#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// PLCs and spreadsheets hold ids as numbers, so "0010" comes back as 10. Ids that are one number are namesakes.
namespace batsched {

/// The digits without their leading zeros; nothing for an id that is not all digits.
inline std::optional<std::string_view> as_number(std::string_view id) {
  if (id.empty() || id.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  return id.substr(std::min(id.find_first_not_of('0'), id.size() - 1));
}

inline bool are_namesakes(std::string_view a, std::string_view b) {
  return as_number(a).value_or(a) == as_number(b).value_or(b);
}

/// The keys of an ordered map that are the same number as `id`.
template <class Map>
std::vector<std::string> namesakes_in(const Map& map, std::string_view id) {
  std::vector<std::string> found;
  const auto number = as_number(id);
  for (std::string zeros; number; zeros += '0') {
    const auto next = map.lower_bound(zeros);
    if (next == map.end() || !next->first.starts_with(zeros)) break;
    if (std::string padded = zeros + std::string(*number); map.contains(padded)) found.push_back(std::move(padded));
  }
  return found;
}

}  // namespace batsched
