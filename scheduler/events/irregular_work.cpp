#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/calendar.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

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
  const Row* ahead = nullptr;
  for (const Row& row : plan_.rows) {
    if (row.order == subject.order.spec.id && row.operation == subject.operation.id) {
      if (row.machine != machine_id) return warn(fmt::format("machine: it was planned on {}", row.machine));
      if (ahead != nullptr && !(machine->spec.is_oven() && ahead->start == row.start))
        warn(fmt::format("out of turn: {}/{} was planned before it on {}", ahead->order, ahead->operation, machine_id));
      return;
    }
    if (ahead != nullptr || row.machine != machine_id || !machine->spec.has_queue() || row.start == row.end) continue;
    const auto other = plant_.orders.find(row.order);
    if (other == plant_.orders.end() || other->second.status() != OrderStatus::kOpen) continue;
    const auto news = other->second.progress.find(row.operation);
    if (news == other->second.progress.end() || news->second.phase == Phase::kQueued) ahead = &row;
  }
}

/// Other work that runs there goes on. A setup for other work is lost.
void Handling::take_over_machine(const Subject& subject, const std::string& machine_id) {
  const MachineState* machine = plant_.machine(machine_id);
  if (machine == nullptr || machine->spec.unlimited) return;
  const bool takes_time = time_on(subject.order.spec, subject.operation, machine->spec) != 0;
  bool busy = false;
  int places = machine->spec.capacity;
  double load = load_of(subject.order.spec, subject.operation, pieces_left(subject.order, subject.operation));
  for (const Subject& other : work_on(machine_id)) {
    if (&other.progress == &subject.progress) continue;
    if (shares_batch(subject, other, machine->spec)) {
      load += load_of(other.order.spec, other.operation, pieces_of_run(other.order, other.operation));
      if (!fits_a_batch(load, machine->spec.batch))
        warn(fmt::format("machine: {} now has more than its batch of {}", machine_id, machine->spec.batch));
      continue;
    }
    if (!machine->spec.has_queue() && (other.progress.phase != Phase::kRunning || --places > 0)) continue;
    const std::string name = other.order.spec.id + '/' + other.operation.id;
    if (other.progress.phase == Phase::kRunning) {
      if (!std::exchange(busy, true)) warn(fmt::format("machine: {} is still busy with {}", machine_id, name));
    } else if (takes_time && !is_older_than(other.progress.phase_stamp)) {
      warn(fmt::format("machine: {} was being set up for {}, which is queued again", machine_id, name));
      drop_setup(other);
    }
  }
}

bool Handling::shares_batch(const Subject& subject, const Subject& other, const Machine& machine) const {
  return machine.is_oven() && &other.progress != &subject.progress &&
         other.order.spec.family_of(other.operation) == subject.order.spec.family_of(subject.operation);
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
    if (phase == Phase::kRunning && flows_to(order.spec.routing, order.precedence, index, subject.index)) continue;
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

/// Work that is seen while its machine or something that it holds is closed, where it has been `since`, runs on until
/// that opens.
void Handling::run_on_if_closed(const Subject& subject, Moment since) {
  constexpr Time kLongestRunOn = 60 * kDay;
  Progress& progress = subject.progress;
  const MachineState* machine = plant_.machine(progress.machine);
  if (machine == nullptr || pace_on(subject.order.spec, subject.operation, machine->spec).time_for(1) == 0) return;
  const auto run_on = [&](auto closed_in, const std::string& what) {
    WorkingHours this_moment(plant_.zone, {when_, when_ + 1});
    if (without(closed_in(this_moment), progress.off_shift).empty()) return;
    WorkingHours hours(plant_.zone, {since, when_ + kLongestRunOn});
    for (const Period& closed : closed_in(hours)) {
      if (closed.from <= when_ && when_ < closed.to) progress.off_shift.push_back(closed);
    }
    progress.off_shift = merged(std::move(progress.off_shift));
    warn(fmt::format("{} at {}; the work runs on all the same", what, wall_clock_text(plant_.zone, when_)));
  };
  run_on([&](WorkingHours& hours) { return hours.closed(machine->spec); },
         fmt::format("machine: {} is closed", progress.machine));
  for (const Hold& hold : progress.holds) {
    const ResourceState* resource = plant_.resource(hold.resource);
    if (resource == nullptr) continue;
    run_on(
        [&](WorkingHours& hours) {
          return hours.closed(resource->spec, std::min(hold.unit, resource->spec.count - 1));
        },
        fmt::format("resources: {} is away", hold.resource));
  }
}

}  // namespace batsched
