#include "scheduler/shop/simulation/floor.h"

#include "scheduler/model/limits.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

Floor::Floor(const Scenario& scenario, Moment start)
    : scenario_(scenario), start_(start), now_(start), shop_(Plant{scenario.zone}) {
  const Time length = std::min(limits::kHorizon, 366 * kDay + 4 * scenario.arrivals.back().at);
  WorkingHours hours(scenario.zone, {start, start + length});
  for (const Machine& machine : scenario.machines) {
    stations_[machine.id].calendar = WallCalendar(hours.closed(machine));
    report({.type = EventType::kMachineSet, .definition = machine});
  }
}

void Floor::report(Event event) {
  event.received = now_;
  shop_.apply(event);
  events_.push_back(std::move(event));
}

void Floor::report(EventType type, const std::string& machine, const Activity& activity) {
  report({.type = type, .machine = machine, .order = activity.order, .operation = activity.operation});
}

void Floor::advance(Moment now) {
  now_ = now;
  wake_ = kEndOfTime;
  for (; next_arrival_ < scenario_.arrivals.size() && start_ + scenario_.arrivals[next_arrival_].at <= now;
       ++next_arrival_) {
    Order order = scenario_.arrivals[next_arrival_].order;
    order.due = start_ + (order.due.value_or(kEpoch) - kEpoch);
    report({.type = EventType::kOrderSet, .definition = std::move(order)});
  }
  // Twice, since a finish on one machine may free the workpiece that an earlier one is set up for.
  for (int pass = 0; pass < 2; ++pass) {
    for (auto& [id, station] : stations_) run(id, station);
  }
  break_and_mend();
  shop_.take_changes();
  shop_.forget_closed_orders();
}

void Floor::break_and_mend() {
  const auto& breakdowns = scenario_.breakdowns;
  for (; next_breakdown_ < breakdowns.size() && start_ + breakdowns[next_breakdown_].span.from <= now_;
       ++next_breakdown_) {
    const Scenario::Breakdown& breakdown = breakdowns[next_breakdown_];
    stations_.at(breakdown.machine).down = true;
    repairs_.emplace(start_ + breakdown.span.to, breakdown.machine);
    report({.type = EventType::kMachineDown, .machine = breakdown.machine, .until = start_ + breakdown.estimate});
  }
  for (; !repairs_.empty() && repairs_.begin()->first <= now_; repairs_.erase(repairs_.begin())) {
    const std::string& machine = repairs_.begin()->second;
    stations_.at(machine).down = false;
    report({.type = EventType::kMachineUp, .machine = machine});
    run(machine, stations_.at(machine));
  }
}

void Floor::spend(Station& station, Activity& activity) {
  const Time spent = station.down ? 0 : std::min(activity.left, station.calendar.open_time({activity.since, now_}));
  const Moment last_arrival = start_ + scenario_.arrivals.back().at;
  if (!station.down)
    station.busy += std::min(spent, station.calendar.open_time({activity.since, std::min(now_, last_arrival)}));
  if (activity.stage == Stage::kSettingUp) realised_.setup_time += static_cast<double>(spent);
  activity.left -= spent;
  activity.since = now_;
}

void Floor::run(const std::string& machine, Station& station) {
  std::erase_if(station.activities, [&](Activity& activity) {
    spend(station, activity);
    if (activity.left > 0 || station.down) return false;
    if (activity.stage != Stage::kWorking && (!try_start(machine, station, activity) || activity.left > 0))
      return false;
    report(EventType::kOperationFinish, machine, activity);
    note_finish(plant().orders.at(activity.order));
    return true;
  });
}

bool Floor::try_start(const std::string& machine, Station& station, Activity& activity) {
  activity.stage = Stage::kSetUp;
  const OrderState& order = plant().orders.at(activity.order);
  const int index = find_operation(order.spec.routing, activity.operation).value_or(0);
  const Operation& operation = order.spec.routing.operations[index];
  const Time planned = time_on(order.spec, operation, plant().machines.at(machine).spec).value_or(0);
  Moment start = std::max(now_, ready_at(order, index));
  if (planned > 0 && start != kEndOfTime) start = station.calendar.place(start, planned, operation.no_pause).from;
  wake_at(start);
  if (start > now_) return false;
  activity.stage = Stage::kWorking;
  activity.left = scenario_.real_time(activity.order, activity.operation, planned);
  report(EventType::kOperationStart, machine, activity);
  return true;
}

void Floor::note_finish(const OrderState& order) {
  if (!order.closed()) return;
  const Time tardiness = std::max<Time>(0, now_ - order.spec.due.value_or(now_));
  ++realised_.finished;
  realised_.late += tardiness > 0 ? 1 : 0;
  realised_.weighted_tardiness += order.spec.weight * static_cast<double>(tardiness);
  realised_.flow_time += static_cast<double>(now_ - order.arrived_at) / static_cast<double>(scenario_.arrivals.size());
}

Moment Floor::ready_at(const OrderState& order, int index) const {
  const auto& operations = order.spec.routing.operations;
  const auto free_after = [&](const Operation& other) {
    const Progress& progress = order.progress_of(other);
    return progress.end ? *progress.end + other.wait_after : kEndOfTime;
  };
  Moment ready = order.arrived_at;
  for (const int before : order.precedence.before[index]) ready = std::max(ready, free_after(operations[before]));
  if (order.spec.routing.parallel || ready == kEndOfTime) return ready;
  for (const Operation& other : operations) {
    if (order.progress_of(other).phase >= Phase::kRunning) ready = std::max(ready, free_after(other));
  }
  return ready;
}

void Floor::assign(const std::string& machine, const std::string& order, const std::string& operation) {
  Station& station = stations_.at(machine);
  const Order& spec = plant().orders.at(order).spec;
  const Operation& step = spec.routing.operations[find_operation(spec.routing, operation).value_or(0)];
  const MachineState& state = plant().machines.at(machine);
  const Time setup =
      time_on(spec, step, state.spec) == 0 ? 0 : state.spec.setup_time(state.family, spec.family_of(step));
  station.activities.push_back({order, operation, Stage::kSettingUp, setup, now_});
  if (setup > 0) report(EventType::kOperationSetup, machine, station.activities.back());
  run(machine, station);
}

bool Floor::can_take(const std::string& machine, const Waiting& item) {
  const Station& station = stations_.at(machine);
  const Machine& spec = plant().machines.at(machine).spec;
  if (station.down || (!station.activities.empty() && !spec.unlimited)) return false;
  const auto time = time_on(item.order->spec, *item.operation, spec);
  if (!time) return false;
  const Moment opens = *time == 0 ? now_ : station.calendar.place(now_, *time, item.operation->no_pause).from;
  wake_at(opens);
  return opens == now_;
}

std::vector<Waiting> Floor::waiting() {
  std::vector<Waiting> items;
  for (const auto& [id, order] : plant().orders) {
    const auto& operations = order.spec.routing.operations;
    const auto in_setup = [](const auto& entry) { return entry.second.phase == Phase::kSetup; };
    if (!order.spec.routing.parallel && std::any_of(order.progress.begin(), order.progress.end(), in_setup)) continue;
    for (int index = 0; index < std::ssize(operations); ++index) {
      if (order.progress_of(operations[index]).phase != Phase::kQueued) continue;
      const Moment ready = ready_at(order, index);
      wake_at(ready);
      if (ready <= now_) items.push_back({&order, &operations[index], ready});
    }
  }
  return items;
}

void Floor::follow(const Schedule& schedule) {
  std::set<std::string_view> machines_met;
  std::set<std::string_view> workpieces_met;
  for (const Row& row : schedule.rows) {
    const auto order = plant().orders.find(row.order);
    if (order == plant().orders.end() || !stations_.contains(row.machine)) continue;
    const Routing& routing = order->second.spec.routing;
    const int index = find_operation(routing, row.operation).value_or(0);
    const Phase phase = order->second.progress_of(routing.operations[index]).phase;
    if (phase >= Phase::kRunning) continue;
    const bool workpiece_next = workpieces_met.insert(row.order).second || routing.parallel;
    const bool queues = !plant().machines.at(row.machine).spec.unlimited;
    if ((queues && !machines_met.insert(row.machine).second) || phase == Phase::kSetup) continue;

    Station& station = stations_.at(row.machine);
    if (queues && !station.activities.empty() && station.activities[0].stage == Stage::kSetUp) {
      // The plan has had to put other work before what the machine is set up for.
      const Row* own = nullptr;
      for (const Row& other : schedule.rows) {
        if (other.order == station.activities[0].order && other.operation == station.activities[0].operation)
          own = &other;
      }
      if (own != nullptr && own->state != RowState::kSetup) continue;
      report(EventType::kOperationAbort, row.machine, station.activities[0]);
      station.activities.clear();
    }
    if (station.down || (queues && !station.activities.empty())) continue;
    const Moment ready = workpiece_next ? ready_at(order->second, index) : kEndOfTime;
    const bool at_hand = ready <= now_ && can_take(row.machine, {&order->second, &routing.operations[index], ready});
    const MachineState& machine = plant().machines.at(row.machine);
    const bool needs_setup =
        row.end > row.start &&
        machine.spec.setup_time(machine.family, order->second.spec.family_of(routing.operations[index])) > 0;
    if (at_hand || (needs_setup && row.setup_start <= now_)) {
      assign(row.machine, row.order, row.operation);
    } else {
      wake_at(std::min(ready, needs_setup ? row.setup_start : kEndOfTime));
    }
  }
}

Moment Floor::next_moment() const {
  Moment next = wake_;
  if (next_arrival_ < scenario_.arrivals.size()) next = std::min(next, start_ + scenario_.arrivals[next_arrival_].at);
  if (next_breakdown_ < scenario_.breakdowns.size())
    next = std::min(next, start_ + scenario_.breakdowns[next_breakdown_].span.from);
  if (!repairs_.empty()) next = std::min(next, repairs_.begin()->first);
  for (const auto& [id, station] : stations_) {
    for (const Activity& activity : station.activities) {
      if (!station.down && activity.left > 0)
        next = std::min(next, station.calendar.after_working(activity.since, activity.left));
    }
  }
  return next;
}

Realised Floor::realised() const {
  Realised result = realised_;
  double sum = 0;
  double sum_of_squares = 0;
  for (const auto& [id, station] : stations_) {
    const Time open = station.calendar.open_time({start_, start_ + scenario_.arrivals.back().at});
    if (open == 0 || plant().machines.at(id).spec.unlimited) continue;
    const double share = static_cast<double>(station.busy) / static_cast<double>(open);
    sum += share;
    sum_of_squares += share * share;
  }
  result.load = sum > 0 ? sum_of_squares / sum : 0;
  return result;
}

}  // namespace batsched
