#include <fmt/format.h>

#include <unordered_map>

#include "daemon/sheets/headings/layout.h"
#include "scheduler/text/duration.h"
#include "scheduler/text/names.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

bool reads_as_time(std::string_view text) {
  try {
    parse_duration(text, kSecond, DecimalMark::kPoint);
    return true;
  } catch (const BadValue&) {
    return text.find_first_not_of("0123456789:") == std::string_view::npos;
  }
}

bool is_filled(const Grid& grid, const Layout& layout, const Heading* heading) {
  for (std::size_t row = layout.first_row; heading != nullptr && row < grid.rows(); ++row) {
    if (!marks_no_value(grid.cell(row, heading->column).text)) return true;
  }
  return false;
}

class HeadingResolver {
 public:
  HeadingResolver(Layout& layout, const Grid& grid, const LayoutContext& around, Remarks& remarks)
      : layout_(layout), grid_(grid), around_(around), remarks_(remarks) {}

  void run() {
    read_unit_row();
    note_former_data();
    if (layout_.kind == SheetKind::kWork) {
      for (Heading& heading : layout_.headings) follow_unit(heading);
      for (Heading& heading : layout_.headings) tell_versions_from_machines(heading);
      pair_numbered_columns();
      Heading* resource = find("resource");
      if (resource != nullptr && !resource->told && !layout_.has("machine") && !layout_.has("capability"))
        give(*resource, "machine");
    }
    keep_one_of_each();
    if (layout_.kind == SheetKind::kWork) {
      if (!layout_.has("order")) leave_out_order_fields();
      find_machine_columns();
      if (layout_.has("order") && !layout_.has_machines_or_times()) settle_sheet_with_no_steps();
      attach_unit_columns();
      settle_lot_or_piece();
    }
    for (Heading& heading : layout_.headings) heading.meaning != nullptr ? check_unit(heading) : doubt(heading);
    for (Heading& heading : layout_.headings) find_role(heading);
  }

 private:
  Heading* find(std::string_view field) {
    const Heading* found = layout_.find(field);
    return found != nullptr ? &layout_.headings[found - layout_.headings.data()] : nullptr;
  }
  void give(Heading& heading, std::string_view field) const { heading.meaning = meaning_named(layout_.kind, field); }
  std::string place(const Heading& heading) const {
    return grid_.place(layout_.header_row, heading.column, heading.text);
  }
  static std::string flag(std::string_view field, const Heading& heading) {
    return fmt::format("--column '{}={}'", field, excerpt(heading.text));
  }
  void keep_as_data(Heading& heading, const std::string& why) {
    heading.meaning = nullptr;
    heading.told = heading.told || !why.empty() || !heading.also_data;
    heading.also_data = false;
    heading.ignored = layout_.kind != SheetKind::kWork;
    if (!why.empty() && is_filled(grid_, layout_, &heading))
      remarks_.warn(place(heading),
                    fmt::format("it is {}, as {}", heading.ignored ? "ignored" : "only kept as data", why));
  }

  /// The share of its values that pass, among the first of them; -1 if it has none.
  template <class Test>
  double share_of(const Heading& heading, Test test) const {
    constexpr int kSample = 200;
    int values = 0;
    int passed = 0;
    for (std::size_t row = layout_.first_row; row < grid_.rows() && values < kSample; ++row) {
      const std::string_view text = grid_.cell(row, heading.column).text;
      if (marks_no_value(text) || text == heading.text) continue;
      ++values;
      passed += test(text) ? 1 : 0;
    }
    return values == 0 ? -1 : static_cast<double>(passed) / values;
  }

  void read_unit_row() {
    if (layout_.first_row == grid_.rows() || layout_.has("time_to")) return;
    bool tells = false;
    for (const Heading& heading : layout_.headings) {
      const std::string_view text = grid_.cell(layout_.first_row, heading.column).text;
      const Unit unit = parse_unit(text);
      const bool holds_values =
          heading.meaning == nullptr
              ? looks_like_a_machine(heading.word) || around_.machines.contains(heading.text) ||
                    (text.size() > 1 && unit.time)
              : heading.meaning->holds_duration() || heading.meaning->holds_amount() || heading.meaning->holds_moment();
      if (!unit.is_known() && text != heading.text && text.find_first_of("0123456789") != std::string_view::npos)
        return;
      tells |= holds_values && unit.is_known() && text != heading.text && !heading.means("unit");
    }
    if (!tells) return;
    for (Heading& heading : layout_.headings) {
      const std::string_view text = grid_.cell(layout_.first_row, heading.column).text;
      if (marks_no_value(text) || text == heading.text || (heading.told && !heading.unit.text.empty())) continue;
      Unit unit = parse_unit(text);
      if (heading.unit.time && unit.time && heading.unit.time != unit.time)
        remarks_.fault(place(heading), fmt::format("its unit is ambiguous: the row below says '{}'", unit.text));
      if (unit.per_pieces == 0) unit.per_pieces = heading.unit.per_pieces;
      if (!heading.unit.time || unit.time) heading.unit = std::move(unit);
    }
    ++layout_.first_row;
  }

  /// Where the sheet cannot be read without the newer words, it has no earlier reading to keep to.
  void note_former_data() {
    for (Heading& heading : layout_.headings)
      heading.also_data = heading.meaning != nullptr && heading.meaning->tells_progress && !heading.by_flag;
    const auto is_newer = [](const Heading& heading) {
      return heading.language != nullptr && heading.language->keeps_data;
    };
    const auto needs_newer = [&](const char* field) {
      return layout_.has(field) && std::ranges::all_of(layout_.headings, [&](const Heading& one) {
               return !one.means(field) || is_newer(one);
             });
    };
    const bool is_work = layout_.kind == SheetKind::kWork;
    if (needs_newer("machine") || needs_newer(is_work ? "order" : "from") || (!is_work && needs_newer("resource")))
      return;
    for (Heading& heading : layout_.headings) {
      const bool is_new_field = heading.means("cycle_pieces") || heading.means("efficiency") ||
                                heading.means("break") || heading.means("break_from") || heading.means("break_to");
      heading.also_data |= heading.meaning != nullptr && !heading.by_flag && (is_new_field || is_newer(heading));
    }
  }

  /// "Alternative" may name another machine, or number the routings, or flag a row.
  void tell_versions_from_machines(Heading& heading) {
    const Heading* machines = layout_.find("machine");
    if (!heading.means("alternative") || heading.told || machines == nullptr ||
        has_listed_part(heading.word, "of the machine"))
      return;
    const auto is_a_mark = [](std::string_view text) {
      return text.size() == 1 || try_boolean(text) ||
             (text.size() <= 3 && text.find_first_not_of("0123456789") == std::string_view::npos);
    };
    std::set<std::string_view> named(around_.machines.begin(), around_.machines.end());
    for (std::size_t row = layout_.first_row; row < grid_.rows(); ++row)
      named.insert(grid_.cell(row, machines->column).text);
    if (share_of(heading, is_a_mark) < 1 ||
        share_of(heading, [&](std::string_view text) { return named.contains(text); }) >= 0.5)
      return;
    const bool flags = share_of(heading, [](std::string_view text) {
                         return lower(text) == "x" || (text != "1" && try_boolean(text));
                       }) == 1;
    keep_as_data(heading, "");
    heading.role = flags ? DataRole::kMayDiffer : DataRole::kVersion;
  }

  void find_role(Heading& heading) {
    if (heading.meaning != nullptr || heading.role != DataRole::kOther || layout_.kind != SheetKind::kWork) return;
    const Meaning* lost = guess_heading(SheetKind::kWork, heading.text).meaning;
    const std::string field = lost != nullptr ? lost->field : "";
    heading.role =
        heading.by_flag || field == "machine" || field == "resource" || (lost != nullptr && lost->holds_duration())
            ? DataRole::kMayDiffer
        : field == "operation" ? DataRole::kDescription
                               : data_role_of(heading);
    // Right behind the machine, a bare "Description" may be the machine's.
    const Heading* machine = layout_.find("machine");
    if (heading.role == DataRole::kDescription && field.empty() && machine != nullptr &&
        machine->column + 1 == heading.column && heading.text.find(' ') == std::string::npos &&
        decides(*machine, heading))
      heading.role = DataRole::kOther;
  }

  void follow_unit(Heading& heading) {
    const Unit& unit = heading.unit;
    if (heading.means("duration") && unit.per_pieces > 0 && heading.rank == 0)
      remarks_.warn(place(heading), "by its unit it is read as the time for each piece, not for the lot");
    if (heading.means("duration") && unit.per_pieces > 0) give(heading, "per_piece");
    if ((heading.means("duration") || heading.means("per_piece")) && unit.is_rate) give(heading, "rate");
    if (heading.told) return;
    if (heading.means("rate") && !unit.is_rate) keep_as_data(heading, "its unit is not like pcs/h");
    if (heading.means("weight") && !unit.text.empty())
      keep_as_data(heading, "an order's weight is what its lateness counts, and has no unit");
    if (heading.means("unit") && share_of(heading, [](std::string_view text) {
                                   return parse_unit(text).time && text != "m" && text != "M";
                                 }) < 0.5)
      keep_as_data(heading, "");
  }

  /// "Machine 1", "Time 1", "Machine 2", "Time 2"; or several machines beside one time.
  void pair_numbered_columns() {
    std::map<std::string, std::pair<Heading*, Heading*>> by_number;
    for (Heading& heading : layout_.headings) {
      const std::size_t first = heading.text.find_first_of("0123456789");
      if (heading.meaning != nullptr || heading.told || first == std::string::npos) continue;
      const std::size_t end = std::min(heading.text.find_first_not_of("0123456789", first), heading.text.size());
      const bool names_a_step = guess_heading(SheetKind::kWork, heading.text.substr(0, first)).meaning ==
                                meaning_named(SheetKind::kWork, "operation");
      const Guess bare = guess_heading(SheetKind::kWork,
                                       (names_a_step ? "" : heading.text.substr(0, first)) + heading.text.substr(end));
      auto& [machine, time] = by_number[heading.text.substr(first, end - first)];
      if (bare.meaning == nullptr) continue;
      if (bare.meaning->field == "machine" || bare.meaning->field == "alternative") machine = &heading;
      if (bare.meaning->field != "duration" && bare.meaning->field != "per_piece") continue;
      time = &heading;
      if (!heading.unit.is_known()) heading.unit = bare.unit;
      if (bare.meaning->field == "per_piece") heading.unit.per_pieces = std::max(1.0, heading.unit.per_pieces);
    }
    const bool has_time = layout_.has("duration") || layout_.has("per_piece");
    for (const auto& [number, pair] : by_number) {
      const auto [machine, time] = pair;
      if (machine == nullptr) continue;
      if (time != nullptr && !has_time) {
        give(*machine, "alternative");
        give(*time, "machine_time");
        time->machine_column = machine->column;
      } else if (time == nullptr && has_time && share_of(*machine, [](std::string_view text) {
                                                  return reads_as_time(text) || try_boolean(text);
                                                }) < 0.5) {
        give(*machine, layout_.has("machine") ? "alternative" : "machine");
      }
    }
  }

  /// Whether two rows that agree in the one always agree in the other.
  bool decides(const Heading& one, const Heading& other) const {
    std::unordered_map<std::string_view, std::string_view> seen;
    for (std::size_t row = layout_.first_row; row < grid_.rows(); ++row) {
      const std::string_view key = grid_.cell(row, one.column).text;
      const std::string_view value = grid_.cell(row, other.column).text;
      if (!key.empty() && !value.empty() && seen.try_emplace(key, value).first->second != value) return false;
    }
    return true;
  }

  void keep_one_of_each() {
    const auto rank_of = [](const Heading& heading) {
      return std::pair(heading.rank, !heading.unit.text.empty() && !heading.unit.is_known());
    };
    std::map<const Meaning*, Heading*> winners;
    for (Heading& heading : layout_.headings) {
      if (heading.meaning == nullptr || heading.means("alternative") || heading.means("machine_time") ||
          heading.means("unit") || heading.means("time_to"))
        continue;
      Heading*& winner = winners[heading.meaning];
      if (winner == nullptr || rank_of(heading) < rank_of(*winner)) winner = &heading;
    }
    for (Heading& heading : layout_.headings) {
      const auto winner = winners.find(heading.meaning);
      if (winner != winners.end() && winner->second != &heading)
        yield_to(*winner->second, heading, rank_of(heading) == rank_of(*winner->second));
    }
  }

  void yield_to(const Heading& winner, Heading& loser, bool on_a_par) {
    const std::string field = winner.meaning->field;
    const auto is_number = [](std::string_view text) {
      return text.find_first_not_of("0123456789.") == std::string_view::npos;
    };
    if (!loser.also_data && (on_a_par || (field == "order" && !winner.told && !decides(winner, loser)))) {
      remarks_.fault(
          place(loser),
          fmt::format("it means the same as the column '{}'; {} would settle it", excerpt(winner.text),
                      winner.text == loser.text ? "another heading"
                                                : fmt::format("{} or {}", flag(field, winner), flag(field, loser))));
      keep_as_data(loser, "");
    } else if (field == "operation" && !winner.told && !layout_.has("sequence") && share_of(loser, is_number) == 1) {
      give(loser, "sequence");
    } else if (winner.told || field == "operation" || loser.rank >= Guess::kOnlyAName) {
      keep_as_data(loser, "");
    } else {
      keep_as_data(loser, fmt::format("'{}' gives the {}; {} would take this one", excerpt(winner.text), field,
                                      flag(field, loser)));
    }
  }

  void settle_sheet_with_no_steps() {
    const bool names_steps = layout_.has("operation") || layout_.has("sequence");
    layout_.is_progress_only = names_steps && layout_.tells_progress() && around_.orders_elsewhere;
    if (Heading* status = find("operation_status"); status != nullptr && !names_steps)
      keep_as_data(*status, "this sheet names no steps");
    const bool is_alone = !names_steps && !layout_.has("product") && !around_.steps_elsewhere;
    if (Heading* date = find("operation_release"); date != nullptr && is_alone && !layout_.has("release"))
      give(*date, "release");
    for (Heading& heading : layout_.headings) {
      if (heading.meaning == nullptr || heading.meaning->tells_progress || heading.means("order")) continue;
      bool is_of_orders = heading.means("data");
      for_each_field(fields_of(Order()), [&](const auto& field) { is_of_orders |= heading.means(field.name); });
      if (layout_.is_progress_only && !heading.means("operation") && !heading.means("sequence")) {
        heading.meaning = nullptr;
        heading.ignored = heading.told = true;
      } else if (is_alone && !is_of_orders) {
        keep_as_data(heading, "this sheet has no steps");
      }
    }
  }

  void leave_out_order_fields() {
    for (Heading& heading : layout_.headings) {
      if (heading.meaning != nullptr && heading.meaning->tells_progress) keep_as_data(heading, "");
    }
    for_each_field(fields_of(Order()), [&](const auto& field) {
      Heading* heading = find(field.name);
      if (heading != nullptr && fits_a_cell(field.spelling) && !heading->means("product") && layout_.has("product"))
        keep_as_data(*heading, "this sheet has routings and no orders");
    });
  }

  void find_machine_columns() {
    const auto has = [&](std::string_view field) { return layout_.has(field); };
    const bool lacks_steps = !layout_.has_machines_or_times();
    // Any list of orders has columns of numbers. Only where they must be times may their headings be any words.
    const bool must_be_times =
        has("operation") || has("sequence") || (!around_.steps_elsewhere && !(has("product") && has("order")));
    std::vector<Heading*> found;
    for (Heading& heading : layout_.headings) {
      if (!lacks_steps || heading.meaning != nullptr || heading.told) continue;
      const bool is_machine = looks_like_a_machine(heading.word) || around_.machines.contains(machine_in(heading));
      if (!is_machine && (!must_be_times || !doubtful_field(layout_.kind, {heading.word}).empty() ||
                          labels_a_total(heading.text) || names_a_figure(heading.word)))
        continue;
      if (const double share = share_of(heading, reads_as_time); share >= 0.5 || (is_machine && share < 0))
        found.push_back(&heading);
    }
    if (found.size() < 2) found.clear();
    std::vector<std::string> guessed;
    for (Heading* heading : found) {
      give(*heading, "machine_time");
      if (!looks_like_a_machine(heading->word) && !around_.machines.contains(machine_in(*heading)))
        guessed.push_back(heading->text);
    }
    if (!guessed.empty())
      remarks_.warn(
          grid_.place(layout_.header_row),
          fmt::format("these columns are taken for machines with their times: {}; --column data=HEADING leaves one out",
                      some_of(guessed)));
    for (Heading& heading : layout_.headings) {
      if (!heading.means("machine_time") || heading.machine_column) continue;
      heading.machine = machine_in(heading);
      if (!heading.unit.is_known()) heading.unit = {};
    }
  }

  /// "Saw (min)" names the saw, but "Saw (old)" is a name.
  static std::string machine_in(const Heading& heading) {
    const std::string_view text = heading.text;
    const std::size_t open = text.find_last_of("([");
    if (open != std::string_view::npos && parse_unit(text.substr(open)).is_known())
      return std::string(trim(text.substr(0, open)));
    return heading.text;
  }

  void attach_unit_columns() {
    const auto count =
        std::ranges::count_if(layout_.headings, [](const Heading& heading) { return heading.means("unit"); });
    const Heading* nearest_unit = count == 1 ? layout_.find("unit") : nullptr;
    for (auto heading = layout_.headings.rbegin(); heading != layout_.headings.rend(); ++heading) {
      if (heading->means("unit")) nearest_unit = &*heading;
      if (heading->meaning != nullptr && heading->meaning->holds_duration() && !heading->unit.tells_time() &&
          nearest_unit != nullptr)
        heading->unit_column = nearest_unit->column;
    }
  }

  void settle_lot_or_piece() {
    Heading* time = find("duration");
    Heading* cycle = find("cycle_pieces");
    if (cycle != nullptr && !layout_.has("per_piece")) keep_as_data(*cycle, "no column gives the time of a cycle");
    if (time == nullptr || time->told || layout_.has("per_piece") || layout_.has("rate")) return;
    const std::string choice = fmt::format("{} or {} settles it", flag("duration", *time), flag("per_piece", *time));
    const Heading* quantity = layout_.find("quantity");
    const bool has_lots = quantity != nullptr
                              ? share_of(*quantity, [](std::string_view text) { return text != "1"; }) > 0
                              : around_.quantities_elsewhere;
    const LotDoubt doubt = lot_doubt_of(time->word);
    if (layout_.has("base_quantity") || (doubt == LotDoubt::kGreat && !layout_.has("order"))) {
      give(*time, "per_piece");
      if (!layout_.has("base_quantity"))
        remarks_.warn(place(*time), "it is read as the time for each piece, not for the lot; " + choice);
    } else if (doubt == LotDoubt::kGreat && has_lots) {
      remarks_.fault(place(*time), "it is ambiguous: the time may be for the lot or for each piece; " + choice);
    } else if ((doubt == LotDoubt::kSome && has_lots) || !layout_.has("order")) {
      remarks_.warn(place(*time), "it is read as the time for the whole lot, whatever the quantity; " + choice);
    }
  }

  void take_unit_from_above(Heading& heading) {
    for (std::size_t row = layout_.header_row; row-- > 0;) {
      std::optional<Unit> found;
      for (const Grid::Placed& cell : grid_.cells(row)) {
        if (const auto unit = unit_in_title(cell.cell().text); unit && (cell.column <= heading.column || !found))
          found = unit;
      }
      if (!found) continue;
      remarks_.warn(place(heading), fmt::format("it has no unit of its own, and counts in '{}' as {} says", found->text,
                                                grid_.place(row)));
      found->per_pieces = std::max(found->per_pieces, heading.unit.per_pieces);
      heading.unit = *found;
      return;
    }
  }

  void check_unit(Heading& heading) {
    const Meaning& meaning = *heading.meaning;
    const auto misfit = [&](const char* wanted) {
      if (heading.also_data) return keep_as_data(heading, fmt::format("'{}' is not {}", heading.unit.text, wanted));
      remarks_.fault(place(heading), fmt::format("'{}' is not {}, or leave the column out with {}", heading.unit.text,
                                                 wanted, flag("data", heading)));
    };
    if (meaning.holds_duration() && heading.unit.text.empty() && !heading.unit_column) take_unit_from_above(heading);
    const Unit& unit = heading.unit;
    if (meaning.field == "capacity" && heading.rank == 0 && is_filled(grid_, layout_, &heading))
      remarks_.warn(place(heading),
                    "it is read as how many operations run at once, not as hours; the heading 'At once' says so");
    if (unit.text.empty() && unit.per_pieces == 0 && meaning.field != "rate") return;
    if (meaning.spelling == Spelling::kEfficiency) {
      if (unit.text != "%") misfit("a unit of efficiency; write %");
    } else if (meaning.field == "rate") {
      if (!unit.is_rate) misfit("a rate; write one like pcs/h");
    } else if (meaning.holds_duration()) {
      const bool for_pieces = meaning.field == "per_piece" || meaning.field == "machine_time";
      if ((!unit.tells_time() && unit.per_pieces == 0) || (unit.is_rate && meaning.field != "machine_time"))
        misfit("a unit of time; write s, min, h or d");
      else if (unit.per_pieces > 0 && !for_pieces)
        misfit("a unit of a time that is spent once; write s, min, h or d");
      else if (unit.time >= kDay && meaning.field != "wait_after")
        remarks_.warn(place(heading), "a day counts as 24 hours of work, not as a shift");
    } else if (meaning.holds_amount() && unit.tells_time() && unit.text != "m") {
      misfit("a unit of a number of things; take it away");
    } else if (meaning.field == "quantity" && !unit.is_pieces) {
      remarks_.warn(place(heading), fmt::format("each '{}' counts as one piece", unit.text));
    } else if (meaning.holds_moment() && (unit.time > kDay || !(unit.tells_time() || unit.is_date_pattern))) {
      remarks_.warn(
          place(heading),
          fmt::format("'{}' may be meant otherwise: dates are read on the plant's clocks, and numbers count from now",
                      unit.text));
    }
  }

  void doubt(Heading& heading) {
    if (layout_.kind != SheetKind::kWork) heading.ignored = true;
    const std::string_view field = heading.told ? "" : doubtful_field(layout_.kind, heading);
    // A time that is left out matters even beside the one that it might be.
    if (field.empty() || (layout_.has(field) && field != "wait_after" && field != "setup")) return;
    keep_as_data(heading,
                 fmt::format("its meaning is not sure; a flag like {} would give it one", flag(field, heading)));
  }

  Layout& layout_;
  const Grid& grid_;
  const LayoutContext& around_;
  Remarks& remarks_;
};

}  // namespace

void settle_headings(Layout& layout, const Grid& grid, const LayoutContext& around, Remarks& remarks) {
  HeadingResolver(layout, grid, around, remarks).run();
}

std::vector<std::string_view> fields_lacking(const Layout& layout, const Grid& grid, const LayoutContext& around) {
  const auto any_of = [&](std::initializer_list<std::string_view> fields) {
    return std::ranges::any_of(fields, [&](std::string_view field) { return layout.has(field); });
  };
  std::vector<std::string_view> lacking;
  const auto need = [&](std::initializer_list<std::string_view> fields) {
    if (!any_of(fields)) lacking.push_back(*fields.begin());
  };
  switch (layout.kind) {
    case SheetKind::kWork: break;
    case SheetKind::kFloor: need({"event"}); return lacking;
    case SheetKind::kSetups: need({"time", "time_to"}); return lacking;
    case SheetKind::kShifts: need({"to"}); [[fallthrough]];
    case SheetKind::kHolidays: need({"from"}); return lacking;
    case SheetKind::kMachines: need({"machine"}); return lacking;
    case SheetKind::kResources: need({"resource"}); return lacking;
    case SheetKind::kPlant: need({"timezone"}); return lacking;
  }
  const bool only_changes_orders =
      layout.has("order") && around.orders_elsewhere && !layout.defines_orders() && !any_of({"operation", "sequence"});
  if (layout.is_progress_only || only_changes_orders) return lacking;
  const bool has_steps = std::ranges::any_of(
      std::array{"operation", "machine", "capability", "duration", "per_piece", "rate", "machine_time"},
      [&](const char* field) { return is_filled(grid, layout, layout.find(field)); });
  if (!layout.has("order") && (!layout.has("product") || (!has_steps && layout.first_row < grid.rows())))
    lacking.emplace_back("order");
  if (!has_steps && (layout.has("product") || (layout.has("order") && around.steps_elsewhere))) return lacking;
  if (layout.score == 0) need({"operation"});
  need({"machine", "capability", "machine_time"});
  need({"duration", "per_piece", "rate", "machine_time"});
  return lacking;
}

}  // namespace batsched
