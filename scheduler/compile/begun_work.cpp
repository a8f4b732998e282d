#include "scheduler/compile/begun_work.h"

#include <fmt/format.h>

#include "scheduler/compile/running_work.h"
#include "scheduler/model/pieces.h"

namespace batsched {
namespace {

/// Starts in one oven that are reported this close together are one batch.
constexpr Time kLoadingTime = 15 * kMinute;

/// Work that began only after `end` had all its pieces then, whether they had waited or not.
bool overlaps_later_work(const OrderState& order, Moment end) {
  return std::any_of(order.progress.begin(), order.progress.end(), [&](const auto& entry) {
    return entry.second.phase == Phase::kRunning && entry.second.start < end;
  });
}

}  // namespace

BegunWork::BegunWork(const Plant& plant, Moment now, const Policy& policy, MachinePool& machines, LanePool& lanes,
                     Snapshot& snapshot)
    : plant_(plant),
      now_(now),
      policy_(policy),
      machines_(machines),
      lanes_(lanes),
      snapshot_(snapshot),
      last_running_(machines.states.size(), kNone) {
  const auto is_oven = [](const MachineState* machine) { return machine->spec.is_oven(); };
  if (std::none_of(machines.states.begin(), machines.states.end(), is_oven)) return;
  for (const auto& [id, order] : plant.orders) {
    for (const Operation& operation : order.spec.routing.operations) {
      const Progress& progress = order.progress_of(operation);
      const int machine = progress.phase == Phase::kRunning ? machines.index_of(progress.machine) : kNone;
      if (machine == kNone || !is_oven(machines.states[machine])) continue;
      if (const LanePool::Begun* work = lanes.begun(progress); work != nullptr && !work->stall.empty()) continue;
      const Moment end =
          planned_end(order, operation, machines.states[machine]->spec, lanes.clock_of(machine, progress));
      in_ovens_.insert({machine, {&order.spec.family_of(operation), {progress.start.value_or(now), end}}});
    }
  }
}

Moment BegunWork::batch_end(int machine, const std::string& family, Moment start) const {
  Moment end = kLongAgo;
  for (auto [entry, last] = in_ovens_.equal_range(machine); entry != last; ++entry) {
    const Load& other = entry->second;
    if (*other.family == family && std::abs(other.run.from - start) <= kLoadingTime) end = std::max(end, other.run.to);
  }
  return end;
}

Readiness BegunWork::after_finished(const OrderState& order, const Operation& operation) const {
  const Progress& progress = order.progress_of(operation);
  Readiness readiness{progress.end ? std::max<Time>(0, wait_of(operation).after(*progress.end) - now_) : 0};
  if (const MachineState* machine = operation.transfer > 0 ? plant_.machine(progress.machine) : nullptr)
    readiness.first_pieces =
        std::max<Time>(0, readiness.release - time_after_transfer(order, operation, {machine->spec, progress.holds}));
  return readiness;
}

std::vector<Readiness> BegunWork::add(const OrderState& order, Job& job) {
  const Routing& routing = order.spec.routing;
  std::vector<Readiness> readinesses(routing.operations.size());
  if (order.progress.empty()) return readinesses;
  const bool runs = order.has_running_work();
  std::vector<Moment> last_piece(routing.operations.size(), kLongAgo);  // When it is ready for the next step.
  for (const int index : order.precedence.sorted) {
    const Operation& operation = routing.operations[index];
    const Progress& progress = order.progress_of(operation);
    Moment& ready = last_piece[index];
    double last_pieces = 1;
    for (const int before : order.precedence.before[index]) {
      ready = std::max(ready, last_piece[before]);
      if (transfers_to(routing, order.precedence, before, index))
        last_pieces = std::max(last_pieces, routing.operations[before].transfer);
    }
    if (progress.phase == Phase::kDone) {
      readinesses[index] = after_finished(order, operation);
      if (progress.end) ready = *progress.end;
      if (progress.end && runs && overlaps_later_work(order, *progress.end)) ready = wait_of(operation).after(ready);
    } else if (progress.phase == Phase::kRunning) {
      readinesses[index] = add_running(order, operation, {ready, last_pieces}, job);
      if (readinesses[index].blocked.empty()) ready = now_ + readinesses[index].release;
    } else if (runs && progress.pieces_done > 0) {
      // The search has yet to place the rest of this lot, so its earliest end stands in.
      const Task rest{.options = machines_.options(order, operation, 0)};
      if (!rest.options.empty()) ready = wait_of(operation).after(now_ + shortest_time(rest));
    }
  }
  return readinesses;
}

Readiness BegunWork::add_running(const OrderState& order, const Operation& operation, LastPieces pieces, Job& job) {
  const Progress& progress = order.progress_of(operation);
  const int machine = machines_.index_of(progress.machine);
  const LanePool::Begun* held = lanes_.begun(progress);
  if (machine == kNone || (held != nullptr && !held->stall.empty())) {
    const std::string cause =
        machine != kNone ? "for " + held->stall
                         : fmt::format("on {}, which {}", progress.machine.empty() ? "a machine" : progress.machine,
                                       machines_.absence(progress.machine));
    snapshot_.unscheduled.push_back({order.spec.id, operation.id, "it is paused " + cause});
    return {.blocked = fmt::format("it waits for operation {}, paused {}", operation.id, cause)};
  }

  const MachineState& state = *machines_.states[machine];
  const RunningWork work{order,
                         operation,
                         state,
                         lanes_.clock_of(machine, progress),
                         pieces.come,
                         pieces.count,
                         batch_end(machine, order.spec.family_of(operation), progress.start.value_or(now_))};
  Row row = running_row(work, now_, snapshot_.lead, policy_.slide);
  lanes_.occupy(machine, progress, row.end, row);
  const Time end = row.end - now_;
  Readiness readiness{.release = wait_of(operation).after(end), .overdue = row.overdue};
  if (operation.transfer > 0) {
    Moment first = std::max(row.start, start_to_end_by(&work.clock, row.end,
                                                       time_after_transfer(order, operation, {state.spec, row.holds})));
    if (progress.pieces_done >= operation.transfer) first = std::min(first, std::max(row.start, progress.counted_at));
    readiness.first_pieces = std::max<Time>(0, wait_of(operation).after(first) - now_);
  }
  if (row.end > row.start) {
    Workplace& workplace = machines_.workplaces[machine];
    workplace.ready = std::max(workplace.ready, end);
    if (int& last = last_running_[machine]; last == kNone || runs_before(snapshot_.running[last], row)) {
      machines_.set_up(machine, order.spec, operation);
      last = static_cast<int>(snapshot_.running.size());
    }
  }
  job.busy_until = std::max(job.busy_until, end);
  Problem& problem = snapshot_.keyed->problem;
  problem.busy_until = std::max(problem.busy_until, end);
  snapshot_.running.push_back(std::move(row));
  return readiness;
}

std::string BegunWork::stall_of_setup(const Progress& progress) const {
  const LanePool::Begun* held = lanes_.begun(progress);
  return held == nullptr || held->stall.empty() ? "" : "its setup is paused for " + held->stall;
}

Row BegunWork::add_setup(const Progress& progress) {
  const int machine = machines_.index_of(progress.machine);
  const LanePool::Begun* held = lanes_.begun(progress);
  const Progress& left = held != nullptr ? held->progress : progress;
  Row row{.state = RowState::kSetup, .setup = progress.setup, .setup_start = progress.setup_start.value_or(now_)};
  row.setup_end = lanes_.clock_of(machine, progress)
                      .after_working(left.setup_start.value_or(now_), std::max<Time>(0, left.setup + left.stopped));
  lanes_.occupy(machine, progress, row.setup_end, row);
  return row;
}

}  // namespace batsched
