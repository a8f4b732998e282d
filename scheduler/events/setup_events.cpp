#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/run_clock.h"

namespace batsched {

void Handling::begin_setup(const Subject& subject) {
  Progress& progress = subject.progress;
  const MachineState* machine = plant_.machine(progress.machine);
  progress.setup_start = when_;
  if (machine == nullptr) return;
  progress.setup = event_.remaining.value_or(setup_needed(*machine, subject.order.spec, subject.operation));
  progress.first_setup = !machine->family && !subject.operation.setup && !event_.remaining;
  // A batch is set up once, and all of it waits for that.
  for (const Subject& other : machine->spec.is_oven() ? work_on(progress.machine) : std::vector<Subject>()) {
    if (other.progress.phase != Phase::kSetup || !shares_batch(subject, other, machine->spec)) continue;
    progress.setup_start = other.progress.setup_start;
    progress.setup = other.progress.setup;
  }
}

/// Queues an operation again that is being set up. If the setup has not had its time, the machine has no family.
void Handling::drop_setup(const Subject& subject) {
  touch(subject.order);
  const Progress& progress = subject.progress;
  const std::string& family = subject.order.spec.family_of(subject.operation);
  if (plant_.machine(progress.machine) != nullptr) {
    MachineState& machine = plant_.machines.at(progress.machine);
    const Time needed = progress.first_setup ? machine.spec.setup_time(kSetUpForNothing, family) : progress.setup;
    const Period spent{std::min(when_, progress.setup_start.value_or(when_)), when_};
    if (machine.family == family && time_worked(plant_, machine, progress, spent) < needed) {
      warn(fmt::format("the setup of {} is cut short, so whatever follows needs one", progress.machine));
      touch_machine(progress.machine).family = kSetUpForNothing;
      machine.step.clear();
      if (!is_older_than(machine.family_stamp)) machine.family_stamp = stamp_;
    }
  }
  requeue(subject, Keep::kAll);
}

/// All of the order's, or those for which the `amended` order has no use.
void Handling::drop_setups(OrderState& order, const Order* amended) {
  const auto& operations = order.spec.routing.operations;
  for (int index = 0; index < std::ssize(operations); ++index) {
    const Operation& operation = operations[index];
    if (order.progress_of(operation).phase != Phase::kSetup) continue;
    const auto goes_on = [&](const Operation& other) {
      return other.id == operation.id && amended->family_of(other) == order.spec.family_of(operation);
    };
    if (amended == nullptr ||
        std::none_of(amended->routing.operations.begin(), amended->routing.operations.end(), goes_on))
      drop_setup(subject_at(order, index));
  }
}

void Handling::note_family(const Subject& subject) {
  const std::string& id = subject.progress.machine;
  if (plant_.machine(id) == nullptr) return;
  MachineState& machine = plant_.machines.at(id);
  if (is_older_than(machine.family_stamp) || time_on(subject.order.spec, subject.operation, machine.spec) == 0) return;
  const std::string& family = subject.order.spec.family_of(subject.operation);
  const std::string step = step_of(subject.order.spec, subject.operation);
  if (machine.family == family && machine.step == step && !stamp_.reported) return;
  touch_machine(id);
  if (machine.family != family || stamp_.reported) machine.family_stamp = stamp_;
  machine.family = family;
  machine.step = step;
}

}  // namespace batsched
