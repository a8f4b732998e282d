#include <fmt/format.h>

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"
#include "scheduler/shop/handling.h"

// The floor is right: work that goes against the plan is taken as it is, with a warning.
namespace batsched {

void Handling::warn_if_down(const MachineState& machine) {
  if (!machine.down) return;
  warn(fmt::format("machine: {} is down; the work counts as paused until machine.up", machine.spec.id));
}

void Handling::warn_of_irregular_start(const Subject& subject, const std::string& machine_id) {
  if (subject.order.status() != OrderStatus::kOpen)
    warn(fmt::format("the order is {}", name_of(subject.order.status())));
  const MachineState* machine = plant_.machine(machine_id);
  if (machine == nullptr) return warn("machine: it is not in the shop, so the operation stands as unscheduled");
  warn_if_down(*machine);
  if (!time_on(subject.order.spec, subject.operation, machine->spec)) {
    warn(fmt::format("machine: {} is not among the operation's machines", machine_id));
  }
  // The plan may be some events old, so each row is held against the floor's latest word.
  std::optional<std::string> ahead;
  for (const Row& row : plan_.rows) {
    if (row.order == subject.order.spec.id && row.operation == subject.operation.id) {
      if (row.machine != machine_id) return warn(fmt::format("machine: it was planned on {}", row.machine));
      if (ahead) warn(fmt::format("out of turn: {} was planned before it on {}", *ahead, machine_id));
      return;
    }
    if (ahead || row.machine != machine_id || machine->spec.unlimited || row.start == row.end) continue;
    const auto other = plant_.orders.find(row.order);
    if (other == plant_.orders.end() || other->second.status() != OrderStatus::kOpen) continue;
    const auto news = other->second.progress.find(row.operation);
    if (news == other->second.progress.end() || news->second.phase == Phase::kQueued)
      ahead = row.order + '/' + row.operation;
  }
}

/// Other work that runs there goes on. A setup for other work is lost.
void Handling::take_over_machine(const Subject& subject, const std::string& machine_id) {
  const MachineState* machine = plant_.machine(machine_id);
  if (machine == nullptr || machine->spec.unlimited) return;
  const bool takes_time = time_on(subject.order.spec, subject.operation, machine->spec) != 0;
  bool busy = false;
  for (const Subject& other : work_on(machine_id)) {
    if (&other.progress == &subject.progress) continue;
    const std::string name = other.order.spec.id + '/' + other.operation.id;
    if (other.progress.phase == Phase::kRunning) {
      if (!std::exchange(busy, true)) warn(fmt::format("machine: {} is still busy with {}", machine_id, name));
    } else if (takes_time && !is_older_than(other.progress.phase_stamp)) {
      warn(fmt::format("machine: {} was being set up for {}, which is queued again", machine_id, name));
      drop_setup(other);
    }
  }
}

void Handling::settle_skipped(const Subject& subject) {
  OrderState& order = subject.order;
  const bool count_as_done = shop_.rules_.skipped_count_as_done;
  const std::vector<bool> earlier = all_before(order.precedence, subject.index);
  std::vector<std::string> skipped;
  std::vector<std::string> running;
  for (const int index : order.precedence.sorted) {
    if (!earlier[index]) continue;
    const Operation& operation = order.spec.routing.operations[index];
    const Phase phase = order.progress_of(operation).phase;
    if (phase == Phase::kDone) continue;
    (phase == Phase::kRunning ? running : skipped).push_back(operation.id);
    if (phase == Phase::kRunning || !count_as_done) continue;
    Progress& progress = order.progress[operation.id];
    progress.skipped = true;
    progress.phase = Phase::kDone;
  }
  if (!running.empty())
    warn(fmt::format("overlap: '{}' is still running, and stays so until it is finished", fmt::join(running, "', '")));
  if (skipped.empty()) return;
  warn(fmt::format("out of turn: '{}' should have been finished first, and {}", fmt::join(skipped, "', '"),
                   count_as_done ? "is counted as done" : "stays in the plan"));
}

/// Work that is seen on a closed machine, where it has been `since`, runs on until the machine opens.
void Handling::run_on_if_closed(const Subject& subject, Moment since) {
  constexpr Time kLongestRunOn = 60 * kDay;
  Progress& progress = subject.progress;
  const MachineState* machine = plant_.machine(progress.machine);
  if (machine == nullptr || pace_on(subject.operation, machine->spec).time_for(1) == 0) return;
  if (without(WorkingHours(plant_.zone, {when_, when_ + 1}).closed(machine->spec), progress.off_shift).empty()) return;
  for (const Period& closed : WorkingHours(plant_.zone, {since, when_ + kLongestRunOn}).closed(machine->spec)) {
    if (closed.from <= when_ && when_ < closed.to) progress.off_shift.push_back(closed);
  }
  progress.off_shift = merged(std::move(progress.off_shift));
  warn(fmt::format("machine: {} is closed at {}; the work runs on all the same", progress.machine,
                   wall_clock_text(plant_.zone, when_)));
}

}  // namespace batsched
