#include "scheduler/events/setups.h"

#include <fmt/format.h>

#include "scheduler/events/irregular_work.h"
#include "scheduler/events/lookup.h"
#include "scheduler/events/piece_counts.h"
#include "scheduler/model/run_clock.h"

namespace batsched {

void begin_setup(EventContext& ctx, const OperationEdit& subject, std::optional<Time> remaining) {
  Progress& progress = subject.progress;
  const MachineState* machine = ctx.plant.machine(progress.machine);
  progress.setup_start = ctx.when;
  if (machine == nullptr) return;
  progress.setup = remaining.value_or(setup_needed(*machine, subject.order.spec, subject.operation));
  progress.first_setup = !machine->family && !subject.operation.setup && !remaining;
  // A batch is set up once, and all of it waits for that.
  for (const OperationView& other :
       machine->spec.is_oven() ? work_using<Machine>(ctx.plant, progress.machine) : std::vector<OperationView>()) {
    if (other.progress.phase != Phase::kSetup || !shares_batch(subject, other, machine->spec)) continue;
    progress.setup_start = other.progress.setup_start;
    progress.setup = other.progress.setup;
  }
}

void drop_setup(EventContext& ctx, const OperationEdit& subject) {
  const Progress& progress = subject.progress;
  const std::string& family = subject.order.spec.family_of(subject.operation);
  if (ctx.plant.machine(progress.machine) != nullptr) {
    const MachineState& machine = ctx.plant.machines.at(progress.machine);
    const Time needed = progress.first_setup ? machine.spec.setup_time(kSetUpForNothing, family) : progress.setup;
    const Period spent{std::min(ctx.when, progress.setup_start.value_or(ctx.when)), ctx.when};
    if (machine.family == family && time_worked(ctx.plant, machine, progress, spent) < needed) {
      ctx.warn(fmt::format("the setup of {} is cut short, so whatever follows needs one", progress.machine));
      MachineState& edited = ctx.records.edit<Machine>(progress.machine);
      edited.family = kSetUpForNothing;
      edited.step.clear();
      if (!ctx.is_older_than(machine.family_stamp)) edited.family_stamp = ctx.stamp;
    }
  }
  requeue(ctx, subject, Keep::kAll);
}

void drop_setups(EventContext& ctx, OrderState& order, const Order* amended) {
  const auto& operations = order.spec.routing.operations;
  for (int index = 0; index < std::ssize(operations); ++index) {
    const Operation& operation = operations[index];
    if (order.progress_of(operation).phase != Phase::kSetup) continue;
    const auto goes_on = [&](const Operation& other) {
      return other.id == operation.id && amended->family_of(other) == order.spec.family_of(operation);
    };
    if (amended == nullptr ||
        std::none_of(amended->routing.operations.begin(), amended->routing.operations.end(), goes_on))
      drop_setup(ctx, edit_operation(order, index));
  }
}

void note_family(EventContext& ctx, const OperationEdit& subject) {
  const std::string& id = subject.progress.machine;
  if (ctx.plant.machine(id) == nullptr) return;
  const MachineState& machine = ctx.plant.machines.at(id);
  if (ctx.is_older_than(machine.family_stamp) || time_on(subject.order.spec, subject.operation, machine.spec) == 0)
    return;
  const std::string& family = subject.order.spec.family_of(subject.operation);
  const std::string step = step_of(subject.order.spec, subject.operation);
  if (machine.family == family && machine.step == step && !ctx.stamp.reported) return;
  MachineState& edited = ctx.records.edit<Machine>(id);
  if (edited.family != family || ctx.stamp.reported) edited.family_stamp = ctx.stamp;
  edited.family = family;
  edited.step = step;
}

}  // namespace batsched
