#pragma once

#include "daemon/sheets/headings/vocabulary.h"
#include "daemon/sheets/remarks.h"
#include "daemon/workbook/grid.h"

namespace batsched {

/// One `--column FIELD=HEADING`.
struct ToldColumn {
  std::string field;
  std::string heading;  ///< It may add a unit to the sheet's, or give another.

  /// Throws BadValue.
  static ToldColumn parse(const std::string& text);
  bool fits(SheetKind kind, std::string_view written) const;
};

struct Heading : Guess {
  std::size_t column = 0;
  std::string text;
  bool told = false;
  bool ignored = false;
  bool by_flag = false;  ///< The user has said what it is, so it gets no warning.
  /// It has a meaning that it may once have lacked. So it is handed on as data too, and a bad value is only a warning.
  bool also_data = false;
  DataRole role = DataRole::kOther;  ///< Of data.
  std::optional<std::size_t> unit_column;
  /// Of a `machine_time`: the column that names its machine, unless the heading does.
  std::optional<std::size_t> machine_column;
  std::string machine;

  bool means(std::string_view field) const { return meaning != nullptr && meaning->field == field; }
};

/// Where a sheet's table is, and what its columns mean.
struct Layout {
  SheetKind kind = SheetKind::kWork;
  std::size_t header_row = 0;
  std::size_t first_row = 0;
  std::vector<Heading> headings;
  std::string system;             ///< Whose export it is, if that is known.
  bool is_progress_only = false;  ///< It names steps and tells how far they are, but does not define them.
  bool rows_are_to = false;       ///< Of a matrix of setups.
  int score = 0;  ///< How many of its headings are understood. With none, the header is a guess for messages.

  /// The first with that meaning, or null.
  const Heading* find(std::string_view field) const;
  bool has(std::string_view field) const { return find(field) != nullptr; }
  bool tells_progress() const;
  /// Whether it says where work runs, or for how long.
  bool has_machines_or_times() const;
  /// Whether it says what orders are to make. Else it can only add to orders that are defined elsewhere.
  bool defines_orders() const { return has("order") && (has("product") || has_machines_or_times()); }
  /// "'Job', 'Op No', 'X'".
  std::string headings_text() const;
};

constexpr std::size_t kRowsAboveHeader = 50;

/// By the headings' words alone. `name` is the sheet's, or a CSV file's.
Layout find_layout(const Grid& grid, std::string_view name, const std::vector<ToldColumn>& told);

/// Gives the headings the meanings that they have in an ERP system's export, if it is one.
void apply_erp_export(Layout& layout);

/// A sheet of setups with a row and a column for each family. Nothing if it is none.
std::optional<Layout> find_setup_matrix(const Grid& grid);
/// Makes one sheet of a matrix of machines and a matrix of times that have the same orders and steps. Its text stays
/// with them. Nothing if they are no such pair. Throws InputError if their orders differ.
std::optional<std::pair<Grid, Layout>> join_matrices(const Grid& machines, const Grid& times);

/// What the rest of the file and the daemon know.
struct LayoutContext {
  const std::set<std::string>& machines;
  bool steps_elsewhere = false;
  bool quantities_elsewhere = false;
  bool orders_elsewhere = false;  ///< On another sheet, or in a daemon.
};

/// Settles by the values and by each other what the words leave open: two columns of one meaning, units, a column
/// for each machine. Then no meaning has two columns but `alternative`, `machine_time` and `unit`.
void settle_headings(Layout& layout, const Grid& grid, const LayoutContext& around, Remarks& remarks);

/// After `settle_headings`: names each column that has no meaning, and looks as if it should change the plan.
void warn_of_unused_columns(const Layout& layout, const Grid& grid, Remarks& remarks);

/// Whether some values under this heading on a sheet of orders would get a warning, or change how it is read.
bool may_change_the_plan(const std::string& heading);

/// The fields that it needs and lacks.
std::vector<std::string_view> fields_lacking(const Layout& layout, const Grid& grid, const LayoutContext& around);
/// "'Job' is order; 'Setup (h)' is setup, in h".
std::string meanings_text(const Layout& layout);

}  // namespace batsched
