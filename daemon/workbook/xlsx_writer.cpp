#include "daemon/workbook/xlsx_writer.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <set>

#include "daemon/workbook/number_format.h"
#include "daemon/workbook/xml_text.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

void check(lxw_error error) {
  if (error != LXW_NO_ERROR) throw std::runtime_error(lxw_strerror(error));
}

bool begins_character(char byte) { return (byte & 0xC0) != 0x80; }

/// As a workbook counts: what UTF-8 writes in four bytes counts twice.
std::string first_characters(std::string_view text, std::size_t most) {
  std::size_t size = 0;
  for (std::size_t count = 0; size < text.size(); ++size) {
    count += !begins_character(text[size]) ? 0 : (text[size] & 0xF0) == 0xF0 ? 2 : 1;
    if (count > most) break;
  }
  return std::string(text.substr(0, size));
}

/// Spreadsheet programs compare the names without regard to case, in any script.
std::string name_key(std::string_view name) {
  std::string marks = lower(name);
  std::erase_if(marks, [](char byte) { return (byte & 0x80) != 0; });
  return plain_word(name) + '/' + marks;
}

std::string sheet_name(std::string name, std::set<std::string>& taken) {
  constexpr std::size_t kLongest = 31;
  name = fit_for_xml(name, "_");
  std::ranges::replace_if(
      name,
      [](unsigned char letter) {
        return letter < ' ' || std::string_view("[]:*?/\\'").find(static_cast<char>(letter)) != std::string_view::npos;
      },
      '_');
  for (int number = 1;; ++number) {
    const std::string suffix = number == 1 ? "" : fmt::format(" ({})", number);
    std::string unique = first_characters(name, kLongest - suffix.size()) + suffix;
    if (taken.insert(name_key(unique)).second) return unique;
  }
}

constexpr std::size_t kMaxCellCharacters = 32'767;

/// The library leaves out the quotes where a name has only letters and figures, and "R1" or "4711" is then no sheet.
void quote_in_references(lxw_worksheet& sheet) {
  char* quoted = strdup(fmt::format("'{}'", sheet.name).c_str());
  if (quoted == nullptr) throw std::bad_alloc();
  std::free(const_cast<char*>(std::exchange(sheet.quoted_name, quoted)));
}

bool is_blank(const CellValue& value) {
  return value.index() == 0 || (std::holds_alternative<std::string>(value) && std::get<std::string>(value).empty());
}

void drop_unused_columns(SheetToWrite& sheet) {
  for (std::vector<CellValue>& cells : sheet.rows) cells.resize(sheet.columns.size());
  for (std::ptrdiff_t column = std::ssize(sheet.columns); column-- > 0;) {
    if (!sheet.columns[column].only_if_used ||
        !std::ranges::all_of(sheet.rows, [&](const auto& cells) { return is_blank(cells[column]); }))
      continue;
    sheet.columns.erase(sheet.columns.begin() + column);
    for (std::vector<CellValue>& cells : sheet.rows) cells.erase(cells.begin() + column);
  }
}

class XlsxWriter {
 public:
  explicit XlsxWriter(lxw_workbook* book) : book_(book) {}

  void add(SheetToWrite content) {
    drop_unused_columns(content);
    sheet_ = workbook_add_worksheet(book_, sheet_name(content.name, names_).c_str());
    if (sheet_ == nullptr)
      throw std::runtime_error(fmt::format("the sheet '{}' cannot be made", excerpt(content.name)));
    quote_in_references(*sheet_);
    for_paper_ = !content.title.empty();
    const lxw_row_t head = for_paper_ ? 1 : 0;
    if (for_paper_) check(worksheet_write_string(sheet_, 0, 0, escaped(content.title).c_str(), title_format()));
    const auto columns = static_cast<lxw_col_t>(std::min<std::size_t>(content.columns.size(), LXW_COL_MAX));
    for (lxw_col_t column = 0; column < columns; ++column) write_heading(head, column, content);
    for (lxw_row_t row = head; const std::vector<CellValue>& cells : content.rows) {
      ++row;
      for (lxw_col_t column = 0; column < columns; ++column) write_cell(row, column, cells[column]);
    }
    worksheet_freeze_panes(sheet_, head + 1, 0);
    worksheet_set_landscape(sheet_);
    worksheet_fit_to_pages(sheet_, 1, 0);
    worksheet_set_margins(sheet_, 0.4, 0.4, 0.5, 0.7);
    check(worksheet_repeat_rows(sheet_, 0, head));
    check(worksheet_set_footer(sheet_, "&L&A&R&P / &N"));
  }

 private:
  static constexpr const char* kTextFormat = "@";
  static constexpr const char* kNumberFormat = "General";
  static constexpr const char* kDayFormat = "yyyy-mm-dd";
  static constexpr const char* kMomentFormat = "yyyy-mm-dd hh:mm";
  static constexpr const char* kClockFormat = "[hh]:mm";

  /// On paper a long text is cut. Else the sheet is to be read back, and must be whole or not at all.
  std::string escaped(const std::string& text) const {
    constexpr std::size_t kMostOnPaper = 4000;
    std::string whole = escaped_for_workbook(for_paper_ ? first_characters(text, kMostOnPaper) : text);
    if (whole.size() > kMaxCellCharacters && first_characters(whole, kMaxCellCharacters) != whole)
      throw std::runtime_error(
          fmt::format("'{}' is longer than a cell's {} characters; `batsched export` has no such limit", excerpt(text),
                      kMaxCellCharacters));
    return whole;
  }

  lxw_format* format(const char* code) {
    lxw_format*& made = formats_[{code, for_paper_}];
    if (made != nullptr) return made;
    made = workbook_add_format(book_);
    if (code != std::string_view(kNumberFormat)) format_set_num_format(made, code);
    if (!for_paper_) return made;
    format_set_border(made, LXW_BORDER_THIN);
    format_set_text_wrap(made);
    format_set_align(made, LXW_ALIGN_VERTICAL_TOP);
    format_set_align(made, LXW_ALIGN_LEFT);
    return made;
  }

  lxw_format* title_format() {
    lxw_format* made = workbook_add_format(book_);
    format_set_bold(made);
    format_set_font_size(made, 14);
    return made;
  }

  void write_heading(lxw_row_t row, lxw_col_t column, const SheetToWrite& content) {
    using enum SheetColumn::Holds;
    constexpr std::ptrdiff_t kWidest = 36;
    constexpr std::ptrdiff_t kDayWidth = 9;
    constexpr std::ptrdiff_t kMomentWidth = 14;
    const SheetColumn& own = content.columns[column];
    if (heading_ == nullptr) {
      heading_ = workbook_add_format(book_);
      format_set_bold(heading_);
      format_set_bg_color(heading_, 0xE4E8EE);
      format_set_border(heading_, LXW_BORDER_THIN);
    }
    check(worksheet_write_string(sheet_, row, column, escaped(own.heading).c_str(), heading_));
    if (std::string hint = own.hint; !hint.empty()) {
      lxw_data_validation note{};
      note.validate = LXW_VALIDATION_TYPE_ANY;
      note.input_message = hint.data();
      check(worksheet_data_validation_cell(sheet_, row, column, &note));
    }
    std::ptrdiff_t width = std::max(own.holds == kDate && !for_paper_ ? kMomentWidth : 4,
                                    std::ranges::count_if(own.heading, begins_character));
    for (const std::vector<CellValue>& cells : content.rows) {
      if (const auto* text = std::get_if<std::string>(&cells[column]))
        width = std::max(width, std::ranges::count_if(*text, begins_character));
      if (const auto* date = std::get_if<WallDate>(&cells[column]))
        width = std::max(width, date->with_clock ? kMomentWidth : kDayWidth);
    }
    // A date column stays general, so that a typed day and a typed moment each get the format that suits them.
    lxw_format* typed = for_paper_                ? nullptr
                        : own.holds == kText      ? format(kTextFormat)
                        : own.holds == kTimeOfDay ? format(kClockFormat)
                                                  : nullptr;
    const double roomy = 1.1 * static_cast<double>(std::min(width, kWidest)) + 2;
    check(worksheet_set_column(sheet_, column, column, roomy, typed));
  }

  void write_cell(lxw_row_t row, lxw_col_t column, const CellValue& value) {
    const auto number = [&](double count, const char* code) {
      check(worksheet_write_number(sheet_, row, column, count, format(code)));
    };
    if (const auto* text = std::get_if<std::string>(&value); text != nullptr && !text->empty()) {
      check(worksheet_write_string(sheet_, row, column, escaped(*text).c_str(), format(kTextFormat)));
    } else if (const auto* count = std::get_if<double>(&value)) {
      // A spreadsheet keeps 15 digits of a number, and all of a text.
      const bool fits = for_paper_ || std::strtod(fmt::format("{:.15g}", *count).c_str(), nullptr) == *count;
      fits ? number(*count, kNumberFormat) : write_cell(row, column, fmt::to_string(*count));
    } else if (const auto* date = std::get_if<WallDate>(&value)) {
      number(kDaysTo1970 + static_cast<double>(date->wall) / kDay, date->with_clock ? kMomentFormat : kDayFormat);
    } else if (const auto* time = std::get_if<TimeOfDay>(&value)) {
      number(static_cast<double>(time->since_midnight) / kDay, kClockFormat);
    } else if (for_paper_) {
      check(worksheet_write_blank(sheet_, row, column, format(kTextFormat)));
    }
  }

  lxw_workbook* book_;
  lxw_worksheet* sheet_ = nullptr;
  bool for_paper_ = false;
  lxw_format* heading_ = nullptr;
  std::map<std::pair<std::string, bool>, lxw_format*> formats_;
  std::set<std::string> names_{name_key("History"), name_key("")};  ///< Neither is allowed.
};

}  // namespace

WallDate date_cell(const date::time_zone* zone, Moment moment, bool is_deadline) {
  const Time wall = to_wall_clock(zone, moment);
  return wall % kDay != 0 ? WallDate{wall} : WallDate{wall - (is_deadline ? kDay : 0), false};
}

void write_xlsx(const std::string& path, std::vector<SheetToWrite> sheets) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const std::string partial = fmt::format("{}.{}.partial", path, getpid());
  try {
    if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored))
      throw std::runtime_error("it is no plain file");
    // The library would only tell that it failed, and not why.
    const int probe = open(partial.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (probe < 0) throw std::runtime_error(std::generic_category().message(errno));
    close(probe);
    std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book(workbook_new(partial.c_str()), lxw_workbook_free);
    if (!book) throw std::bad_alloc();
    XlsxWriter writer(book.get());
    for (SheetToWrite& sheet : sheets) writer.add(std::move(sheet));
    check(workbook_close(book.release()));
    fs::rename(partial, path);
  } catch (const std::runtime_error& error) {
    fs::remove(partial, ignored);
    throw std::runtime_error(fmt::format("cannot write {}: {}", path, error.what()));
  }
}

}  // namespace batsched
