#include "daemon/formats/progress_export.h"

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
      if (order.held) orders_.push_back({event::HoldOrder{id}});
      if (order.cancelled) orders_.push_back({event::CancelOrder{id}});
    }
    for (const auto& [id, machine] : plant_.machines) {
      if (!machine.removed) tell(machine);
      if (machine.removed && in_use_.contains(id)) states_.push_back({event::Remove<Machine>{id}});
    }
    for (const auto& [id, resource] : plant_.resources) {
      if (!resource.removed && resource.down)
        states_.push_back({event::Down<Resource>{id, resource.down_until}, resource.down_since});
    }
    // A later hold would end a setup, and what has ended must take no machine from what still runs.
    std::vector<Event> all = std::move(orders_);
    for (auto* runs : {&ended_, &going_on_}) {
      std::ranges::stable_sort(*runs, {}, [](const std::vector<Event>& run) { return run.front().at; });
      for (std::vector<Event>& run : *runs) std::ranges::move(run, std::back_inserter(all));
    }
    // A report takes the machine from a setup that is older. So setups come last, and the newest first.
    std::ranges::stable_sort(setups_, std::greater(), &Event::at);
    std::ranges::move(setups_, std::back_inserter(all));
    std::ranges::move(states_, std::back_inserter(all));
    return all;
  }

 private:
  /// For the reports of a run that has ended. A machine that has gone since is left out.
  OperationName ended_on(const OrderState& order, const Operation& operation, const std::string& machine) {
    const bool is_gone = plant_.machine(machine) == nullptr;
    lacks_a_machine_ |= is_gone;
    reported_on_.insert(machine);
    return {order.spec.id, operation.id, is_gone ? "" : machine};
  }

  void tell(const OrderState& order, const Operation& operation) {
    const Progress& progress = order.progress_of(operation);
    if (progress.phase == Phase::kDone) {
      const OperationName on = ended_on(order, operation, progress.machine);
      std::vector<Event>& run = ended_.emplace_back();
      if (progress.start) run.push_back({event::Start{on}, progress.start});
      return run.push_back({event::Finish{on, progress.handed_on, if_any(progress.scrap)},
                            progress.end ? progress.end : progress.begun_at});
    }
    const Pieces earlier = progress.phase == Phase::kRunning ? progress.booked : progress.pieces();
    if (earlier.both() > 0) {
      const OperationName on =
          ended_on(order, operation, progress.last_run ? progress.last_run->machine : progress.machine);
      std::optional<Moment> at = progress.last_run ? progress.last_run->end : progress.begun_at;
      if (const auto begins = progress.setup_start ? progress.setup_start : progress.start)
        at = std::min(at.value_or(*begins), *begins - 1);
      ended_.push_back({{event::Abort{on, if_any(earlier.done), if_any(earlier.scrap)}, at}});
    }
    if (progress.pin && progress.phase == Phase::kQueued) {
      const MachineState* machine = plant_.machine(progress.pin->machine);
      if (machine != nullptr && time_on(order.spec, operation, machine->spec))
        orders_.push_back({event::Pin{{order.spec.id, operation.id, machine->spec.id}, progress.pin->start}});
    }
    if (progress.is_on_machine()) tell_present_run(order, operation);
  }

  void tell_present_run(const OrderState& order, const Operation& operation) {
    const Progress& progress = order.progress_of(operation);
    const OperationName on{order.spec.id, operation.id, progress.machine};
    in_use_.insert(progress.machine);
    reported_on_.insert(progress.machine);
    std::vector<std::string> held;
    std::ranges::transform(progress.holds, std::back_inserter(held), &Hold::resource);
    const auto setup = progress.setup_start ? std::optional(progress.setup) : std::nullopt;
    if (progress.phase == Phase::kSetup)
      return setups_.push_back({event::Setup{on, held, setup}, progress.setup_start});
    std::vector<Event>& run = going_on_.emplace_back();
    if (setup) run.push_back({event::Setup{on, {}, setup}, progress.setup_start});
    run.push_back({event::Start{on, held}, progress.start});
    const bool counted = progress.counted_at >= progress.start;
    event::Count count{.on = on, .remaining = counted ? progress.remaining : std::nullopt};
    if (progress.pieces_done > progress.booked.done) count.done = progress.pieces_done;
    if (progress.scrap > progress.booked.scrap) count.scrap = progress.scrap;
    if (count.done || count.scrap || count.remaining)
      run.push_back({count, counted ? std::optional(progress.counted_at) : std::nullopt});
    if (const auto left = time_left_after_stops(order, operation))
      run.push_back({event::Count{.on = on, .remaining = left}, now_});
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

  void tell(const MachineState& machine) {
    const std::string& id = machine.spec.id;
    if (machine.down) states_.push_back({event::Down<Machine>{id, machine.down_until}, machine.down_since});
    const bool set_up_by_a_report = lacks_a_machine_ || reported_on_.contains(id);
    if (!machine.family && !set_up_by_a_report) return;
    states_.push_back({event::UpdateMachine{.spec = {.id = id, .family = machine.family},
                                            .fields = {.given = {"family"}},
                                            .step = parts_of_step(machine.step)}});
  }

  const Plant& plant_;
  Moment now_;
  std::vector<std::vector<Event>> ended_;
  std::vector<std::vector<Event>> going_on_;
  std::vector<Event> setups_;
  std::vector<Event> orders_;
  std::vector<Event> states_;
  std::set<std::string> in_use_;  ///< The machines with work on them.
  std::set<std::string> reported_on_;
  bool lacks_a_machine_ = false;  ///< In a report. It then falls to any machine, and sets that up.
};

}  // namespace

std::vector<Event> progress_of(const Plant& plant, Moment now) { return ProgressExport(plant, now).events(); }

}  // namespace batsched
