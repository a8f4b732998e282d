#include "scheduler/events/irregular_work.h"

#include <fmt/format.h>

#include "scheduler/events/lookup.h"
#include "scheduler/events/setups.h"
#include "scheduler/model/calendar.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

void warn_if_down(EventContext& ctx, const MachineState& machine) {
  if (!machine.down) return;
  ctx.warn(fmt::format("machine: {} is down; the work counts as paused until machine.up", machine.spec.id));
}

void warn_of_irregular_start(EventContext& ctx, const OperationEdit& subject, const std::string& machine_id) {
  if (subject.order.status() != OrderStatus::kOpen)
    ctx.warn(fmt::format("the order is {}", name_of(subject.order.status())));
  const MachineState* machine = ctx.plant.machine(machine_id);
  if (machine == nullptr) return ctx.warn("machine: it is not in the shop, so the operation stands as unscheduled");
  warn_if_down(ctx, *machine);
  if (!time_on(subject.order.spec, subject.operation, machine->spec)) {
    ctx.warn(fmt::format("machine: {} is not among the operation's machines", machine_id));
  }
  // The plan may be some events old, so each row is held against the floor's latest word.
  const Row* ahead = nullptr;
  for (const Row& row : ctx.plan.rows) {
    if (row.order == subject.order.spec.id && row.operation == subject.operation.id) {
      if (row.machine != machine_id) return ctx.warn(fmt::format("machine: it was planned on {}", row.machine));
      if (ahead != nullptr && !(machine->spec.is_oven() && ahead->start == row.start))
        ctx.warn(
            fmt::format("out of turn: {}/{} was planned before it on {}", ahead->order, ahead->operation, machine_id));
      return;
    }
    if (ahead != nullptr || row.machine != machine_id || !machine->spec.has_queue() || row.start == row.end) continue;
    const auto other = ctx.plant.orders.find(row.order);
    if (other == ctx.plant.orders.end() || other->second.status() != OrderStatus::kOpen) continue;
    const auto news = other->second.progress.find(row.operation);
    if (news == other->second.progress.end() || news->second.phase == Phase::kQueued) ahead = &row;
  }
}

void take_over_machine(EventContext& ctx, const OperationEdit& subject, const std::string& machine_id) {
  const MachineState* machine = ctx.plant.machine(machine_id);
  if (machine == nullptr || machine->spec.unlimited) return;
  const bool takes_time = time_on(subject.order.spec, subject.operation, machine->spec) != 0;
  bool busy = false;
  int places = machine->spec.capacity;
  double load = load_of(subject.order.spec, subject.operation, pieces_left(subject.order, subject.operation));
  for (const OperationView& other : work_using<Machine>(ctx.plant, machine_id)) {
    if (&other.progress == &subject.progress) continue;
    if (shares_batch(subject, other, machine->spec)) {
      load += load_of(other.order.spec, other.operation, pieces_of_run(other.order, other.operation));
      if (!fits_a_batch(load, machine->spec.batch))
        ctx.warn(fmt::format("machine: {} now has more than its batch of {}", machine_id, machine->spec.batch));
      continue;
    }
    if (!machine->spec.has_queue() && (other.progress.phase != Phase::kRunning || --places > 0)) continue;
    const std::string name = other.order.spec.id + '/' + other.operation.id;
    if (other.progress.phase == Phase::kRunning) {
      if (!std::exchange(busy, true)) ctx.warn(fmt::format("machine: {} is still busy with {}", machine_id, name));
    } else if (takes_time && !ctx.is_older_than(other.progress.phase_stamp)) {
      ctx.warn(fmt::format("machine: {} was being set up for {}, which is queued again", machine_id, name));
      drop_setup(ctx, edit_operation(ctx, other));
    }
  }
}

bool shares_batch(const OperationView& subject, const OperationView& other, const Machine& machine) {
  return machine.is_oven() && &other.progress != &subject.progress &&
         other.order.spec.family_of(other.operation) == subject.order.spec.family_of(subject.operation);
}

void settle_skipped(EventContext& ctx, const OperationEdit& subject) {
  OrderState& order = subject.order;
  const bool count_as_done = ctx.rules.skipped_count_as_done;
  const std::vector<bool> earlier = all_before(order.precedence, subject.index);
  std::vector<std::string> skipped;
  std::vector<std::string> running;
  for (const int index : order.precedence.sorted) {
    if (!earlier[index]) continue;
    const Operation& operation = order.spec.routing.operations[index];
    const Phase phase = order.progress_of(operation).phase;
    if (phase == Phase::kDone) continue;
    if (phase == Phase::kRunning && flows_to(order.spec.routing, order.precedence, index, subject.index)) continue;
    (phase == Phase::kRunning ? running : skipped).push_back(operation.id);
    if (phase == Phase::kRunning || !count_as_done) continue;
    Progress& progress = order.progress[operation.id];
    progress.skipped = true;
    progress.phase = Phase::kDone;
  }
  if (!running.empty())
    ctx.warn(
        fmt::format("overlap: '{}' is still running, and stays so until it is finished", fmt::join(running, "', '")));
  if (skipped.empty()) return;
  ctx.warn(fmt::format("out of turn: '{}' should have been finished first, and {}", fmt::join(skipped, "', '"),
                       count_as_done ? "is counted as done" : "stays in the plan"));
}

void run_on_if_closed(EventContext& ctx, const OperationEdit& subject, Moment since) {
  constexpr Time kLongestRunOn = 60 * kDay;
  Progress& progress = subject.progress;
  const MachineState* machine = ctx.plant.machine(progress.machine);
  if (machine == nullptr || pace_on(subject.order.spec, subject.operation, machine->spec).time_for(1) == 0) return;
  const auto run_on = [&](auto closed_in, const std::string& what) {
    WorkingHours this_moment(ctx.plant.zone, {ctx.when, ctx.when + 1});
    if (without(closed_in(this_moment), progress.off_shift).empty()) return;
    WorkingHours hours(ctx.plant.zone, {since, ctx.when + kLongestRunOn});
    for (const Period& closed : closed_in(hours)) {
      if (closed.from <= ctx.when && ctx.when < closed.to) progress.off_shift.push_back(closed);
    }
    progress.off_shift = merged(std::move(progress.off_shift));
    ctx.warn(fmt::format("{} at {}; the work runs on all the same", what, wall_clock_text(ctx.plant.zone, ctx.when)));
  };
  run_on([&](WorkingHours& hours) { return hours.closed(machine->spec); },
         fmt::format("machine: {} is closed", progress.machine));
  for (const Hold& hold : progress.holds) {
    const ResourceState* resource = ctx.plant.resource(hold.resource);
    if (resource == nullptr) continue;
    run_on(
        [&](WorkingHours& hours) {
          return hours.closed(resource->spec, std::min(hold.unit, resource->spec.count - 1));
        },
        fmt::format("resources: {} is away", hold.resource));
  }
}

}  // namespace batsched
