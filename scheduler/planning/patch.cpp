#include "scheduler/planning/patch.h"

#include "scheduler/planning/carried_plan.h"

namespace batsched {
namespace {

constexpr std::size_t kFewestHeadsInALargeSchedule = 4;

/// The head has all begun work, and the next row on each machine on which a reported order had or has begun some.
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
    if (index < size && row.state != RowState::kPlanned && reported.contains(row.order)) machines.insert(row.machine);
    if (row.state != RowState::kPlanned || (!machines.empty() && machines.erase(row.machine) > 0))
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

std::optional<Patch> patch(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy, Time lead,
                           const std::set<std::string>& reported, std::vector<Row> spare) {
  if (std::ranges::any_of(schedule.unscheduled, [&](const Unscheduled& gap) { return reported.contains(gap.order); }))
    return std::nullopt;
  const std::span rows(schedule.rows);
  const std::size_t size = size_of_head(plant, schedule.rows, policy.head_rows, reported);
  Schedule head{.now = schedule.now, .rows = {rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(size)}};
  for (const Row& row : head.rows) head.makespan = std::max(head.makespan, row.end - head.now);
  const Scope scope{.lead = lead, .head = &head, .tail = rows.subspan(size)};
  const CarriedPlan carried(plant, now, head, policy, scope);
  return checked_patch(plant, carried.snapshot, carried.plan, scope, schedule, reported, std::move(spare));
}

}  // namespace batsched
