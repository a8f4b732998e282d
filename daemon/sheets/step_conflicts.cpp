#include <fmt/format.h>

#include "daemon/sheets/step_rows.h"

namespace batsched {
namespace {

/// The first row whose cell differs from an earlier one's. Empty cells say nothing.
class Difference {
 public:
  explicit Difference(const Heading& heading) : heading_(heading) {}

  void look_at(const TableRow& row) {
    const std::string_view text = without_zero_decimals(row.cell(&heading_).text);
    if (found != nullptr || marks_no_value(text)) return;
    if (first_.empty()) first_ = text;
    if (text != first_) found = &row;
  }
  std::string text() const {
    return fmt::format("'{}' and '{}'", excerpt(first_), excerpt(found->cell(&heading_).text));
  }

  const TableRow* found = nullptr;

 private:
  const Heading& heading_;
  std::string_view first_;
};

const char* remedy_for(DataRole role) {
  switch (role) {
    case DataRole::kVersion: return "these are versions of a routing; keep the rows of one";
    case DataRole::kAssembly:
      return "these are sub-assemblies; make each an order, and name it in the column 'After orders'";
    case DataRole::kCard: return "these are cards of their own; make each an order or a step";
    default: return "these are different steps; give each its own number";
  }
}

}  // namespace

void check_rows_of_steps(const std::string& owner, const std::vector<StepRows>& steps) {
  if (steps.empty()) return;
  const Table& table = steps[0].rows[0].table();
  for (const Heading& heading : table.layout.headings) {
    if (heading.meaning != nullptr || heading.ignored || heading.role == DataRole::kMayDiffer) continue;
    const std::string flag = fmt::format("--column 'data={}'", excerpt(heading.text));
    const bool parts_routings = heading.role == DataRole::kVersion || heading.role == DataRole::kAssembly;
    Difference in_routing(heading);
    bool is_told = false;
    for (const StepRows& step : steps) {
      if (step.rows.size() == 1 && !parts_routings) continue;
      Difference in_step(heading);
      for (const TableRow& row : step.rows) {
        in_step.look_at(row);
        in_routing.look_at(row);
      }
      if (in_step.found == nullptr) continue;
      is_told = true;
      const std::string lead = fmt::format("'{}' has {} for step '{}'", owner, in_step.text(), step.id);
      if (heading.role == DataRole::kOther) {
        table.remarks.warn(
            in_step.found->place(&heading),
            fmt::format("{}; the rows are read as a choice of machines, and the first value is kept. {} confirms that",
                        lead, flag));
      } else {
        table.remarks.fault(in_step.found->place(&heading),
                            fmt::format("{}: {}. If they are a choice of machines, say so with {}", lead,
                                        remedy_for(heading.role), flag));
      }
    }
    if (parts_routings && !is_told && in_routing.found != nullptr)
      table.remarks.warn(in_routing.found->place(&heading),
                         fmt::format("'{}' has {}, and all their steps are planned as one routing; {} confirms that",
                                     owner, in_routing.text(), flag));
  }
}

}  // namespace batsched
