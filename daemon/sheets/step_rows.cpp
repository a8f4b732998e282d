#include "daemon/sheets/step_rows.h"

#include <fmt/format.h>

#include <charconv>

#include "scheduler/model/ids.h"

namespace batsched {
namespace {

/// Of "20", "0020" or "OP20".
std::optional<double> number_of(std::string_view text) {
  const std::size_t first = text.find_first_of("0123456789");
  if (first == std::string_view::npos || text.find_first_not_of("0123456789.", first) != std::string_view::npos)
    return std::nullopt;
  const std::string word = folded(text.substr(0, first));
  if (!word.empty() && word != "o" && word != "op" && word != "op." && word != "step" && word != "ag" && word != "afo")
    return std::nullopt;
  double number = 0;
  const auto [end, error] = std::from_chars(text.data() + first, text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

std::vector<StepRows> steps_across(const TableRow& row) {
  std::vector<StepRows> steps;
  for (const Heading& heading : row.table().layout.headings) {
    if (!heading.means("machine_time")) continue;
    // A machine with no time is a step too, so that the fault is found.
    const bool has_machine =
        heading.machine_column && !marks_no_value(row.table().grid.cell(row.index(), *heading.machine_column).text);
    if ((marks_no_value(row.cell(&heading).text) && !has_machine) || row.piece_time(&heading) == 0) continue;
    const std::string number = row.table().grid.is_joined ? heading.text : std::to_string(steps.size() + 1);
    steps.push_back({heading.machine_column ? number : heading.machine, {row}, &heading});
  }
  if (row.table().grid.is_joined) return steps;
  row.warn("",
           "with no column of operations, an order visits its machines from left to right; a column 'Operation' would "
           "make them a choice",
           "across");
  return steps;
}

class StepGatherer {
 public:
  void add(const TableRow& row) {
    const Heading* heading = row.heading("operation") != nullptr ? row.heading("operation") : row.heading("sequence");
    if (heading == nullptr) {
      if (!steps_.empty())
        row.warn("", "with no column of operations, each row is one, in turn; --column operation=HEADING names one",
                 "numbered");
      return begin(row, std::to_string(steps_.size() + 1));
    }
    // As under a merged cell, it is another machine for the operation above.
    if (row.cell(heading).empty()) {
      if (!last_ || !row.has("machine") || (row.has("sequence") && sequence_of(row) != sequences_[*last_]))
        return row.fault(heading->meaning->field, "it is missing");
      return steps_[*last_].rows.push_back(row);
    }
    const auto id = row.id(heading);
    if (!id) return;
    const auto earlier = by_id_.find(*id);
    if (earlier == by_id_.end()) return begin(row, *id);
    for (std::size_t index = earlier->second.size(); index-- > 0;) {
      const std::size_t step = earlier->second[index];
      if (!continues(step, row, step == earlier->second.back())) continue;
      last_ = step;
      return steps_[step].rows.push_back(row);
    }
    begin(row, *id);
    row.warn("operation",
             fmt::format("'{}' comes again, and is planned as a further step, '{}'", *id, steps_.back().id), "again");
  }

  std::vector<StepRows> sorted() && {
    const bool by_sequence = std::ranges::any_of(sequences_, [](std::string_view text) { return !text.empty(); });
    std::vector<std::pair<double, std::size_t>> turns;
    for (std::size_t step = 0; step < steps_.size(); ++step) {
      // A step's number may be shown as "WO-10", or the like.
      const Cell own = steps_[step].rows[0].cell(steps_[step].rows[0].heading("operation"));
      const auto number = number_of(by_sequence ? sequences_[step] : own.is_dressed ? own.text : steps_[step].id);
      if (number) turns.emplace_back(*number, step);
      if (!number && by_sequence && steps_[step].rows[0].heading("operation") != nullptr)
        steps_[step].rows[0].fault("sequence", sequences_[step].empty()
                                                   ? "it is missing"
                                                   : fmt::format("'{}' is not a number", excerpt(sequences_[step])));
    }
    if (turns.size() < steps_.size()) {
      if (apart_)
        apart_->warn("operation",
                     "its order's rows stand apart, and their steps have no numbers, so they run as they are listed; a "
                     "column 'Sequence' would settle it",
                     "apart");
      return std::move(steps_);
    }
    const auto out_of_turn = std::ranges::is_sorted_until(turns);
    if (out_of_turn == turns.end()) return std::move(steps_);
    if (!by_sequence) {
      steps_[out_of_turn->second].rows[0].warn(
          "operation",
          "the steps are listed out of turn, and run by their numbers; a column 'Sequence' would give them another",
          "sorted");
    }
    std::ranges::sort(turns);
    std::vector<StepRows> steps;
    steps.reserve(turns.size());
    for (const auto& [number, step] : turns) steps.push_back(std::move(steps_[step]));
    return steps;
  }

 private:
  static std::string_view sequence_of(const TableRow& row) {
    return without_zero_decimals(row.cell(row.heading("sequence")).text);
  }

  void begin(const TableRow& row, const std::string& id) {
    if (last_ && !apart_ && has_other_order_between(steps_[*last_].rows.back(), row)) apart_ = row;
    std::vector<std::size_t>& namesakes = by_id_[id];
    namesakes.push_back(steps_.size());
    last_ = steps_.size();
    steps_.push_back({namesakes.size() == 1 ? id : fmt::format("{} ({})", id, namesakes.size()), {row}});
    sequences_.push_back(sequence_of(row));
  }

  static bool has_other_order_between(const TableRow& above, const TableRow& below) {
    const Heading* owner = below.heading("order") != nullptr ? below.heading("order") : below.heading("product");
    const std::string_view before = TableRow(below.table(), below.index() - 1).cell(owner).text;
    return below.index() > above.index() + 1 && !before.empty() && before != below.cell(owner).text &&
           before != owner->text;
  }

  /// Whether a row with a step's id gives one more machine for it, and is not the same kind of work once more.
  bool continues(std::size_t step, const TableRow& row, bool is_latest) const {
    if (!sequence_of(row).empty() && !sequences_[step].empty())
      return are_namesakes(sequence_of(row), sequences_[step]);
    if (number_of(steps_[step].id) || row.cell(row.heading("operation")).is_dressed) return true;
    if (!row.has("machine")) return false;
    if (step == last_) return true;
    const auto offers_the_same = [&](const TableRow& other) {
      return std::ranges::all_of(std::array{"machine", "resource"}, [&](const char* field) {
        return other.cell(other.heading(field)).text == row.cell(row.heading(field)).text;
      });
    };
    if (std::ranges::any_of(steps_[step].rows, offers_the_same) || !is_latest) return false;
    row.warn("operation",
             fmt::format("'{}' comes again, and is read as another machine for the same step; a column 'Sequence' "
                         "would make it a further one",
                         steps_[step].id),
             "choice");
    return true;
  }

  std::vector<StepRows> steps_;
  std::vector<std::string_view> sequences_;
  std::map<std::string, std::vector<std::size_t>> by_id_;
  std::optional<std::size_t> last_;
  std::optional<TableRow> apart_;
};

}  // namespace

bool has_step(const TableRow& row) {
  if (row.table().layout.is_progress_only) return false;
  return std::ranges::any_of(row.table().layout.headings, [&](const Heading& heading) {
    const auto means = [&](const char* field) { return heading.means(field); };
    return std::ranges::any_of(
               std::array{"operation", "machine", "capability", "duration", "per_piece", "rate", "machine_time"},
               means) &&
           !marks_no_value(row.cell(&heading).text);
  });
}

std::vector<StepRows> steps_in(std::span<const TableRow> rows, bool across) {
  if (across) return steps_across(rows[0]);
  StepGatherer gatherer;
  for (const TableRow& row : rows) gatherer.add(row);
  return std::move(gatherer).sorted();
}

}  // namespace batsched
