#include <fmt/format.h>

#include "daemon/sheets/headings/layout.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

// Sheets whose headings are no fields: their columns stand for families, or for the steps of an order.
namespace batsched {
namespace {

constexpr std::size_t kTitleRows = 10;

bool word_means(SheetKind kind, std::string_view text, std::string_view field) {
  const Meaning* meaning = guess_heading(kind, text).meaning;
  return meaning != nullptr && meaning->field == field;
}

std::vector<std::string> words_of_label(std::string_view text) {
  std::string spaced(text.substr(0, 200));
  for (const std::string_view arrow : {"→", "↓"}) {
    for (std::size_t at = 0; (at = spaced.find(arrow)) != std::string::npos;) spaced.replace(at, arrow.size(), " ");
  }
  return split(spaced, " /\\_-<>|\n:,()[]");
}

/// The place of the first word that means the field; npos if there is none.
std::size_t place_of_word(SheetKind kind, std::string_view text, std::string_view field) {
  const std::vector<std::string> words = words_of_label(text);
  const auto found =
      std::ranges::find_if(words, [&](const std::string& word) { return word_means(kind, word, field); });
  return found != words.end() ? found - words.begin() : std::string::npos;
}

/// From the corner, or from a sheet's name.
Unit unit_in_labels(std::initializer_list<std::string_view> labels) {
  for (const std::string_view label : labels) {
    if (Unit own = guess_heading(SheetKind::kWork, label).unit; own.tells_time()) return own;
    for (const std::string& word : words_of_label(label)) {
      if (Unit unit = parse_unit(word);
          unit.time && *unit.time <= kHour && (word.size() > 1 || word == "h" || word == "s"))
        return unit;
    }
  }
  return {};
}

std::optional<Layout> setup_matrix_at(const Grid& grid, std::size_t row, bool is_named) {
  const Grid::Placed& first = grid.cells(row).front();
  const bool has_machines = word_means(SheetKind::kSetups, first.cell().text, "machine");
  // Where the corner is empty, the next row tells where the families stand.
  const std::size_t corner =
      has_machines ? first.column + 1U : std::min(first.column, grid.cells(row + 1).front().column);
  const std::string_view label = grid.cell(row, corner).text;
  const std::size_t from = place_of_word(SheetKind::kSetups, label, "from");
  const std::size_t to = place_of_word(SheetKind::kSetups, label, "to");
  const bool corner_tells = from != std::string::npos && to != std::string::npos;
  if (!corner_tells && !is_named) return std::nullopt;

  std::set<std::string_view> families;
  for (std::size_t below = row + 1; below < grid.rows(); ++below) families.insert(grid.cell(below, corner).text);
  Layout layout{SheetKind::kSetups, row, row + 1};
  layout.rows_are_to = to < from;
  const auto add = [&](std::size_t column, const char* field, const Unit& unit) {
    layout.headings.push_back({{.unit = unit, .meaning = meaning_named(SheetKind::kSetups, field), .rank = 1},
                               column,
                               excerpt(grid.cell(row, column).text, 200),
                               true});
  };
  if (has_machines) add(first.column, "machine", {});
  add(corner, "from", {});
  const Unit unit = unit_in_labels({label, grid.name});
  std::size_t shared = 0;
  std::size_t columns = 0;
  for (const Grid::Placed& cell : grid.cells(row)) {
    if (cell.column <= corner) continue;
    const std::string_view text = cell.cell().text;
    const bool is_family = families.contains(text);
    // A list of pairs.
    if (!is_family && !corner_tells &&
        (word_means(SheetKind::kSetups, text, "time") || word_means(SheetKind::kSetups, text, "to")))
      return std::nullopt;
    shared += is_family ? 1 : 0;
    ++columns;
    add(cell.column, "time_to", unit);
  }
  layout.score = 3;
  const bool fits = 2 * shared > columns || (corner_tells && (shared > 0 || (is_named && columns > 1)));
  return fits ? std::optional(std::move(layout)) : std::nullopt;
}

/// A sheet with a row for each order and a column for each step.
struct StepMatrix {
  std::size_t header_row = 0;
  std::size_t corner = 0;
  std::vector<Grid::Placed> steps;
  std::map<std::string_view, std::size_t> rows;  ///< By order.

  static std::optional<StepMatrix> in(const Grid& grid) {
    StepMatrix matrix;
    std::size_t& row = matrix.header_row;
    while (row < std::min(kTitleRows, grid.rows()) && grid.cells(row).size() < 2) ++row;
    if (row + 1 >= grid.rows()) return std::nullopt;
    matrix.corner = std::min(grid.cells(row).front().column, grid.cells(row + 1).front().column);
    for (const Grid::Placed& cell : grid.cells(row)) {
      if (cell.column == matrix.corner) continue;
      const std::string word = plain_word(cell.cell().text);
      const std::size_t figures = word.find_first_of("0123456789");
      const std::string stem = word.substr(0, figures);
      if (figures == std::string::npos ||
          !(stem.empty() || stem == "o" || word_means(SheetKind::kWork, stem, "operation")))
        return std::nullopt;
      matrix.steps.push_back(cell);
    }
    for (std::size_t below = row + 1; below < grid.rows(); ++below) {
      if (!matrix.rows.emplace(grid.cell(below, matrix.corner).text, below).second) return std::nullopt;
    }
    return matrix;
  }

  /// By its name, its corner or its title.
  bool holds(const Grid& grid, std::string_view field) const {
    const auto says = [&](std::string_view text) {
      return word_means(SheetKind::kWork, text, field) ||
             place_of_word(SheetKind::kWork, text, field) != std::string::npos;
    };
    return says(grid.name) || says(grid.cell(header_row, corner).text) ||
           (header_row > 0 && says(grid.cells(0).front().cell().text));
  }
};

}  // namespace

std::optional<Layout> find_setup_matrix(const Grid& grid) {
  const auto speaks_of_setups = [](std::string_view text) {
    const std::vector<std::string> words = words_of_label(text);
    return kind_named(text) == SheetKind::kSetups ||
           std::ranges::any_of(words, [](const std::string& word) { return kind_named(word) == SheetKind::kSetups; });
  };
  bool is_named = speaks_of_setups(grid.name);
  for (std::size_t row = 0; row < kTitleRows && row + 1 < grid.rows(); ++row) {
    is_named |= speaks_of_setups(grid.cells(row).front().cell().text);
    if (grid.cells(row).size() < 2) continue;
    if (std::optional<Layout> layout = setup_matrix_at(grid, row, is_named)) return layout;
  }
  return std::nullopt;
}

std::optional<std::pair<Grid, Layout>> join_matrices(const Grid& machines, const Grid& times) {
  const auto where = StepMatrix::in(machines);
  const auto how_long = where ? StepMatrix::in(times) : std::nullopt;
  if (!how_long || !how_long->holds(times, "duration") || where->holds(machines, "duration") ||
      !(where->holds(machines, "machine") || where->holds(machines, "sequence") ||
        kind_named(machines.name) == SheetKind::kWork))
    return std::nullopt;
  const auto same_step = [](const Grid::Placed& a, const Grid::Placed& b) {
    return plain_word(a.cell().text) == plain_word(b.cell().text);
  };
  const auto same_order = [](const auto& a, const auto& b) { return a.first == b.first; };
  if (!std::ranges::equal(where->steps, how_long->steps, same_step) ||
      !std::ranges::equal(where->rows, how_long->rows, same_order) || 2 * where->steps.size() >= kMostColumns)
    throw InputError(times.place(), fmt::format("its orders and steps must be those of {}", machines.place()));

  Grid grid;
  grid.name = fmt::format("{} + {}", machines.name, times.name);
  grid.is_joined = true;
  Layout layout{.first_row = 1, .score = 3};
  const auto add_heading = [&](const char* field, std::string text, const Unit& unit) -> Heading& {
    return layout.headings.emplace_back(
        Heading{{.unit = unit, .meaning = meaning_named(SheetKind::kWork, field), .rank = 1},
                layout.headings.size(),
                std::move(text),
                true});
  };
  add_heading("order", "order", {});
  const Unit unit = unit_in_labels(
      {times.cell(how_long->header_row, how_long->corner).text, times.name, times.cells(0).front().cell().text});
  for (const Grid::Placed& step : where->steps) {
    const std::size_t machine_column = add_heading("alternative", excerpt(step.cell().text), {}).column;
    add_heading("machine_time", excerpt(step.cell().text), unit).machine_column = machine_column;
  }
  const auto add = [&](std::size_t row, std::size_t column, Cell cell) {
    if (!cell.empty()) grid.add(machines.line(row), column, cell);
  };
  add(where->header_row, 0, {"order"});
  for (std::size_t row = where->header_row + 1; row < machines.rows(); ++row) {
    const Cell order = machines.cell(row, where->corner);
    add(row, 0, order);
    for (std::size_t step = 0; step < where->steps.size(); ++step) {
      add(row, 2 * step + 1, machines.cell(row, where->steps[step].column));
      add(row, 2 * step + 2, times.cell(how_long->rows.at(order.text), how_long->steps[step].column));
    }
  }
  return std::pair(std::move(grid), std::move(layout));
}

}  // namespace batsched
