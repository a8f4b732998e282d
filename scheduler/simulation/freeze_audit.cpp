#include "scheduler/simulation/freeze_audit.h"

#include <algorithm>
#include <set>

namespace batsched {
namespace {

using RowName = std::pair<std::string_view, std::string_view>;
RowName name(const Row& row) { return {row.order, row.operation}; }

bool queues(const Plant& plant, const Row& row) {
  const MachineState* machine = plant.machine(row.machine);
  return row.state == RowState::kPlanned && row.end > row.start && machine != nullptr && machine->spec.has_queue();
}

bool has_lost_any(const Plant& plant, const std::vector<Hold>& holds, Moment now) {
  return std::ranges::any_of(holds, [&](const Hold& hold) {
    const ResourceState* resource = plant.resource(hold.resource);
    return resource == nullptr || !resource->plannable(now);
  });
}

/// Whether work that is paused with no end in sight has the row's machine, or all units of something that it holds.
bool is_blocked_by_paused_work(const Plant& plant, const Row& row, Moment now) {
  std::map<std::string_view, int> held;
  for (const auto& [id, order] : plant.orders) {
    for (const auto& [operation, progress] : order.progress) {
      if (!progress.is_on_machine()) continue;
      const MachineState* machine = plant.machine(progress.machine);
      if (machine != nullptr && machine->plannable(now) && !has_lost_any(plant, progress.holds, now)) continue;
      if (progress.machine == row.machine) return true;
      for (const Hold& hold : progress.holds) ++held[hold.resource];
    }
  }
  return std::ranges::any_of(
      row.holds, [&](const Hold& hold) { return held[hold.resource] >= plant.resources.at(hold.resource).spec.count; });
}

bool may_stay(const Plant& plant, const Row& row, Moment now) {
  const MachineState* machine = plant.machine(row.machine);
  if (machine == nullptr || !machine->plannable(now) || has_lost_any(plant, row.holds, now) ||
      is_blocked_by_paused_work(plant, row, now))
    return false;
  const OrderState& order = plant.orders.at(row.order);
  const Operation& operation =
      order.spec.routing.operations[find_operation(order.spec.routing, row.operation).value_or(0)];
  const auto& pin = order.progress_of(operation).pin;
  return time_on(order.spec, operation, machine->spec) && (!pin || pin->machine == row.machine);
}

}  // namespace

std::vector<std::string> freeze_breaches(const Plant& plant, const Schedule& old, const Schedule& next,
                                         const Policy& policy) {
  std::map<RowName, const Row*> old_rows;
  for (const Row& row : old.rows) old_rows[name(row)] = &row;
  std::map<RowName, const Row*> next_rows;
  std::set<std::string_view> pinned_machines;
  std::map<std::string_view, Moment> overdue_from;
  for (const Row& row : next.rows) {
    if (const auto before = old_rows.find(name(row));
        row.overdue && row.state != RowState::kRunning && before != old_rows.end()) {
      Moment& from = overdue_from.try_emplace(before->second->machine, kEndOfTime).first->second;
      from = std::min(from, before->second->start);
    }
    next_rows[name(row)] = &row;
    const OrderState& order = plant.orders.at(row.order);
    const bool placing =
        row.state == RowState::kPlanned &&
        (next.now - order.placed_at < std::max(policy.settle, kSecond) || !old_rows.contains(name(row)));
    if (placing && order.spec.rush) return {};
    if (placing && row.pinned) pinned_machines.insert(row.machine);
  }

  std::vector<std::string> breaches;
  for (const Row& row : old.rows) {
    const bool frozen = row.state == RowState::kPlanned && next.now - row.placed_at >= policy.settle &&
                        row.start < next.now + policy.freeze;
    const auto found = next_rows.find(name(row));
    if (!frozen || found == next_rows.end() || pinned_machines.contains(row.machine)) continue;
    if (const auto from = overdue_from.find(row.machine); from != overdue_from.end() && row.start >= from->second)
      continue;
    const Row& now = *found->second;
    if (now.state != RowState::kPlanned || !may_stay(plant, row, next.now)) continue;
    const auto jumped_ahead = [&](const Row& other) {
      if (other.machine != row.machine || !queues(plant, other) || other.start >= now.start) return false;
      const auto before = old_rows.find(name(other));
      if (before != old_rows.end() && before->second->machine == row.machine && before->second->start <= row.start)
        return false;
      // A repair may have to put work in front that begun or frozen work on this machine depends on.
      return next.cause == "search" || std::none_of(next.rows.begin(), next.rows.end(), [&](const Row& later) {
               return later.order == other.order && later.start > other.start && old_rows.contains(name(later)) &&
                      (later.state == RowState::kSetup || old_rows.at(name(later))->start < next.now + policy.freeze);
             });
    };
    if (now.machine != row.machine ||
        (queues(plant, now) && std::any_of(next.rows.begin(), next.rows.end(), jumped_ahead))) {
      breaches.push_back(row.order + '/' + row.operation);
    }
  }
  return breaches;
}

}  // namespace batsched
