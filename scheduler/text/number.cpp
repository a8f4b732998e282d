#include "scheduler/text/number.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Whether `text` is digits in groups of three, as in "12,345,678".
bool is_grouped(std::string_view text, char separator) {
  if (text.starts_with('-')) text.remove_prefix(1);
  const std::size_t first = text.find(separator);
  if (first == 0 || first > 3 || text[0] == '0' || (text.size() - first) % 4 != 0) return false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (at >= first && (at - first) % 4 == 0 ? text[at] != separator : !is_digit(text[at])) return false;
  }
  return true;
}

std::string plain_signs(std::string_view text) {
  std::string result(trim(text));
  for (const auto& [fancy, plain] : {std::pair{"\u00A0", " "}, {"\u202F", " "}, {"\u2019", "'"}, {"\u2212", "-"}}) {
    for (std::size_t at = 0; (at = result.find(fancy, at)) != std::string::npos;)
      result.replace(at, std::string_view(fancy).size(), plain);
  }
  if (result.starts_with('+')) result.erase(0, 1);
  return result;
}

}  // namespace

std::optional<DecimalMark> decimal_mark_of(std::string_view text) {
  text = trim(text);
  const std::size_t last = text.find_last_of(".,");
  if (last == std::string_view::npos || text.find_first_not_of("0123456789.,-+ '") != std::string_view::npos)
    return std::nullopt;
  const bool repeated = text.find(text[last]) != last;
  if (is_grouped(text, text[last]) != repeated) return std::nullopt;
  return (text[last] == ',') != repeated ? DecimalMark::kComma : DecimalMark::kPoint;
}

std::optional<double> try_number(std::string_view text, DecimalMark mark) {
  constexpr std::size_t kLongestNumber = 64;
  if (trim(text).size() > kLongestNumber) return std::nullopt;
  std::string digits = plain_signs(text);
  if (const std::size_t last = digits.find_last_of(".,"); last != std::string::npos) {
    const bool repeated = digits.find(digits[last]) != last;
    if (!is_grouped(digits, digits[last])) {
      mark = digits[last] == ',' ? DecimalMark::kComma : DecimalMark::kPoint;
    } else if (repeated) {
      mark = digits[last] == ',' ? DecimalMark::kPoint : DecimalMark::kComma;
    } else if (mark == DecimalMark::kUnknown || (mark == DecimalMark::kUsual && digits[last] == ',')) {
      throw BadValue(
          fmt::format("'{}' is ambiguous: its '{}' may mark decimals or thousands; write it without a thousands "
                      "separator, or with another number of decimals",
                      digits, digits[last]));
    }
  }
  const char decimal = mark == DecimalMark::kComma ? ',' : '.';
  for (const char separator : {decimal == ',' ? '.' : ',', ' ', '\''}) {
    if (digits.find(separator) == std::string::npos) continue;
    if (!is_grouped(std::string_view(digits).substr(0, digits.find(decimal)), separator)) return std::nullopt;
    std::erase(digits, separator);
  }
  std::replace(digits.begin(), digits.end(), ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

double parse_number(std::string_view text, DecimalMark mark) {
  if (const auto value = try_number(text, mark)) return *value;
  throw BadValue(fmt::format("'{}' is not a number", excerpt(text)));
}

std::optional<bool> try_boolean(std::string_view text) {
  const std::string word = lower(trim(text));
  for (const char* yes : {"true", "yes", "y", "on", "1", "x", "wahr", "ja"}) {
    if (word == yes) return true;
  }
  for (const char* no : {"false", "no", "n", "off", "0", "falsch", "nein"}) {
    if (word == no) return false;
  }
  return std::nullopt;
}

bool parse_boolean(std::string_view text) {
  if (const auto value = try_boolean(text)) return *value;
  throw BadValue(fmt::format("'{}' is neither true nor false", excerpt(text)));
}

}  // namespace batsched
