#pragma once

#include <array>
#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "daemon/sheets/headings/unit.h"
#include "daemon/sheets/words.h"
#include "scheduler/model/record_fields.h"
#include "scheduler/model/source.h"

// What people call their sheets and columns. The words themselves are data; see words.h.
namespace batsched {

/// `kWork` has orders, routings or both.
enum class SheetKind { kWork, kFloor, kSetups, kShifts, kHolidays, kMachines, kResources, kPlant };
constexpr std::array<std::string_view, 8> kSheetKindNames{
    "orders",   "the floor's state", "setups",           "shifts",
    "holidays", "machines",          "people and tools", "the plant's time zone"};

std::optional<SheetKind> kind_named(std::string_view sheet_name);

/// What a column can mean.
struct Meaning {
  std::string field;
  Spelling spelling = Spelling::kId;
  bool tells_progress = false;

  bool holds_moment() const { return spelling == Spelling::kStart || spelling == Spelling::kDeadline; }
  bool holds_duration() const { return spelling == Spelling::kDuration || spelling == Spelling::kPieceTime; }
  bool holds_amount() const {
    return spelling == Spelling::kQuantity || spelling == Spelling::kWeight || spelling == Spelling::kCount;
  }
};

constexpr bool fits_a_cell(Spelling spelling) { return spelling != Spelling::kOwn && spelling != Spelling::kData; }

/// A field that orders have too is "operation_..." in a sheet.
template <class Record>
std::string field_in_sheet(std::string_view field) {
  bool taken = false;
  if constexpr (std::is_same_v<Record, Operation>)
    for_each_field(fields_of(Order()), [&](const auto& other) { taken |= field == other.name; });
  return (taken ? "operation_" : "") + std::string(field);
}

const std::deque<Meaning>& meanings_of(SheetKind kind);
/// Null if that kind of sheet has no such field.
const Meaning* meaning_named(SheetKind kind, std::string_view field);
/// Of all kinds of sheet.
std::vector<std::string_view> all_field_names();

/// What a heading's words say, before the sheet's other columns are looked at.
struct Guess {
  static constexpr int kOnlyAName = 10'000;  ///< From this rank on, it is like "Machine name" beside "Machine no".

  std::string word;  ///< Without the unit.
  Unit unit;
  const Meaning* meaning = nullptr;
  int rank = 0;  ///< Of two columns with one meaning, the lower has it. 0 for the field's own name.
  const Language* language = nullptr;  ///< Of the word, unless it is the field's own name.
};
Guess guess_heading(SheetKind kind, std::string_view heading);

/// The field that a heading with no meaning may stand for, though too unsure to be taken so; else empty.
std::string_view doubtful_field(SheetKind kind, const Guess& guess);
/// What a column of data says of rows that have the same step.
enum class DataRole { kOther, kMayDiffer, kVersion, kAssembly, kCard, kDescription };
DataRole data_role_of(const Guess& guess);
/// Whether a time under this word is for the lot in some systems, and for a piece in others.
enum class LotDoubt { kNone, kSome, kGreat };
LotDoubt lot_doubt_of(std::string_view word);

/// What "Released" or "Complete" says of an order or a step; nothing for a word that is not known.
std::optional<OrderStatus> status_called(std::string_view text);
/// For a column like "QC status" or "% complete", which has no meaning: whether a value says that work is done or
/// called off. Else null.
using TextTest = bool (*)(std::string_view);
TextTest test_for_progress(std::string_view word);

/// "Labour hours", "Unit cost": numbers that are no machine's times.
bool names_a_figure(std::string_view word);
/// "M1", "Machine 2", "WC 10".
bool looks_like_a_machine(std::string_view word);
/// "Total", "Zwischensumme", "A-17 Total".
bool labels_a_total(std::string_view text);
/// "-", "n/a".
bool marks_no_value(std::string_view text);

}  // namespace batsched
