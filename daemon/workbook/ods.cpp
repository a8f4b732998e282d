#include "daemon/workbook/ods.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <set>

#include "daemon/workbook/sheet_part.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/time.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::size_t kLongestCell = 4 * 32'767;

std::size_t count_in(const Element& element, std::string_view attribute) {
  return std::max<std::uint32_t>(1, whole_number_in(element[attribute]));
}

/// The file has each cell as it is shown too, and that tells its format: "A-0017" for 17 is `"A-"0000`.
NumberFormat format_that_shows(double value, std::string_view shown) {
  const std::size_t first = shown.find_first_of("0123456789");
  if (first == std::string_view::npos || shown.find_first_of("\"%") != std::string_view::npos) return {};
  const std::size_t end = shown.find_last_of("0123456789") + 1;
  std::string places;
  std::string digits;
  for (const char letter : shown.substr(first, end - first)) {
    const bool is_digit = letter >= '0' && letter <= '9';
    places += is_digit ? "0" : std::string{'\\', letter};
    if (is_digit) digits += letter;
  }
  const bool has_own_places = places.find_first_not_of("0\\-/") == std::string::npos && try_number(digits) == value;
  if (has_own_places && end - first == shown.size() && places.size() == digits.size()) return NumberFormat(places);
  return NumberFormat(
      fmt::format(R"("{}"{}"{}")", shown.substr(0, first), has_own_places ? places : "General", shown.substr(end)));
}

class ContentReader {
 public:
  ContentReader(Workbook& book, const std::vector<std::string>& wanted) : book_(book), wanted_(wanted) {}

  void open(const Element& element) {
    const std::string_view name = element.name;
    // Comments and drawings have text of their own.
    if (skipped_ > 0 || name == "annotation" || name == "frame" || name == "shapes" || name == "custom-shape" ||
        name == "tracked-changes" || name == "dde-links" || (name == "table" && grid_ != nullptr)) {
      ++skipped_;
    } else if (name == "style") {
      style_ = element["name"];
    } else if (name == "table-properties" && element["display"] == "false" && hiding_styles_.size() < kMostSheets) {
      hiding_styles_.insert(style_);
    } else if (name == "spreadsheet") {
      is_spreadsheet_ = true;
    } else if (name == "table" && is_spreadsheet_) {
      open_table(element);
    } else if (name == "table-row") {
      rows_ = count_in(element, "number-rows-repeated");
      hidden_ = !element["visibility"].empty() && element["visibility"] != "visible";
      column_ = 0;
      cells_.clear();
    } else if (name == "table-cell" || name == "covered-table-cell") {
      open_cell(element);
    } else if (name == "p") {
      if (!text_.empty()) text_ += '\n';
      in_text_ = has_paragraph_ = true;
    } else if (name == "s" || name == "tab" || name == "line-break") {
      add_text(std::string(std::min(count_in(element, "c"), kLongestCell), name == "s"     ? ' '
                                                                           : name == "tab" ? '\t'
                                                                                           : '\n'));
    }
  }

  void close(std::string_view name) {
    if (skipped_ > 0) {
      --skipped_;
    } else if (name == "p") {
      in_text_ = false;
    } else if (grid_ != nullptr && name == "table") {
      for (const auto& [first, last, column] : std::exchange(merges_, {})) grid_->merge(first, last, column);
      grid_ = nullptr;
    } else if (grid_ != nullptr && !grid_->hidden) {
      if (name == "table-cell" || name == "covered-table-cell") close_cell(name == "table-cell");
      if (name == "table-row") close_row();
    }
  }

  void add_text(std::string_view piece) {
    if (in_text_ && skipped_ == 0 && text_.append(piece).size() > kLongestCell)
      throw_damaged("a cell is longer than a workbook allows");
  }

 private:
  void open_table(const Element& element) {
    if (book_.grids.size() == kMostSheets)
      throw InputError("", fmt::format("it has more than the limit of {} sheets", kMostSheets));
    grid_ = &book_.grids.emplace_back();
    grid_->name = excerpt(element["name"], 200);
    grid_->hidden = hiding_styles_.contains(std::string(element["style-name"]));
    grid_->choose_by(wanted_);
    line_ = 1;
  }

  void open_cell(const Element& element) {
    type_ = element["value-type"];
    stored_ = element[type_ == "date"      ? "date-value"
                      : type_ == "time"    ? "time-value"
                      : type_ == "boolean" ? "boolean-value"
                                           : "value"];
    has_formula_ = !element["formula"].empty();
    columns_ = count_in(element, "number-columns-repeated");
    spanned_ = count_in(element, "number-rows-spanned");
    text_.clear();
    in_text_ = has_paragraph_ = false;
  }

  void close_cell(bool is_shown) {
    const Cell cell = is_shown ? value() : Cell();
    // One past the last column is enough for `Workbook::add` to refuse.
    for (std::size_t count = 0; !cell.empty() && count < columns_ && cells_.size() <= kMostColumns; ++count)
      cells_.emplace_back(column_ + count, cell);
    if (!cell.empty() && spanned_ > 1) merges_.emplace_back(line_, line_ + spanned_ - 1, column_);
    column_ += columns_;
  }

  void close_row() {
    for (std::size_t count = 0; !cells_.empty() && count < rows_; ++count) {
      for (const auto& [column, cell] : cells_) book_.add(*grid_, line_ + count, column, cell);
      grid_->hidden_rows += hidden_ ? 1 : 0;
    }
    line_ += rows_;
  }

  Cell value() {
    const std::string_view shown = trim(text_);
    if (type_ == "boolean") return {is_on(stored_) ? "TRUE" : "FALSE"};
    if (type_ == "date") {
      std::string date = stored_;
      std::ranges::replace(date, 'T', ' ');
      // The file leaves out a midnight's time, whatever the format.
      if (date.find(' ') == std::string::npos && shown.find(':') != std::string_view::npos) date += " 00:00:00";
      return {book_.keep(date), CellKind::kDate};
    }
    std::string text;
    if (type_ == "time") {
      try {
        const CellKind kind =
            NumberFormat("[h]").show(static_cast<double>(parse_duration(stored_)) / kDay, false, text);
        return {book_.keep(text), kind};
      } catch (const BadValue&) {
        return {book_.keep(shown)};
      }
    }
    double number = 0;
    const auto [end, error] = std::from_chars(stored_.data(), stored_.data() + stored_.size(), number);
    if (type_ == "string" || error != std::errc() || !std::isfinite(number) || is_error_text(shown))
      return has_formula_ && type_.empty() && !has_paragraph_ ? Cell{"=", CellKind::kNoValue}
                                                              : text_cell(book_.keep(shown));
    const NumberFormat format = format_that_shows(number, shown);
    const CellKind kind = format.show(number, false, text);
    return book_.keep_dressed({text, kind}, format.dress(number));
  }

  Workbook& book_;
  const std::vector<std::string>& wanted_;
  Grid* grid_ = nullptr;
  bool is_spreadsheet_ = false;
  int skipped_ = 0;  ///< How deep it is within an element that is passed over.
  std::string style_;
  std::set<std::string> hiding_styles_;
  std::vector<std::tuple<std::size_t, std::size_t, std::size_t>> merges_;

  // The row.
  std::size_t line_ = 1;
  std::size_t rows_ = 1;
  bool hidden_ = false;
  std::size_t column_ = 0;
  std::vector<std::pair<std::size_t, Cell>> cells_;

  // The cell.
  std::string type_;
  std::string stored_;
  std::string text_;
  std::size_t columns_ = 1;
  std::size_t spanned_ = 1;
  bool has_formula_ = false;
  bool has_paragraph_ = false;
  bool in_text_ = false;
};

}  // namespace

Workbook read_ods(Package& package, const std::vector<std::string>& wanted) {
  Workbook book;
  ContentReader reader(book, wanted);
  package.parse("content.xml", {[&](const Element& element) { reader.open(element); },
                                [&](std::string_view name) { reader.close(name); },
                                [&](std::string_view piece) { reader.add_text(piece); }});
  if (book.grids.empty())
    throw InputError("", "it is an OpenDocument file with no sheets; save a spreadsheet as .ods, .xlsx or CSV");
  return book;
}

}  // namespace batsched
