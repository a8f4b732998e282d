#include "daemon/sheets/sheets.h"

#include <fmt/format.h>

#include <filesystem>
#include <list>

#include "daemon/sheets/sheet_readers.h"
#include "daemon/workbook/csv.h"
#include "daemon/workbook/xlsx.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

/// The flags come last, and so win.
std::vector<ToldColumn> told_columns(const SheetOptions& options) {
  std::vector<ToldColumn> told;
  for (const auto* list : {&options.usual_columns, &options.columns}) {
    for (const std::string& text : *list) told.push_back(at_place("--column", [&] { return ToldColumn::parse(text); }));
  }
  for (std::size_t index = options.usual_columns.size(); index-- > 0;) {
    const auto overrules = [&](const ToldColumn& flag) {
      return flag.field == told[index].field && flag.field != "data" && flag.field != "ignore";
    };
    if (std::any_of(told.end() - std::ssize(options.columns), told.end(), overrules))
      told.erase(told.begin() + static_cast<std::ptrdiff_t>(index));
  }
  return told;
}

class BookReader {
 public:
  BookReader(const Workbook& book, const FileOptions& options, Reading& reading)
      : options_(options),
        told_(told_columns(options.sheets)),
        reading_(reading),
        read_{{.now = reading.time.origin.value_or(kEpoch), .from_sheets = true},
              {"machine", options.known_machines, remarks_},
              {"resource", options.known_resources, remarks_}},
        spellings_(options.known_machines, options.known_resources) {
    read_.machines.add_capabilities(options.known_capabilities);
    for (const Grid& grid : book.grids) {
      if (grid.hidden && options.sheets.sheets.empty()) {
        note(grid, "it is passed over, as it is hidden or not among the sheets of the settings");
        read_.file.has_guesses = true;
      }
      if (grid.rows() > 0) found_.emplace_back(&grid, find_layout(grid, grid.name, told_));
    }
    if (found_.empty()) throw InputError("", "it is empty");
    join_pair_of_matrices();
  }

  ProblemFile run() && {
    using enum SheetKind;
    check_flags();
    read_plant(tables_of(kPlant));
    read_resources(tables_of(kResources), read_);
    read_machines(tables_of(kMachines), read_);
    const Tables work = tables_of(kWork);
    read_work(work, options_, read_);
    imply_means();
    const Tables shifts = tables_of(kShifts);
    read_shifts(shifts, read_);
    read_holidays(tables_of(kHolidays), options_.for_daemon, read_);
    read_setups(tables_of(kSetups), read_);
    read_floor(tables_of(kFloor), read_);
    read_.file.is_live |= !read_.file.progress.empty();  // Release 1.1 wrote no other sign of it.
    for (const auto& [place, cause] : strangers_)
      tables_.empty() ? remarks_.fault(place, cause) : remarks_.warn(place, "it is passed over: " + cause);
    if (!read_.file.lists_orders && read_.file.order_changes.empty() && !work.empty() && !work[0]->rows.empty())
      tell_of_no_orders(*work[0]);
    remarks_.throw_faults();
    if (std::ranges::all_of(tables_, [](const Table& table) { return table.rows.empty(); }))
      throw InputError("", "it has no rows below its header");
    // Shifts follow the days of the week, so the plan must begin on a real one.
    reading_.time.met_absolute |= std::ranges::any_of(shifts, [](const Table* table) { return !table->rows.empty(); });
    reading_.warnings = remarks_.warnings();
    read_.file.former_spellings = std::move(spellings_.noted);
    return std::move(read_.file);
  }

 private:
  void note(const Grid& grid, const std::string& text) {
    read_.file.notes.emplace_back(InputError(grid.place(), text).what());
  }

  void join_pair_of_matrices() {
    constexpr std::size_t kMostSheetsPaired = 20;
    for (std::size_t machines = 0; machines < found_.size() && found_.size() <= kMostSheetsPaired; ++machines) {
      for (std::size_t times = 0; times < found_.size(); ++times) {
        auto joined = times != machines ? join_matrices(*found_[machines].first, *found_[times].first) : std::nullopt;
        if (!joined) continue;
        joined_ = std::move(joined->first);
        found_[machines] = {&joined_, std::move(joined->second)};
        found_.erase(found_.begin() + static_cast<std::ptrdiff_t>(times));
        return;
      }
    }
  }

  void check_flags() {
    for (const ToldColumn& told : std::span(told_).last(options_.sheets.columns.size())) {
      std::vector<std::string> headings;
      const bool fits = std::ranges::any_of(found_, [&](const auto& sheet) {
        headings.push_back(sheet.second.headings_text());
        return std::ranges::any_of(sheet.second.headings,
                                   [&](const Heading& heading) { return told.fits(sheet.second.kind, heading.text); });
      });
      if (!fits)
        remarks_.fault("--column", fmt::format("no column '{}' can be the {}; the headings are {}",
                                               excerpt(told.heading), told.field, fmt::join(headings, "; ")));
    }
    remarks_.throw_faults();
  }

  Tables tables_of(SheetKind kind) {
    Tables tables;
    for (const auto& [grid, unsettled] : found_) {
      if (unsettled.kind != kind) continue;
      const auto elsewhere = [&, own = grid](const char* field) {
        return std::ranges::any_of(found_, [&](const auto& other) {
          return other.first != own && other.second.kind == SheetKind::kWork && other.second.score > 0 &&
                 other.second.has(field);
        });
      };
      const LayoutContext around{read_.machines.known(), elsewhere("machine") || elsewhere("operation"),
                                 elsewhere("quantity"), options_.for_daemon || elsewhere("order")};
      Layout layout = unsettled;
      // Remarks on the columns of a sheet that is not read would only mislead.
      Remarks if_read = remarks_;
      settle_headings(layout, *grid, around, if_read);
      if (refuse_if_lacking(*grid, layout, around)) continue;
      remarks_ = std::move(if_read);
      const Table& table = tables_.emplace_back(*grid, std::move(layout), reading_.time, spellings_, remarks_);
      describe(table);
      tables.push_back(&table);
    }
    return tables;
  }

  bool refuse_if_lacking(const Grid& grid, const Layout& layout, const LayoutContext& around) {
    std::vector<std::string_view> lacking = fields_lacking(layout, grid, around);
    if (lacking.empty() && layout.score > 0) return false;
    if (lacking.empty()) lacking.emplace_back("order");
    std::string flags;
    for (const std::string_view field : lacking) flags += fmt::format(" --column {}=HEADING", field);
    const std::string cause =
        fmt::format("{} has the headings {}, and none is known to mean {}; say which with{}{}",
                    grid.is_csv() ? grid.place(layout.header_row) : fmt::format("row {}", grid.line(layout.header_row)),
                    layout.headings_text(), fmt::join(lacking, " or "), flags,
                    found_.size() > 1 ? ", or pick the sheets to read with --sheet" : "");
    const bool is_meant = layout.score > 1 || kind_named(grid.name) || !options_.sheets.sheets.empty();
    is_meant ? remarks_.fault(grid.place(), cause) : void(strangers_.emplace_back(grid.place(), cause));
    return true;
  }

  void describe(const Table& table) {
    const Layout& layout = table.layout;
    const std::string_view kind = layout.kind == SheetKind::kWork && !layout.has("order")
                                      ? "routings"
                                      : kSheetKindNames[static_cast<std::size_t>(layout.kind)];
    note(table.grid, fmt::format("{}: {}", kind, meanings_text(layout)));
    if (!table.totals.empty())
      note(table.grid, fmt::format("totals are passed over, on {} {}", table.grid.is_csv() ? "line" : "row",
                                   some_of(table.totals)));
    read_.file.has_guesses |= !table.totals.empty() || std::ranges::any_of(layout.headings, [](const Heading& heading) {
      return heading.meaning == nullptr || heading.rank != 0 || !heading.machine.empty();
    });
  }

  void read_plant(const Tables& tables) {
    for (const Table* table : tables) {
      for (const TableRow& row : table->rows) {
        reading_.time.zone =
            row.read(row.heading("timezone"), [](std::string_view name) { return zone_named(std::string(name)); })
                .value_or(reading_.time.zone);
        read_.file.is_live |= row.flag(row.heading("live")).value_or(false);
      }
    }
    read_.file.zone = reading_.time.zone;
  }

  void imply_means() {
    ProblemFile& file = read_.file;
    for (std::string& id : read_.machines.check()) file.machines.push_back({.id = std::move(id)});
    std::vector<std::string> guessed;
    for (std::string& id : read_.resources.check()) {
      if (!read_.resources.known().contains(id)) guessed.push_back(id);
      file.resources.push_back({.id = std::move(id)});
    }
    file.machines_implied = file.resources_implied = true;
    if (!guessed.empty())
      remarks_.warn("", "unless they are defined already, these resources count as one each that is always there: " +
                            some_of(guessed));
  }

  void tell_of_no_orders(const Table& routings) {
    const std::string text = fmt::format(
        "it has routings and no orders; if its rows are orders, say which of {} names them, with --column "
        "order=HEADING",
        routings.layout.headings_text());
    options_.for_daemon ? remarks_.warn("", text) : remarks_.fault("", text);
  }

  const FileOptions& options_;
  std::vector<ToldColumn> told_;
  Reading& reading_;
  Remarks remarks_;
  SheetsRead read_;
  FormerSpellings spellings_;
  Grid joined_;
  std::vector<std::pair<const Grid*, Layout>> found_;
  std::list<Table> tables_;
  std::vector<std::pair<std::string, std::string>> strangers_;  ///< Sheets that may hold anything, and what they lack.
};

}  // namespace

Workbook open_workbook(std::string_view bytes, std::string_view file_name, const SheetOptions& options) {
  Workbook book = read_xlsx(bytes, file_name, options.sheets.empty() ? options.usual_sheets : options.sheets);
  std::vector<std::string> names;
  names.reserve(book.grids.size());
  for (const Grid& grid : book.grids) names.push_back('\'' + grid.name + '\'');
  for (const std::string& wanted : options.sheets) {
    if (std::ranges::none_of(book.grids, [&](const Grid& grid) { return plain_word(grid.name) == plain_word(wanted); }))
      throw InputError("--sheet", fmt::format("it has no sheet '{}', only {}", excerpt(wanted), some_of(names)));
  }
  // The settings speak of one export, and this may be another workbook.
  return !options.usual_sheets.empty() && std::ranges::all_of(book.grids, &Grid::hidden) ? read_xlsx(bytes, file_name)
                                                                                         : std::move(book);
}

Workbook open_csv(std::string_view text, std::string_view file_name, const SheetOptions& options) {
  if (trim(text).starts_with('<'))
    throw InputError("", "it is HTML or XML, whatever its name; open it in a spreadsheet program and save it as .xlsx");
  const std::string name = std::filesystem::path(file_name).stem();
  const std::vector<ToldColumn> told = told_columns(options);
  std::tuple<int, std::size_t, char> best{-1, 0, ','};
  for (const char delimiter : {',', ';', '\t', '|'}) {
    Workbook first_rows = read_csv(text, delimiter, kRowsAboveHeader);
    const Layout layout = find_layout(first_rows.grids[0], first_rows.grids[0].name = name, told);
    if (std::tuple(layout.score, layout.headings.size(), '\0') > best)
      best = {layout.score, layout.headings.size(), delimiter};
  }
  Workbook book = read_csv(text, std::get<char>(best));
  book.grids[0].name = name;
  return book;
}

ProblemFile read_sheets(const Workbook& book, const FileOptions& options, Reading& reading) {
  return BookReader(book, options, reading).run();
}

std::vector<ColumnSurvey> survey_sheets(const Workbook& book, const FileOptions& options) {
  std::vector<ColumnSurvey> surveys;
  for (const Grid& grid : book.grids) {
    if (grid.rows() > 0) surveys.push_back(survey_columns(grid, told_columns(options.sheets), options.known_machines));
  }
  return surveys;
}

}  // namespace batsched
