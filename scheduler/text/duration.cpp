#include "scheduler/text/duration.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// "1:30:00".
std::optional<double> clock_duration(const std::string& text) {
  const std::vector<std::string> parts = split(text, ":");
  if (parts.size() == 2 && try_number(parts[0]) && try_number(parts[1])) {
    throw BadValue(
        fmt::format("'{0}' is ambiguous: write {0}:00 for hours and minutes, or 0:{0} for minutes and seconds", text));
  }
  if (parts.size() != 3) return std::nullopt;
  double seconds = 0;
  for (std::size_t at = 0; at < parts.size(); ++at) {
    const auto value =
        try_number(parts[at], parts[at].find(',') != std::string::npos ? DecimalMark::kComma : DecimalMark::kPoint);
    if (!value || *value < 0 || (at > 0 && *value >= 60)) return std::nullopt;
    seconds = 60 * seconds + *value;
  }
  return 1000 * seconds;
}

/// "1h30m", with each unit smaller than the one before.
std::optional<double> sum_of_units(std::string_view text, DecimalMark mark) {
  constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyz";
  double total = 0;
  double last_unit = std::numeric_limits<double>::infinity();
  if (text.empty()) return std::nullopt;
  while (!text.empty()) {
    const std::size_t unit_at = text.find_first_of(kLetters);
    if (unit_at == std::string_view::npos) return std::nullopt;
    const std::size_t next = std::min(text.find_first_not_of(kLetters, unit_at), text.size());
    const auto value = try_number(text.substr(0, unit_at), mark);
    const auto unit = time_unit(text.substr(unit_at, next - unit_at));
    if (!value || *value < 0 || !unit || *unit >= last_unit) return std::nullopt;
    total += *value * (last_unit = *unit);
    text.remove_prefix(next);
    if (text == ".") break;
  }
  return total;
}

/// Brings ISO 8601 and IEC 61131-3 to the plain form.
std::string without_prefix(std::string text) {
  if (const std::size_t hash = text.find('#'); hash != std::string::npos) {
    const std::string type = text.substr(0, hash);
    if (type != "t" && type != "time" && type != "lt" && type != "ltime" && type != "s5t") return text;
    text.erase(0, hash + 1);
    std::erase(text, '_');
  } else if (text.starts_with('p')) {
    if (text.find_first_of("my") < text.find('t'))
      throw BadValue("months and years have no fixed length; minutes are written PT12M");
    text.erase(0, 1);
    std::erase(text, 't');
  }
  return text;
}

}  // namespace

std::optional<double> time_unit(std::string_view name) {
  static const std::map<std::string, double, std::less<>> units{
      {"ms", 1},        {"msec", 1},       {"millisecond", 1}, {"s", 1e3},        {"sec", 1e3},       {"second", 1e3},
      {"m", 6e4},       {"min", 6e4},      {"minute", 6e4},    {"h", 3.6e6},      {"hr", 3.6e6},      {"hour", 3.6e6},
      {"std", 3.6e6},   {"d", 8.64e7},     {"day", 8.64e7},    {"w", 6.048e8},    {"week", 6.048e8},  {"sek", 1e3},
      {"sekunde", 1e3}, {"sekunden", 1e3}, {"minuten", 6e4},   {"stunde", 3.6e6}, {"stunden", 3.6e6}, {"tag", 8.64e7},
      {"tage", 8.64e7}, {"tagen", 8.64e7}};
  std::string word = lower(trim(name));
  if (word.ends_with('.')) word.pop_back();
  if (word.size() > 2 && word.ends_with('s')) word.pop_back();
  const auto found = units.find(word);
  return found == units.end() ? std::nullopt : std::optional(found->second);
}

Milliseconds whole_milliseconds(double milliseconds) {
  constexpr double kLongest = 1e15;
  if (milliseconds < 0) throw BadValue("a duration must not be negative");
  if (!(milliseconds <= kLongest)) throw BadValue("the duration is too long, far past any limit");
  return std::llround(milliseconds);
}

double rounded_piece_time(double milliseconds) {
  constexpr double kShortest = 1e-9;
  const auto whole = static_cast<double>(whole_milliseconds(milliseconds));
  if (milliseconds >= 1000 || milliseconds < kShortest) return whole;
  const double scale = std::pow(10, 5 - std::floor(std::log10(milliseconds)));
  return std::round(milliseconds * scale) / scale;
}

Milliseconds parse_duration(std::string_view text, double unit, DecimalMark mark) {
  return whole_milliseconds(parse_milliseconds(text, unit, mark));
}

double parse_milliseconds(std::string_view text, double unit, DecimalMark mark) {
  if (const auto number = try_number(text, mark)) return *number * unit;
  const std::string plain = without_prefix(lower(trim(text)));
  if (plain.starts_with('-')) return -1;
  const auto value = plain.find(':') != std::string::npos ? clock_duration(plain) : sum_of_units(plain, mark);
  if (!value)
    throw BadValue(
        fmt::format(R"('{}' is not a duration; write seconds, or like "12m", "1h30m" or "01:30:00")", excerpt(text)));
  return *value;
}

}  // namespace batsched
