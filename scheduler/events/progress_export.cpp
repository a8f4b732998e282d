#include "scheduler/events/progress_export.h"

#include "scheduler/model/limits.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/run_clock.h"

namespace batsched {
namespace {

std::optional<double> if_any(double pieces) { return pieces > 0 ? std::optional(pieces) : std::nullopt; }

class ProgressExport {
 public:
  ProgressExport(const Plant& plant, Moment now) : plant_(plant), now_(now) {}

  std::vector<Event> events() && {
    for (const auto& [id, order] : plant_.orders) {
      for (const int index : order.precedence.sorted) tell(order, order.spec.routing.operations[index]);
      if (order.held) orders_.push_back({.type = EventType::kOrderHold, .order = id});
      if (order.cancelled) orders_.push_back({.type = EventType::kOrderCancel, .order = id});
    }
    for (std::vector<Event>& stay : ended_) {
      if (plant_.machine(stay[0].machine) != nullptr) continue;
      for (Event& report : stay) report.machine.clear();
      lacks_a_machine_ = true;
    }
    for (const auto& [id, machine] : plant_.machines) {
      if (!machine.removed) tell(machine);
      if (machine.removed && in_use_.contains(id))
        states_.push_back({.type = EventType::kMachineRemove, .machine = id});
    }
    for (const auto& [id, resource] : plant_.resources) {
      if (!resource.removed && resource.down)
        states_.push_back({.type = EventType::kResourceDown,
                           .at = resource.down_since,
                           .until = resource.down_until,
                           .resource = id});
    }
    // A later hold would end a setup, and what has ended must take no machine from what still runs.
    std::vector<Event> all = std::move(orders_);
    const auto add_stays = [&](std::vector<std::vector<Event>>& stays) {
      std::ranges::stable_sort(stays, {}, [](const std::vector<Event>& stay) { return stay.front().at; });
      for (std::vector<Event>& stay : stays) std::ranges::move(stay, std::back_inserter(all));
    };
    add_stays(ended_);
    add_stays(going_on_);
    std::ranges::move(states_, std::back_inserter(all));
    return all;
  }

 private:
  static Event report_on(const OrderState& order, const Operation& operation, EventType type,
                         std::optional<Moment> at) {
    return {.type = type,
            .at = at,
            .machine = order.progress_of(operation).machine,
            .order = order.spec.id,
            .operation = operation.id};
  }

  void tell(const OrderState& order, const Operation& operation) {
    const Progress& progress = order.progress_of(operation);
    if (progress.phase == Phase::kDone) {
      std::vector<Event>& stay = ended_.emplace_back();
      if (progress.start) stay.push_back(report_on(order, operation, EventType::kOperationStart, progress.start));
      Event& finish = stay.emplace_back(
          report_on(order, operation, EventType::kOperationFinish, progress.end ? progress.end : progress.begun_at));
      finish.done = progress.handed_on;
      finish.scrap = if_any(progress.scrap);
      return;
    }
    const Pieces earlier = progress.phase == Phase::kRunning ? progress.booked : progress.pieces();
    if (earlier.both() > 0) {
      Event abort = report_on(order, operation, EventType::kOperationAbort,
                              progress.last_run ? progress.last_run->end : progress.begun_at);
      if (progress.last_run) abort.machine = progress.last_run->machine;
      if (const auto begins = progress.setup_start ? progress.setup_start : progress.start)
        abort.at = std::min(abort.at.value_or(*begins), *begins - 1);
      abort.done = if_any(earlier.done);
      abort.scrap = if_any(earlier.scrap);
      ended_.push_back({std::move(abort)});
    }
    if (progress.pin && progress.phase == Phase::kQueued) {
      Event& pin = orders_.emplace_back(report_on(order, operation, EventType::kOperationPin, {}));
      pin.machine = progress.pin->machine;
      pin.start = progress.pin->start;
      if (const MachineState* machine = plant_.machine(pin.machine);
          machine == nullptr || !time_on(order.spec, operation, machine->spec))
        orders_.pop_back();
    }
    if (progress.is_on_machine()) tell_stay(order, operation);
  }

  void tell_stay(const OrderState& order, const Operation& operation) {
    const Progress& progress = order.progress_of(operation);
    const bool runs = progress.phase == Phase::kRunning;
    std::vector<Event>& stay = going_on_.emplace_back();
    in_use_.insert(progress.machine);
    if (progress.setup_start)
      stay.emplace_back(report_on(order, operation, EventType::kOperationSetup, progress.setup_start)).remaining =
          progress.setup;
    if (runs || stay.empty())
      stay.push_back(
          report_on(order, operation, runs ? EventType::kOperationStart : EventType::kOperationSetup, progress.start));
    for (const Hold& hold : progress.holds) stay.back().resources.push_back(hold.resource);
    if (!runs) return;
    const bool counted = progress.counted_at >= progress.start;
    Event count = report_on(order, operation, EventType::kOperationProgress,
                            counted ? std::optional(progress.counted_at) : std::nullopt);
    if (progress.pieces_done > progress.booked.done) count.done = progress.pieces_done;
    if (progress.scrap > progress.booked.scrap) count.scrap = progress.scrap;
    if (counted) count.remaining = progress.remaining;
    if (count.done || count.scrap || count.remaining) stay.push_back(std::move(count));
    if (const auto left = time_left_after_stops(order, operation))
      stay.emplace_back(report_on(order, operation, EventType::kOperationProgress, now_)).remaining = left;
  }

  /// Breakdowns that are over are not told again, only what they have left of the work.
  std::optional<Time> time_left_after_stops(const OrderState& order, const Operation& operation) const {
    const Progress& progress = order.progress_of(operation);
    const MachineState* machine = plant_.machine(progress.machine);
    if (machine == nullptr || !progress.start) return std::nullopt;
    const auto has_stopped = [&](const Availability* availability) {
      return availability != nullptr && !availability->outages.empty() &&
             availability->outages.back().to > *progress.start;
    };
    const auto was_away = [&](const Hold& hold) { return has_stopped(plant_.resource(hold.resource)); };
    if (progress.stopped == 0 && !has_stopped(machine) && std::ranges::none_of(progress.holds, was_away))
      return std::nullopt;
    const RunClock clock(plant_, *machine, progress, {*progress.start, now_ + limits::kDuration});
    const Time left = clock.worked({now_, planned_end(order, operation, machine->spec, clock)});
    return left > 0 ? std::optional(std::min(left, limits::kDuration)) : std::nullopt;
  }

  bool is_set_up_by_a_report(const MachineState& machine) const {
    const auto is_there = [&](const std::vector<Event>& stay) { return stay[0].machine == machine.spec.id; };
    return machine.spec.has_queue() &&
           (std::ranges::any_of(ended_, is_there) || std::ranges::any_of(going_on_, is_there));
  }

  void tell(const MachineState& machine) {
    const std::string& id = machine.spec.id;
    if (machine.down)
      states_.push_back(
          {.type = EventType::kMachineDown, .at = machine.down_since, .machine = id, .until = machine.down_until});
    if (!machine.family && !lacks_a_machine_ && !is_set_up_by_a_report(machine)) return;
    StepParts step = parts_of_step(machine.step);
    states_.push_back({.type = EventType::kMachineUpdate,
                       .order = std::move(step.order),
                       .operation = std::move(step.operation),
                       .definition = Machine{.id = id, .family = machine.family},
                       .product = std::move(step.product),
                       .given = {"family"}});
  }

  const Plant& plant_;
  Moment now_;
  std::vector<std::vector<Event>> ended_;
  std::vector<std::vector<Event>> going_on_;
  std::vector<Event> orders_;
  std::vector<Event> states_;
  std::set<std::string> in_use_;
  bool lacks_a_machine_ = false;  ///< In a report. It then falls to any machine, and sets that up.
};

}  // namespace

std::vector<Event> progress_of(const Plant& plant, Moment now) { return ProgressExport(plant, now).events(); }

}  // namespace batsched
