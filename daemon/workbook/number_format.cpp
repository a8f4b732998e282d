#include "daemon/workbook/number_format.h"

#include <fmt/format.h>

#include <cmath>

#include "scheduler/model/plant_time.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

std::string clock_text(Time time) {
  const std::string whole = fmt::format("{:02}:{:02}:{:02}", time / kHour, time / kMinute % 60, time / kSecond % 60);
  return time % kSecond == 0 ? whole : fmt::format("{}.{:03}", whole, time % kSecond);
}

constexpr char kDigit = '\1';
constexpr char kDigitOrZero = '\2';
constexpr char kValue = '\3';
constexpr std::string_view kPlaces = "\1\2";

/// One pattern for each section of the code. Decimals, the grouping of thousands, padding and colours are left out.
std::vector<std::string> patterns_of(std::string_view code) {
  constexpr std::size_t kLongestCode = 255;
  code = code.substr(0, kLongestCode);
  std::vector<std::string> patterns(1);
  bool in_decimals = false;
  for (std::size_t at = 0; at < code.size(); ++at) {
    std::string& pattern = patterns.back();
    const char letter = code[at];
    if (letter == '"' || letter == '[') {
      const std::size_t end = std::min(code.find(letter == '"' ? '"' : ']', at + 1), code.size());
      if (letter == '"') pattern += code.substr(at + 1, end - at - 1);
      at = end;
    } else if (letter == '\\' || letter == '_' || letter == '*') {
      if (++at < code.size() && letter == '\\') pattern += code[at];
    } else if (letter == ';') {
      patterns.emplace_back();
      in_decimals = false;
    } else if (letter == '0' || letter == '#' || letter == '?') {
      if (!in_decimals) pattern += letter == '0' ? kDigitOrZero : kDigit;
    } else if (const std::string word = lower(code.substr(at, 8)); word.starts_with("general") || word == "standard") {
      pattern += kDigit;
      at += word == "standard" ? 7 : 6;
    } else if (letter == '%' || ((letter == 'E' || letter == 'e') && word.find_first_of("+-") == 1)) {
      return {""};  // It shows another number.
    } else if (letter == '.') {
      in_decimals = true;
    } else if (letter != ',') {
      pattern += letter == '@' ? kValue : letter;
    }
  }
  return patterns;
}

}  // namespace

NumberFormat::NumberFormat(std::string_view code) {
  const std::vector<std::string> patterns = patterns_of(code);
  for (const std::string& pattern : patterns) {
    if (pattern.find(kValue) != std::string::npos && pattern.size() > 1) text_pattern_ = pattern;
  }
  if (const std::string& first = patterns[0];
      first.find_first_of(kPlaces) != std::string::npos && first.find_first_not_of(kDigit) != std::string::npos)
    number_pattern_ = first;
  std::string symbols;
  std::string literal;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    if (code[at] == '"' || code[at] == '[') {
      const std::size_t end = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = lower(code.substr(at + 1, end - at - 1));
      if (code[at] == '"') literal += inside;
      if (code[at] == '[' && !inside.empty() && inside.find_first_not_of("hms") == std::string::npos) symbols += 'h';
      at = end;
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      if (code[at++] == '\\') literal += code.substr(at, 1);
    } else {
      symbols += code[at];
    }
  }
  symbols = lower(symbols);
  const auto has_any = [&](const char* letters) { return symbols.find_first_of(letters) != std::string::npos; };
  if (!symbols.starts_with("general") && !symbols.starts_with("standard")) {
    has_clock_ = has_any("hs");
    has_date_ = has_any("dy") || (has_any("m") && !has_clock_);
  }
  if (symbols.find_first_not_of('0') == std::string::npos && literal.empty())
    padded_to_ = static_cast<int>(symbols.size());
  if (time_unit(literal)) time_unit_ = ' ' + std::string(trim(literal));
}

NumberFormat NumberFormat::built_in(int id) {
  const auto within = [&](int first, int last) { return id >= first && id <= last; };
  if (within(18, 21) || within(45, 47) || within(32, 33)) return NumberFormat("h");
  if (id == 22) return NumberFormat("d h");
  return within(14, 17) || within(27, 36) || within(50, 58) ? NumberFormat("d") : NumberFormat();
}

std::string NumberFormat::dress(double value) const {
  if (number_pattern_.empty() || value < 0 || value >= 1e15) return "";
  const std::size_t first = number_pattern_.find_first_of(kPlaces);
  const std::size_t last = number_pattern_.find_last_of(kPlaces);
  std::string digits = fmt::format("{:.15G}", value);
  std::string middle;
  // From the right, and the first place takes all digits that are left.
  for (std::size_t at = last + 1; value == std::floor(value) && at-- > first;) {
    const char place = number_pattern_[at];
    if (place != kDigit && place != kDigitOrZero) {
      middle.insert(0, 1, place);
    } else if (!digits.empty()) {
      middle.insert(0, 1, digits.back());
      digits.pop_back();
    } else if (place == kDigitOrZero) {
      middle.insert(0, 1, '0');
    }
  }
  return excerpt(trim(number_pattern_.substr(0, first) + digits + middle + number_pattern_.substr(last + 1)), 1000);
}

std::string NumberFormat::dress(std::string_view text) const {
  if (text_pattern_.empty()) return "";
  std::string dressed = text_pattern_;
  return std::string(trim(dressed.replace(dressed.find(kValue), 1, text)));
}

CellKind NumberFormat::show(double value, bool from_1904, std::string& text) const {
  constexpr double kLastDay = 2'958'465;
  constexpr double kLongestLength = 1000;
  constexpr int kDaysFrom1900To1904 = 1462;
  if ((has_date_ || has_clock_) && value >= 0 && value <= kLastDay) {
    const Time time = std::llround(value * kDay);
    if (value < (!has_date_ || has_clock_ ? kLongestLength : 1)) {
      text = clock_text(time);
      return CellKind::kClock;
    }
    text = day_text(static_cast<int>(time / kDay) - kDaysTo1970 + (from_1904 ? kDaysFrom1900To1904 : 0));
    if (has_clock_ || time % kDay != 0) text += ' ' + clock_text(time % kDay);
    return CellKind::kDate;
  }
  // A spreadsheet keeps 15 digits; the rest is the noise of its sums.
  text = value == std::floor(value) && value >= 0 && value < 1e15
             ? fmt::format("{:0{}}", static_cast<std::int64_t>(value), std::clamp(padded_to_, 1, 30))
             : fmt::format("{:.15G}", value);
  text += time_unit_;
  return CellKind::kNumber;
}

}  // namespace batsched
