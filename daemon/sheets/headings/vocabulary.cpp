#include "daemon/sheets/headings/vocabulary.h"

#include <deque>
#include <map>
#include <unordered_map>

#include "scheduler/text/duration.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::array<const char*, kSheetKindNames.size()> kSections{"orders",   "floor",    "setups",    "shifts",
                                                                    "holidays", "machines", "resources", "plant"};

/// A column that may have been data never takes a meaning from one that has always had it.
constexpr int kBehindPlainWords = 1000;
constexpr int kBehindOlderWords = 2000;

bool holds_ids(const Meaning& meaning) {
  return meaning.spelling == Spelling::kId || meaning.spelling == Spelling::kIds;
}

class Vocabulary {
 public:
  struct Entry {
    const Meaning* meaning;
    int rank;
    const Language* language = nullptr;
  };

  void add(std::initializer_list<const char*> fields, Spelling spelling) {
    for (const char* field : fields) meanings.push_back({field, spelling});
  }

  void learn_words(const char* section) {
    for (const Language& language : languages()) {
      for (const Meaning& meaning : meanings) {
        const Words& own = language.words(section, meaning.field);
        const bool replaces = !own.empty() && own[0] == "=";
        Words words = replaces || section == kSections[1] ? Words() : language.words("columns", meaning.field);
        words.insert(words.end(), own.begin() + (replaces ? 1 : 0), own.end());
        int rank = language.keeps_data ? kBehindOlderWords : 0;
        if (&language == &languages()[0]) {
          by_word[plain_word(meaning.field)] = {&meaning, rank};
          add_word(plain_word(meaning.field), meaning, nullptr, rank);
        }
        for (const std::string& word : words) add_word(word, meaning, &language, rank);
      }
    }
  }

  std::deque<Meaning> meanings;
  std::unordered_map<std::string, Entry> by_word;

 private:
  void add_word(const std::string& word, const Meaning& meaning, const Language* language, int& rank) {
    by_word.try_emplace(word, Entry{&meaning, rank++, language});
    if (word.size() == 1 || (word.size() == 2 && language != nullptr && language->keeps_data))
      return;  // "as" is no plural.
    for (const std::string& stem : {word, word + 's'}) {
      by_word.try_emplace(stem, Entry{&meaning, rank, language});
      if (!holds_ids(meaning)) continue;
      for (const std::string& ending : words_for("id endings"))
        by_word.try_emplace(stem + ending, Entry{&meaning, rank++, language});
      by_word.try_emplace(stem + "name", Entry{&meaning, Guess::kOnlyAName + rank, language});
    }
  }
};

void add_work_fields(Vocabulary& words) {
  using enum Spelling;
  words.add({"order", "operation", "sequence"}, kId);
  words.add({"machine", "alternative", "among"}, kIds);
  words.add({"resource", "span"}, kId);
  words.add({"base_quantity", "rate", "cycle_pieces"}, kQuantity);
  words.add({"unit"}, kName);
  words.add({"data"}, kData);
  const auto add_fields = [&]<class Record>(const Record& record) {
    for_each_field(fields_of(record), [&](const auto& field) {
      if (fits_a_cell(field.spelling)) words.meanings.push_back({field_in_sheet<Record>(field.name), field.spelling});
    });
  };
  add_fields(Operation());
  add_fields(Order());
  add_fields(Routing());
  for (const char* field : {"status", "order_status", "operation_status"})
    words.meanings.push_back({field, kName, true});
  for (const char* field : {"done", "scrap", "remaining"}) words.meanings.push_back({field, kQuantity, true});
}

const Vocabulary& vocabulary_of(SheetKind kind) {
  static const auto all = [] {
    using enum Spelling;
    using enum SheetKind;
    std::array<Vocabulary, kSheetKindNames.size()> each;
    const auto of = [&](SheetKind one) -> Vocabulary& { return each[static_cast<std::size_t>(one)]; };
    add_work_fields(of(kWork));
    of(kMachines).meanings = {{"machine", kId},     {"capabilities", kName},    {"capacity", kCount},
                              {"batch", kQuantity}, {"unlimited", kFlag},       {"needs", kNeeds},
                              {"family", kName},    {"efficiency", kEfficiency}};
    of(kResources).meanings = {{"resource", kId}, {"count", kCount}, {"capabilities", kName}};
    for (const SheetKind calendar : {kShifts, kHolidays})
      of(calendar).meanings = {{"machine", kIds}, {"resource", kIds}, {"count", kCount}};
    of(kShifts).add({"days"}, kName);
    of(kShifts).add({"from", "to", "break", "break_from", "break_to"}, kOwn);
    of(kHolidays).add({"from"}, kStart);
    of(kHolidays).add({"to"}, kDeadline);
    of(kHolidays).add({"kind", "reason"}, kName);
    of(kSetups).meanings = {{"machine", kIds}, {"from", kName}, {"to", kName}, {"time", kDuration}};
    of(kFloor).add({"event", "order", "operation", "machine", "resource", "product"}, kId);
    of(kFloor).add({"at", "until", "start"}, kStart);
    of(kFloor).add({"resources"}, kIds);
    of(kFloor).add({"family"}, kName);
    of(kFloor).add({"done", "scrap"}, kQuantity);
    of(kFloor).add({"remaining"}, kDuration);
    of(kFloor).add({"unset"}, kFlag);
    of(kPlant).add({"timezone"}, kName);
    of(kPlant).add({"live"}, kFlag);
    for (std::size_t one = 0; one < each.size(); ++one) each[one].learn_words(kSections[one]);
    // Only a flag or the other columns give these meanings.
    of(kWork).add({"machine_time"}, kDuration);
    of(kSetups).add({"time_to"}, kDuration);
    return each;
  }();
  return all[static_cast<std::size_t>(kind)];
}

/// "Nº de orden", "Codice articolo".
void take_id_beginning(Guess& guess, const Vocabulary& words) {
  for (const std::string& lead : words_for("id beginnings")) {
    const auto found =
        guess.word.starts_with(lead) ? words.by_word.find(guess.word.substr(lead.size())) : words.by_word.end();
    if (found == words.by_word.end() || !holds_ids(*found->second.meaning)) continue;
    // "No. machines" may well be a count.
    if (found->second.language == nullptr || !found->second.language->keeps_data) {
      if (guess.word.ends_with('s')) continue;
      guess.language = &languages().back();
      guess.rank = kBehindOlderWords;
    }
    guess.word = found->first;
    ++guess.rank;
    return;
  }
}

/// "Expected duration" is a duration, though it yields to a column of that name.
void take_qualifier(Guess& guess, const Vocabulary& words) {
  for (const std::string& lead : words_for("qualifiers")) {
    const auto found =
        guess.word.starts_with(lead) ? words.by_word.find(guess.word.substr(lead.size())) : words.by_word.end();
    if (found == words.by_word.end() || !found->second.meaning->holds_duration()) continue;
    guess.word = found->first;
    guess.rank = kBehindPlainWords;
    return;
  }
}

/// Takes a unit off the end of the word, as in "durationinmin". A single letter counts only if it stood apart.
bool take_time_unit(Guess& guess, std::string_view heading, const Vocabulary& words) {
  const std::string last = plain_word(heading.substr(heading.find_last_of(" _/,") + 1));
  for (std::size_t at = 0; at < guess.word.size(); ++at) {
    const std::string ending = guess.word.substr(at);
    if (!time_unit_named(ending) || (ending.size() < 3 && ending != last)) continue;
    std::string stem = guess.word.substr(0, at);
    Guess plain{stem};
    take_qualifier(plain, words);
    for (const std::string& in : words_for("in")) {
      const std::string bare = stem.ends_with(in) ? stem.substr(0, stem.size() - in.size()) : stem;
      if (!words.by_word.contains(stem) && (in == "in" || words.by_word.contains(bare))) stem = bare;
    }
    if (stem.empty() && ending.size() >= 3 && time_unit(ending) && *time_unit(ending) <= kHour) stem = "time";
    if (stem.empty() || (ending != last && !words.by_word.contains(stem) && plain.rank == 0)) continue;
    guess.word = stem;
    guess.unit = parse_unit(ending);
    return true;
  }
  return false;
}

/// "Run time per piece" is a time whose unit is for a piece, and "Pieces per hour" a rate.
void take_per_clause(Guess& guess, std::string_view heading, const Vocabulary& words) {
  std::string text = lower(heading);
  std::ranges::replace(text, '_', ' ');
  Words leads;
  for (const std::string& per : words_for("per")) leads.push_back(' ' + per + ' ');
  leads.emplace_back("/");
  for (const std::string& lead : leads) {
    const std::size_t at = text.rfind(lead);
    if (at == std::string::npos) continue;
    const std::string before = text.substr(0, at);
    const std::string after = text.substr(at + lead.size());
    if (const Unit rate = parse_unit(text); rate.is_rate) {
      guess = {"rate", rate};
    } else if (const Unit each = parse_unit('/' + after); each.per_pieces > 0) {
      guess.word = plain_word(before);
      guess.unit.per_pieces = each.per_pieces;
    } else if (const std::size_t blank = after.rfind(' ');
               blank != std::string::npos && time_unit_named(after.substr(blank))) {
      const Unit own =
          parse_unit(after.substr(blank) + '/' +
                     after.substr(0, after.find(" in ") != std::string::npos ? after.find(" in ") : blank));
      if (own.per_pieces > 0) guess = {plain_word(before), own};
    } else if (is_listed(plain_word(after), "lot")) {
      const auto found = words.by_word.find(plain_word(before));
      const bool is_duration = found != words.by_word.end() && found->second.meaning->field == "duration";
      guess.word = is_duration ? "duration" : plain_word(before);
      if (is_duration) guess.language = found->second.language;
    }
    return;
  }
}

}  // namespace

std::optional<SheetKind> kind_named(std::string_view sheet_name) {
  const std::string word = plain_word(sheet_name);
  for (const Language& language : languages()) {
    for (std::size_t kind = 0; kind < kSections.size(); ++kind) {
      if (std::ranges::count(language.words("sheet names", kSections[kind]), word) > 0)
        return static_cast<SheetKind>(kind);
    }
  }
  return std::nullopt;
}

const std::deque<Meaning>& meanings_of(SheetKind kind) { return vocabulary_of(kind).meanings; }

const Meaning* meaning_named(SheetKind kind, std::string_view field) {
  const auto& meanings = meanings_of(kind);
  const auto found = std::ranges::find(meanings, field, &Meaning::field);
  return found == meanings.end() ? nullptr : &*found;
}

std::vector<std::string_view> all_field_names() {
  std::vector<std::string_view> names;
  for (std::size_t kind = 0; kind < kSheetKindNames.size(); ++kind) {
    for (const Meaning& meaning : vocabulary_of(static_cast<SheetKind>(kind)).meanings) names.push_back(meaning.field);
  }
  return names;
}

Guess guess_heading(SheetKind kind, std::string_view heading) {
  constexpr std::size_t kLongestHeading = 100;
  const Vocabulary& words = vocabulary_of(kind);
  std::string name(heading.substr(0, kLongestHeading));
  std::ranges::replace(name, '\n', ' ');
  Guess guess;
  if (const std::size_t open = name.find_first_of("(["); open != std::string::npos) {
    const std::size_t close = std::min(name.find_first_of(")]", open), name.size());
    guess.unit = parse_unit(name.substr(open + 1, close - open - 1));
    name.erase(open, close - open + 1);
  }
  guess.word = plain_word(name);
  if (!words.by_word.contains(guess.word)) take_per_clause(guess, trim(name), words);
  if (!words.by_word.contains(guess.word) && !guess.unit.tells_time()) {
    const double per_pieces = guess.unit.per_pieces;
    if (take_time_unit(guess, trim(name), words)) guess.unit.per_pieces = per_pieces;
  }
  if (!words.by_word.contains(guess.word)) take_qualifier(guess, words);
  if (!words.by_word.contains(guess.word)) take_id_beginning(guess, words);
  if (const auto found = words.by_word.find(guess.word); found != words.by_word.end()) {
    // "Scrap %" and "Remaining (h)" count no pieces.
    if (found->second.meaning->tells_progress && (guess.unit.tells_time() || heading.find('%') != std::string::npos))
      return guess;
    guess.meaning = found->second.meaning;
    guess.rank += found->second.rank;
    if (guess.language == nullptr) guess.language = found->second.language;
  }
  return guess;
}

std::optional<OrderStatus> status_called(std::string_view text) {
  static const auto statuses = [] {
    std::unordered_map<std::string, OrderStatus> all;
    for (const OrderStatus status : kOrderStatuses) {
      for (const std::string& word : words_for("status " + std::string(name_of(status)))) all.emplace(word, status);
    }
    return all;
  }();
  const auto found = statuses.find(plain_word(text));
  return found != statuses.end() ? std::optional(found->second) : std::nullopt;
}

TextTest test_for_progress(std::string_view word) {
  if (word.ends_with("status") || word == "state")
    return [](std::string_view text) { return status_called(text) > OrderStatus::kOpen; };
  if (!has_listed_part(word, "progress") && word.find("yield") == std::string_view::npos) return nullptr;
  return [](std::string_view text) {
    return text.find_first_of("123456789") != std::string_view::npos || try_boolean(text) == true;
  };
}

DataRole data_role_of(const Guess& guess) {
  const std::string& word = guess.word;
  const auto ends = [&](const std::string& ending) { return word.ends_with(ending); };
  if (word.empty() || is_listed(word, "row numbers") || has_listed_part(word, "of the machine") ||
      guess.unit.tells_time() || std::ranges::any_of(words_for("part of wait_after"), ends))
    return DataRole::kMayDiffer;
  if (is_listed(word, "version") || std::ranges::any_of(words_for("version endings"), ends)) return DataRole::kVersion;
  if (is_listed(word, "assembly")) return DataRole::kAssembly;
  if (is_listed(word, "card")) return DataRole::kCard;
  const auto begins = [&](const std::string& stem) { return stem.size() > 5 && word.starts_with(stem); };
  return is_listed(word, "description") || std::ranges::any_of(words_for("description"), begins)
             ? DataRole::kDescription
             : DataRole::kOther;
}

std::string_view doubtful_field(SheetKind kind, const Guess& guess) {
  for (const char* field : {"due", "needs", "quantity", "release", "resource", "weight"}) {
    if (kind == SheetKind::kWork && is_listed(guess.word, std::string("may be ") + field)) return field;
  }
  constexpr std::size_t kShortestSlip = 3;
  const TypedName typed(guess.word);
  for (const Meaning& meaning : vocabulary_of(kind).meanings) {
    if (guess.word.size() >= kShortestSlip && !meaning.tells_progress &&
        typed.likeness_to(TypedName(plain_word(meaning.field))) == Likeness::kSlip)
      return meaning.field;
  }
  if (kind != SheetKind::kWork || has_listed_part(guess.word, "money")) return "";
  for (const char* field : {"setup", "due", "quantity", "wait_after"}) {
    for (const std::string& part : words_for(std::string("part of ") + field)) {
      // "Time zone" is no time, but "Tiempo de secado" is.
      const bool may_lead = part != "time" && part != "zeit";
      if ((may_lead && guess.word.starts_with(part)) || guess.word.ends_with(part)) return field;
    }
  }
  return guess.unit.tells_time() && guess.unit.text != "m" && guess.unit.text != "W" ? "wait_after" : "";
}

LotDoubt lot_doubt_of(std::string_view word) {
  if (is_listed(word, "time for the lot or a piece")) return LotDoubt::kGreat;
  return is_listed(word, "time for the lot") ? LotDoubt::kNone : LotDoubt::kSome;
}

bool names_a_figure(std::string_view word) { return has_listed_part(word, "figures"); }

bool looks_like_a_machine(std::string_view word) {
  const std::size_t figures = word.find_first_of("0123456789");
  return figures != std::string_view::npos && word.find_first_not_of("0123456789", figures) == std::string_view::npos &&
         is_listed(word.substr(0, figures), "machine stems");
}

bool labels_a_total(std::string_view text) {
  return text.size() < 200 && (is_listed(plain_word(text.substr(0, text.find(' '))), "totals") ||
                               is_listed(plain_word(text.substr(text.rfind(' ') + 1)), "totals"));
}

bool marks_no_value(std::string_view text) {
  constexpr std::array<std::string_view, 12> kMarks{"",    "-",  "--",   "---", "\u2013", "\u2014",
                                                    "n/a", "na", "n.a.", "nan", "null",   "none"};
  return text.size() <= 4 && std::ranges::count(kMarks, lower(text)) > 0;
}

}  // namespace batsched
