#include "daemon/sheets/headings/unit.h"

#include "daemon/sheets/words.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// "pcs" gives 1, and "100 pcs" or "100" gives 100; anything else 0.
double pieces_in(std::string_view text) {
  const std::string word = plain_word(text);
  const std::size_t figures = std::min(word.find_first_not_of("0123456789"), word.size());
  if (word.empty() || (figures < word.size() && !is_listed(word.substr(figures), "pieces"))) return 0;
  return figures == 0 ? 1 : try_number(word.substr(0, figures)).value_or(0);
}

void read_pattern(const std::string& text, Unit& unit) {
  const std::string letters = plain_word(text);
  if (text.find(':') != std::string::npos && !letters.empty() &&
      letters.find_first_not_of("hms") == std::string::npos) {
    unit.clock = letters[0] == 'h' ? Unit::Clock::kHoursMinutes : Unit::Clock::kMinutesSeconds;
  } else if (letters.size() >= 6 && letters.find_first_not_of("dmytjhs") == std::string::npos) {
    unit.is_date_pattern = true;
    unit.date_order = letters[0] == 'm'                        ? DateOrder::kMonthFirst
                      : letters[0] == 'd' || letters[0] == 't' ? DateOrder::kDayFirst
                                                               : DateOrder::kUnknown;
  } else {
    unit.is_date_pattern = letters == "date" || letters == "datum";
  }
}

}  // namespace

std::optional<double> time_unit_named(std::string_view name) {
  // Each ending of each heading is looked up.
  static const std::map<std::string, const char*> symbols = [] {
    std::map<std::string, const char*> all;
    for (const Language& language : languages()) {
      for (const char* symbol : {"s", "min", "h", "d"}) {
        for (const std::string& word : language.words("units", symbol)) all.emplace(word, symbol);
      }
    }
    return all;
  }();
  if (const auto unit = time_unit(name)) return unit;
  const auto found = symbols.find(plain_word(name));
  return found != symbols.end() ? time_unit(found->second) : std::nullopt;
}

Unit parse_unit(std::string_view text) {
  text = trim(text);
  if (text.size() > 1 && (text.front() == '(' || text.front() == '[') && (text.back() == ')' || text.back() == ']'))
    text = trim(text.substr(1, text.size() - 2));
  Unit unit{excerpt(text)};
  std::string plain = ' ' + lower(unit.text);
  for (const std::string& in : words_for("in")) {
    if (plain.starts_with(' ' + in + ' ')) plain.erase(0, in.size() + 1);
  }
  for (const std::string& per : words_for("per")) {
    if (const std::size_t at = plain.find(' ' + per + ' '); at != std::string::npos)
      plain.replace(at, per.size() + 2, "/");
  }
  const std::size_t slash = plain.find('/');
  const std::string above = plain.substr(0, slash);
  const std::string below = slash == std::string::npos ? "" : plain.substr(slash + 1);
  if (slash == std::string::npos) {
    unit.time = time_unit_named(above);
    unit.is_pieces = pieces_in(above) == 1 && plain_word(above) != "1";
  } else if (pieces_in(below) > 0 && (time_unit_named(above) || trim(above).empty())) {
    unit.time = time_unit_named(above);
    unit.per_pieces = pieces_in(below);
  } else if (time_unit_named(below) && (pieces_in(above) == 1 || trim(above).empty())) {
    unit.time = time_unit_named(below);
    unit.is_rate = true;
  }
  if (!unit.is_known()) read_pattern(plain, unit);
  return unit;
}

std::optional<Unit> unit_in_title(std::string_view title) {
  const std::string text = lower(title.substr(0, 200));
  for (const std::string_view lead : {" in ", "(", "[", ": "}) {
    for (std::size_t at = 0; (at = text.find(lead, at)) != std::string::npos;) {
      at += lead.size();
      Unit unit = parse_unit(text.substr(at, text.find_first_of(" )],;.", at) - at));
      if (unit.time && *unit.time <= kHour && (unit.text.size() > 1 || unit.text == "h")) return unit;
    }
  }
  return std::nullopt;
}

}  // namespace batsched
