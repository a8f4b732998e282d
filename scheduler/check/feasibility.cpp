#include "scheduler/check/feasibility.h"

#include <fmt/format.h>

#include "scheduler/check/feasibility_check.h"
#include "scheduler/model/pieces.h"

namespace batsched {

FeasibilityCheck::FeasibilityCheck(const Plant& plant, const Schedule& schedule, std::set<std::string>* culprits)
    : plant_(plant),
      schedule_(schedule),
      culprits_(culprits),
      hours_(plant.zone, {schedule.now, schedule.now + schedule.makespan + 1}) {}

std::vector<std::string> FeasibilityCheck::run() {
  std::vector<const OrderState*> orders;
  for (const auto& [id, order] : plant_.orders) add_order(*orders.emplace_back(&order));
  for (const Row& row : schedule_.rows) {
    if (const auto work = enter(row.order, row.operation, &row)) machines_[row.machine].push_back(*work);
  }
  for (const Unscheduled& item : schedule_.unscheduled) enter(item.order, item.operation, nullptr);
  check(orders);
  return std::move(faults_);
}

void FeasibilityCheck::add_order(const OrderState& order) {
  orders_.try_emplace(order.spec.id, OrderRows{&order, std::vector<Entry>(order.spec.routing.operations.size())});
}

/// These orders, and the work that `machines_` has.
void FeasibilityCheck::check(const std::vector<const OrderState*>& orders) {
  for (const auto& [id, work] : machines_) {
    const MachineState* machine = plant_.machine(work[0].row->machine);
    calendars_.emplace(id, machine != nullptr ? hours_.unavailable(*machine) : std::vector<Period>());
  }
  for (const OrderState* order : orders) check_order(orders_[order->spec.id]);
  for (auto& [id, work] : machines_) check_machine(std::string(id), work);
  for (auto& [id, uses] : uses_) {
    if (const ResourceState* resource = plant_.resource(std::string(id))) check_resource(*resource, uses);
  }
}

void FeasibilityCheck::fault(const std::string& order, const std::string& operation, std::string_view what) {
  faults_.push_back(fmt::format("{}/{} {}", order, operation, what));
  if (culprits_ != nullptr) culprits_->insert(order);
}

std::optional<FeasibilityCheck::Work> FeasibilityCheck::enter(const std::string& order_id,
                                                              const std::string& operation_id, const Row* row) {
  const auto found = orders_.find(order_id);
  const OrderState* order = found != orders_.end() ? found->second.order : nullptr;
  const auto index = order != nullptr ? find_operation(order->spec.routing, operation_id) : std::nullopt;
  if (!index) {
    fault(order_id, operation_id, order == nullptr ? "belongs to no known order" : "is not in its order");
    return std::nullopt;
  }
  Entry& entry = found->second.entries[*index];
  ++entry.mentions;
  entry.row = row;
  return Work{row, order, &order->spec.routing.operations[*index]};
}

void FeasibilityCheck::check_order(const OrderRows& rows) {
  const OrderState& order = *rows.order;
  for (int index = 0; index < std::ssize(rows.entries); ++index) {
    const Operation& operation = order.spec.routing.operations[index];
    const Progress& progress = order.progress_of(operation);
    const bool stands = progress.phase == Phase::kRunning || (progress.phase != Phase::kDone && !order.cancelled);
    const auto [row, mentions] = rows.entries[index];
    if (mentions != (stands ? 1 : 0)) fault(order.spec.id, operation.id, fmt::format("stands {} times", mentions));
    if (row == nullptr && progress.phase == Phase::kRunning) note_stalled(progress);
    if (row == nullptr) continue;
    require(row->end <= schedule_.now + schedule_.makespan, *row, "ends after the makespan");
    if (progress.phase != Phase::kQueued)
      require(row->machine == progress.machine, *row, "has left the machine it began on");
    if (progress.phase == Phase::kRunning) {
      require(row->state == RowState::kRunning && row->start == progress.start, *row, "is running and was moved");
    } else {
      require(row->state == RowState::kPlanned || (row->state == RowState::kSetup && progress.phase == Phase::kSetup),
              *row, "has the wrong state");
      require(!order.held, *row, "is planned while its order is on hold");
      require(row->start >=
                  std::max({schedule_.now, order.spec.release.value_or(kEpoch), operation.release.value_or(kEpoch)}),
              *row, "starts before its release");
      check_pin(*row, progress);
      check_predecessors(rows, index);
    }
  }
  if (!order.spec.routing.parallel) check_workpiece(rows);
}

void FeasibilityCheck::check_pin(const Row& row, const Progress& progress) {
  if (!progress.pin || progress.phase != Phase::kQueued) return;
  require(row.machine == progress.pin->machine, row, "is not on its pinned machine");
  require(row.start == progress.pin->start.value_or(row.start) || row.pin_missed, row, "misses its pin, unreported");
}

void FeasibilityCheck::check_predecessors(const OrderRows& rows, int index) {
  const Row& row = *rows.entries[index].row;
  const OrderState& order = *rows.order;
  for (const int before : order.precedence.before[index]) {
    if (transfers_to(order.spec.routing, order.precedence, before, index)) {
      check_transfer(rows, before, index);
      continue;
    }
    const Operation& earlier = order.spec.routing.operations[before];
    const Progress& progress = order.progress_of(earlier);
    const Row* earlier_row = rows.entries[before].row;
    const Moment end = progress.phase == Phase::kDone ? progress.end.value_or(kLongAgo)
                       : earlier_row != nullptr       ? earlier_row->end
                                                      : kEndOfTime;
    require(row.start >= end + earlier.wait_after, row, "starts before a predecessor has ended and waited");
  }
  for (const std::string& id : order.spec.after_orders) {
    const auto other = orders_.find(id);
    require(other != orders_.end() && row.start >= free_at(other->second), row,
            "starts before an order that it waits for has ended and waited");
  }
}

void FeasibilityCheck::check_transfer(const OrderRows& rows, int earlier, int later) {
  const OrderState& order = *rows.order;
  const Operation& feeder = order.spec.routing.operations[earlier];
  const Progress& progress = order.progress_of(feeder);
  const Row& row = *rows.entries[later].row;
  const Row* fed_by = rows.entries[earlier].row;
  const auto spec_of = [&](const std::string& id) -> const Machine& {
    static const Machine gone;
    return plant_.machine(id) != nullptr ? plant_.machine(id)->spec : gone;
  };
  const Moment handed_on = row.start - feeder.wait_after;
  Moment end = progress.end.value_or(kLongAgo);
  if (fed_by == nullptr) {
    const Time rest = time_after_transfer(order, feeder, {spec_of(progress.machine), progress.holds});
    require(progress.phase == Phase::kDone && handed_on >= end - rest, row, "starts before its first pieces come");
  } else {
    end = fed_by->end;
    const Time rest = time_after_transfer(order, feeder, {spec_of(fed_by->machine), fed_by->holds});
    const bool counted = fed_by->state == RowState::kRunning && progress.pieces_done >= feeder.transfer;
    require(counted || (handed_on >= fed_by->start &&
                        working_time(*fed_by, {std::max(handed_on, schedule_.now), end}) <= rest),
            row, "starts before its first pieces come");
  }
  const Moment last_come = end + feeder.wait_after;
  const Time needed = time_for_transfer(order, order.spec.routing.operations[later], {spec_of(row.machine), row.holds},
                                        feeder.transfer);
  require(last_come <= row.start || (last_come <= row.end && working_time(row, {last_come, row.end}) >= needed), row,
          "ends too soon after its last pieces come");
}

/// When the order's work has ended and waited.
Moment FeasibilityCheck::free_at(const OrderRows& rows) {
  Moment free = kLongAgo;
  if (rows.order->cancelled) return free;
  for (std::size_t index = 0; index < rows.entries.size(); ++index) {
    const Operation& operation = rows.order->spec.routing.operations[index];
    const auto [row, mentions] = rows.entries[index];
    const Moment end = row != nullptr ? row->end
                       : mentions > 0 ? kEndOfTime
                                      : rows.order->progress_of(operation).end.value_or(kLongAgo);
    free = std::max(free, end + operation.wait_after);
  }
  return free;
}

void FeasibilityCheck::check_workpiece(const OrderRows& rows) {
  const OrderState& order = *rows.order;
  const Routing& routing = order.spec.routing;
  const auto& operations = routing.operations;
  std::vector<std::pair<int, Moment>> begun;
  std::vector<int> planned;
  for (int index = 0; index < std::ssize(operations); ++index) {
    const Row* row = rows.entries[index].row;
    if (row != nullptr && row->state != RowState::kRunning) {
      planned.push_back(index);
    } else if (const auto end = row != nullptr ? row->end : order.progress_of(operations[index]).end) {
      if (*end + operations[index].wait_after > schedule_.now)
        begun.emplace_back(index, *end + operations[index].wait_after);
    }
  }
  const auto turn = [&](int index) {
    return std::tuple(rows.entries[index].row->start, rows.entries[index].row->end, operations[index].wait_after);
  };
  std::sort(planned.begin(), planned.end(), [&](int a, int b) { return turn(a) < turn(b); });
  for (auto at = planned.begin(); at != planned.end(); ++at) {
    const Row& row = *rows.entries[*at].row;
    const auto require_free = [&](int other, Moment free) {
      require(row.start >= free || works_on_part_of(order, other, *at) ||
                  flows_to(routing, order.precedence, other, *at) ||
                  (rows.entries[other].row != nullptr && rows.entries[other].row->start == row.start &&
                   flows_to(routing, order.precedence, *at, other)),
              row, "starts while its workpiece is elsewhere");
    };
    for (const auto& [other, free] : begun) require_free(other, free);
    if (at != planned.begin()) require_free(at[-1], rows.entries[at[-1]].row->end + operations[at[-1]].wait_after);
  }
}

std::vector<std::string> faults_of(const Plant& plant, const Schedule& schedule, std::set<std::string>* culprits) {
  return FeasibilityCheck(plant, schedule, culprits).run();
}

}  // namespace batsched
