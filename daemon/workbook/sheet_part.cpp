#include "daemon/workbook/sheet_part.h"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "daemon/workbook/xml_text.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// A cell's text, which may come in runs of several fonts, and with a guide to its pronunciation.
class CellText {
 public:
  void open(std::string_view name) {
    if (name == "rPh") in_guide_ = true;
    // A cell may have both a value and an inline string, which then says the same.
    if (name == "is" && std::exchange(has_value_, false)) text_.clear();
    has_value_ |= name == "v";
    taking_ = (name == "t" || (name == "v" && text_.empty())) && !in_guide_;
  }
  void close(std::string_view name) {
    if (name == "rPh") in_guide_ = false;
    taking_ = false;
  }
  void add(std::string_view piece) {
    constexpr std::size_t kLongest = 7 * 32'767;
    if (taking_ && text_.append(piece).size() > kLongest) throw_damaged("a cell is longer than a workbook allows");
  }
  void clear() {
    text_.clear();
    has_value_ = false;
  }
  /// Even an empty one.
  bool has_value() const { return has_value_; }

  /// Line ends become LF.
  std::string_view finished() {
    if (text_.find("_x") != std::string::npos) text_ = unescaped_from_workbook(text_);
    for (std::size_t at = 0; (at = text_.find("\r\n", at)) != std::string::npos;) text_.erase(at++, 1);
    return trim(text_);
  }

 private:
  std::string text_;
  bool taking_ = false;
  bool in_guide_ = false;
  bool has_value_ = false;
};

struct CellAddress {
  std::size_t line = 0;
  std::size_t column = 0;
};

CellAddress address_in(std::string_view text) {
  std::size_t letters = 0;
  std::size_t column = 0;
  for (; letters < std::min<std::size_t>(text.size(), 4) && text[letters] >= 'A' && text[letters] <= 'Z'; ++letters)
    column = 26 * column + (text[letters] - 'A' + 1);
  if (letters == 0) throw_damaged(fmt::format("'{}' is no cell's address", excerpt(text)));
  return {whole_number_in(text.substr(letters)), column - 1};
}

class SheetPartReader {
 public:
  SheetPartReader(const SharedParts& shared, Workbook& book, Grid& grid) : shared_(shared), book_(book), grid_(grid) {}

  void open(const Element& element) {
    if (element.name == "c") {
      const std::string_view address = element["r"];
      column_ = address.empty() ? next_column_ : address_in(address).column;
      next_column_ = column_ + 1;
      type_ = element["t"];
      style_ = whole_number_in(element["s"]);
      has_formula_ = false;
      text.clear();
    } else if (element.name == "row") {
      line_ = element["r"].empty() ? line_ + 1 : whole_number_in(element["r"]);
      next_column_ = 0;
      hidden_ = is_on(element["hidden"]);
    } else if (element.name == "f") {
      has_formula_ = true;
    } else if (element.name == "mergeCell") {
      const std::string_view range = element["ref"];
      const CellAddress first = address_in(range);
      grid_.merge(first.line, address_in(range.substr(range.find(':') + 1)).line, first.column);
    }
    text.open(element.name);
  }

  void close(std::string_view name) {
    text.close(name);
    if (name != "c") return;
    const Cell cell = value();
    if (!cell.empty() && std::exchange(hidden_, false)) ++grid_.hidden_rows;
    book_.add(grid_, line_, column_, cell);
  }

  CellText text;

 private:
  Cell value() {
    const std::string_view stored = text.finished();
    if (has_formula_ &&
        ((stored.empty() && (type_ != "str" || !text.has_value())) || (stored == "0" && shared_.never_calculated)))
      return {"=", CellKind::kNoValue};
    if (stored.empty()) return {};
    if (type_ == "s") {
      const std::size_t index = whole_number_in(stored);
      if (index >= shared_.strings.size()) throw_damaged("a cell's text is missing");
      return kept_text(shared_.strings[index]);
    }
    if (type_ == "b") return {is_on(stored) ? "TRUE" : "FALSE"};
    if (type_ == "e") return {book_.keep(stored), CellKind::kError};
    if (type_ == "d")
      return {book_.keep(iso_date(stored)),
              stored.find('-') == std::string_view::npos ? CellKind::kClock : CellKind::kDate};
    double number = 0;
    const auto [end, error] = std::from_chars(stored.data(), stored.data() + stored.size(), number);
    if ((!type_.empty() && type_ != "n") || error != std::errc() || end != stored.data() + stored.size() ||
        !std::isfinite(number))
      return kept_text(book_.keep(stored));
    const CellKind kind = format().show(number, shared_.from_1904, shown_);
    return book_.keep_dressed({shown_, kind}, kind == CellKind::kNumber ? format().dress(number) : "");
  }

  const NumberFormat& format() const {
    static const NumberFormat general;
    return style_ < shared_.styles.size() ? shared_.styles[style_] : general;
  }

  Cell kept_text(std::string_view kept) {
    const std::string dressed = kept.empty() ? "" : format().dress(kept);
    return dressed.empty() ? text_cell(kept) : book_.keep_dressed(text_cell(kept), dressed);
  }

  /// A workbook knows no zones, whatever its writer has put behind the time.
  std::string_view iso_date(std::string_view stored) {
    shown_ = stored.substr(0, stored.find('Z'));
    std::ranges::replace(shown_, 'T', ' ');
    if (shown_.ends_with(".000")) shown_.resize(shown_.size() - 4);
    return trim(shown_);
  }

  const SharedParts& shared_;
  Workbook& book_;
  Grid& grid_;
  std::size_t line_ = 0;
  std::size_t column_ = 0;
  std::size_t next_column_ = 0;
  std::string type_;
  std::size_t style_ = 0;
  bool has_formula_ = false;
  bool hidden_ = false;
  std::string shown_;
};

}  // namespace

std::uint32_t whole_number_in(std::string_view text) {
  std::uint32_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

std::deque<std::string_view> read_shared_strings(Package& package, const std::string& part, Workbook& book) {
  std::deque<std::string_view> strings;
  CellText text;
  package.parse(part, {[&](const Element& element) { text.open(element.name); },
                       [&](std::string_view name) {
                         text.close(name);
                         if (name != "si") return;
                         if (strings.size() == kMostCells)
                           throw InputError("",
                                            fmt::format("it has more texts than the limit of {} cells", kMostCells));
                         strings.push_back(book.keep(text.finished()));
                         text.clear();
                       },
                       [&](std::string_view piece) { text.add(piece); }});
  return strings;
}

void read_sheet_part(Package& package, const std::string& part, const SharedParts& shared, Workbook& book, Grid& grid) {
  SheetPartReader reader(shared, book, grid);
  package.parse(
      part, {[&](const Element& element) { reader.open(element); }, [&](std::string_view name) { reader.close(name); },
             [&](std::string_view piece) { reader.text.add(piece); }});
}

}  // namespace batsched
