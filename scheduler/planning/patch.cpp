#include "scheduler/planning/patch.h"

#include "scheduler/compile/running_work.h"
#include "scheduler/planning/carried_plan.h"

namespace batsched {
namespace {

constexpr std::size_t kFewestHeadsInALargeSchedule = 4;
// With these, the heads that fail cost little beside the one that fits, or beside a whole repair.
constexpr std::size_t kGrowth = 4;
constexpr std::size_t kFewestGrownHeadsInASchedule = 8;

/// Whether the row of work that had not begun still tells the truth, in what the check does not ask.
bool is_up_to_date(const Plant& plant, const Row& row) {
  const auto found = plant.orders.find(row.order);
  if (found == plant.orders.end()) return false;
  const OrderState& order = found->second;
  const Routing& routing = order.spec.routing;
  const Operation& operation = routing.operations[find_operation(routing, row.operation).value_or(0)];
  const Row blank = blank_row(order, operation);
  return order.progress_of(operation).phase == Phase::kQueued && blank.quantity == row.quantity &&
         blank.done == row.done && blank.scrap == row.scrap;
}

/// The head has all begun work, each row that a report has outdated, and the next row on each machine on which a
/// reported order had or has begun work.
std::size_t size_of_head(const Plant& plant, const std::vector<Row>& rows, std::size_t least,
                         const std::set<std::string>& reported) {
  std::set<std::string_view> machines;
  for (const std::string& id : reported) {
    const auto order = plant.orders.find(id);
    if (order == plant.orders.end()) continue;
    for (const auto& [operation, progress] : order->second.progress) {
      if (progress.is_on_machine()) machines.insert(progress.machine);
    }
  }
  std::size_t size = std::min(least, rows.size());
  for (std::size_t index = 0; index < rows.size(); ++index) {
    const Row& row = rows[index];
    const bool is_reported = reported.contains(row.order);
    if (index < size && row.state != RowState::kPlanned && is_reported) machines.insert(row.machine);
    if (row.state != RowState::kPlanned || (!machines.empty() && machines.erase(row.machine) > 0) ||
        (index >= size && is_reported && !is_up_to_date(plant, row)))
      size = std::max(size, index + 1);
  }
  // Rows that start together may wait for each other, or share a batch.
  while (size < rows.size() && rows[size].start == rows[size - 1].start) ++size;
  return size;
}

}  // namespace

/// Whole repairs then take the same share of the time at any size.
Time lead_for(const Schedule& schedule, const Policy& policy) {
  const std::size_t heads = schedule.rows.size() / policy.head_rows;
  if (heads < kFewestHeadsInALargeSchedule) return 0;
  return std::min(static_cast<Time>(heads), policy.slide / 2 / kSecond) * kSecond;
}

std::optional<Patch> patch(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy,
                           Moment lead_ends, const std::set<std::string>& reported, std::vector<Row> spare) {
  if (now < schedule.now || now > lead_ends) return std::nullopt;
  if (std::ranges::any_of(schedule.unscheduled, [&](const Unscheduled& gap) { return reported.contains(gap.order); }))
    return std::nullopt;
  const std::span rows(schedule.rows);
  std::size_t size = size_of_head(plant, schedule.rows, policy.head_rows, reported);
  if (4 * size > 3 * rows.size()) return std::nullopt;  // It would save little.
  for (;; size = size_of_head(plant, schedule.rows, kGrowth * size, reported)) {
    Schedule head{.now = schedule.now, .rows = {rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(size)}};
    for (const Row& row : head.rows) head.makespan = std::max(head.makespan, row.end - head.now);
    const Scope scope{.lead = lead_ends - now, .head = &head, .tail = rows.subspan(size)};
    const CarriedPlan carried(plant, now, head, policy, scope);
    if (carried.missed_pins() > std::ranges::count_if(head.rows, &Row::pin_missed)) return std::nullopt;
    std::optional<Patch> patched =
        checked_patch(plant, carried.snapshot, carried.plan, scope, schedule, reported, spare);
    if (patched || kGrowth * size > rows.size() / kFewestGrownHeadsInASchedule) return patched;
  }
}

}  // namespace batsched
