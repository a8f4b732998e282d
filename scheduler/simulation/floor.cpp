#include "scheduler/simulation/floor.h"

#include "scheduler/model/limits.h"
#include "scheduler/model/needs.h"

namespace batsched {

Floor::Floor(const Scenario& scenario, Moment start)
    : scenario_(scenario),
      start_(start),
      now_(start),
      shop_(Plant{scenario.zone}),
      crew_(scenario.zone, {start, start + std::min(limits::kHorizon, 366 * kDay + 4 * scenario.arrivals.back().at)}),
      reporter_(scenario.seed, scenario.sloppy) {
  shop_.configure(scenario.zone, {.learns = false});
  for (const Resource& resource : scenario.resources) {
    crew_.add(resource);
    report(event::Set<Resource>{resource});
  }
  for (const Machine& machine : scenario.machines) {
    crew_.add(machine);
    stations_[machine.id].calendar = &crew_.calendar(machine.id, {});
    report(event::Set<Machine>{machine});
  }
}

void Floor::report(EventBody body, const Activity* finished) {
  Event event{.body = std::move(body), .received = now_};
  shop_.apply(event);
  finished != nullptr ? reporter_.tell(std::move(event), finished->whole, *finished->calendar)
                      : reporter_.tell(std::move(event));
}

template <class Report>
void Floor::report_begin(const std::string& machine, const Activity& activity) {
  for (const Member& member : activity.members) {
    Report begin{{member.order, member.operation, machine}};
    for (const Hold& hold : member.holds) begin.resources.push_back(hold.resource);
    report(std::move(begin));
  }
}

void Floor::advance(Moment now) {
  now_ = now;
  wake_ = kEndOfTime;
  for (; next_arrival_ < scenario_.arrivals.size() && start_ + scenario_.arrivals[next_arrival_].at <= now;
       ++next_arrival_) {
    Order order = scenario_.arrivals[next_arrival_].order;
    order.due = start_ + (order.due.value_or(kEpoch) - kEpoch);
    report(event::SetOrder{std::move(order)});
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
    repairs_.emplace(start_ + breakdown.span.to, &breakdown);
    if (breakdown.of_resource) {
      crew_.set_down(breakdown.id, true);
      report(event::Down<Resource>{breakdown.id, start_ + breakdown.estimate});
    } else {
      stations_.at(breakdown.id).down = true;
      report(event::Down<Machine>{breakdown.id, start_ + breakdown.estimate});
    }
  }
  for (; !repairs_.empty() && repairs_.begin()->first <= now_; repairs_.erase(repairs_.begin())) {
    const Scenario::Breakdown& breakdown = *repairs_.begin()->second;
    if (breakdown.of_resource) {
      crew_.set_down(breakdown.id, false);
      report(event::Up<Resource>{breakdown.id});
      for (auto& [id, station] : stations_) run(id, station);
    } else {
      stations_.at(breakdown.id).down = false;
      report(event::Up<Machine>{breakdown.id});
      run(breakdown.id, stations_.at(breakdown.id));
    }
  }
}

void Floor::spend(Station& station, Activity& activity) {
  const Time spent =
      is_stopped(station, activity) ? 0 : std::min(activity.left, activity.calendar->open_time({activity.since, now_}));
  const Moment last_arrival = start_ + scenario_.arrivals.back().at;
  const Time counted = std::min(spent, activity.calendar->open_time({activity.since, std::min(now_, last_arrival)}));
  station.busy += activity.fill * static_cast<double>(counted);
  crew_.add_busy(activity.holds, counted);
  if (activity.stage == Stage::kSettingUp) realised_.setup_time += static_cast<double>(spent);
  activity.left -= spent;
  activity.since = now_;
}

void Floor::run(const std::string& machine, Station& station) {
  for (auto activity = station.activities.begin(); activity != station.activities.end();) {
    spend(station, *activity);
    bool ends = activity->left == 0 && !is_stopped(station, *activity);
    if (ends && activity->stage == Stage::kSettingUp) end_setup(machine, *activity);
    if (ends && activity->stage == Stage::kSetUp) ends = try_start(machine, *activity) && activity->left == 0;
    if (ends) {
      const Moment supplied = end_by_supply(machine, activity->members[0]);
      wake_at(supplied);
      ends = supplied <= now_;
    }
    if (!ends) {
      ++activity;
      continue;
    }
    crew_.release(activity->holds);
    for (const Member& member : activity->members) {
      report(event::Finish{{member.order, member.operation, machine}}, &*activity);
      note_finish(plant().orders.at(member.order));
    }
    activity = station.activities.erase(activity);
  }
}

void Floor::end_setup(const std::string& machine, Activity& activity) {
  activity.stage = Stage::kSetUp;
  if (activity.holds.empty()) return;
  const auto for_setup = [](const Hold& hold) { return hold.during == During::kSetup; };
  crew_.release(activity.holds);
  std::erase_if(activity.holds, for_setup);
  crew_.take(activity.holds, true);
  for (Member& member : activity.members) std::erase_if(member.holds, for_setup);
  activity.calendar = &crew_.calendar(machine, activity.holds);
}

Time Floor::planned_time(const std::string& machine, const Member& member) const {
  const Order& order = plant().orders.at(member.order).spec;
  return pace_on(order, order.routing.operations[member.index], plant().machines.at(machine).spec, member.holds)
      .time_for(order.quantity);
}

Time Floor::real_time(const std::string& machine, const Member& member, Time planned) const {
  const Order& order = plant().orders.at(member.order).spec;
  return scenario_.real_time(order, order.routing.operations[member.index], machine, now_ - start_, planned);
}

/// Finds, but does not take, what the phase needs and the activity lacks.
bool Floor::staff(const std::string& machine, Activity& activity, During phase, Time stretch) {
  const Machine& spec = plant().machines.at(machine).spec;
  const bool keeps = !activity.holds.empty();
  FloorCrew::Search search{machine, {}, activity.planned ? &*activity.planned : nullptr, stretch};
  std::vector<int> owners;  // By need: the member, or none for the machine.
  const auto add = [&](const Need& need, int owner) {
    if (!overlap(need.during, phase) || (keeps && need.during == During::kAll)) return;
    search.needs.push_back(need);
    owners.push_back(owner);
  };
  for (int member = 0; member < std::ssize(activity.members); ++member) {
    const Member& own = activity.members[member];
    const std::vector<Need> needs = needs_on(plant().orders.at(own.order).spec.routing.operations[own.index], spec);
    std::for_each(needs.begin(), needs.end() - std::ssize(spec.needs), [&](const Need& need) { add(need, member); });
  }
  for (const Need& need : spec.needs) add(need, -1);
  const std::size_t first = activity.holds.size();
  if (!crew_.find(plant(), search, now_, activity.holds, wake_)) return false;
  for (std::size_t need = 0; need < owners.size(); ++need) {
    for (int member = 0; member < std::ssize(activity.members); ++member) {
      if (owners[need] == member || owners[need] < 0)
        activity.members[member].holds.push_back(activity.holds[first + need]);
    }
  }
  activity.calendar = &crew_.calendar(machine, activity.holds);
  return true;
}

/// Changes only the activity, and only if it can start now.
bool Floor::staff_for_work(const std::string& machine, Activity& activity) {
  Moment ready = now_;
  Time stretch = 0;
  for (const Member& member : activity.members) {
    const OrderState& order = plant().orders.at(member.order);
    const Time planned = planned_time(machine, member);
    ready = std::max({ready, ready_at(order, member.index), start_by_supply(machine, member)});
    stretch = std::max(stretch, stretch_needed(planned, order.spec.routing.operations[member.index].no_pause));
  }
  if (ready <= now_) return activity.in_turn && staff(machine, activity, During::kWork, stretch);
  if (ready != kEndOfTime) wake_at(stretch > 0 ? activity.calendar->place(ready, stretch, true).from : ready);
  return false;
}

bool Floor::try_start(const std::string& machine, Activity& activity) {
  if (!staff_for_work(machine, activity)) return false;
  crew_.take(activity.holds, false);
  activity.stage = Stage::kWorking;
  for (const Member& member : activity.members)
    activity.left = std::max(activity.left, real_time(machine, member, planned_time(machine, member)));
  activity.whole = activity.left;
  report_begin<event::Start>(machine, activity);
  return true;
}

void Floor::note_finish(const OrderState& order) {
  if (!order.closed()) return;
  const Time tardiness = std::max<Time>(0, now_ - order.spec.due.value_or(now_));
  ends_[order.spec.id] = now_;
  ++realised_.finished;
  realised_.late += tardiness > 0 ? 1 : 0;
  realised_.weighted_tardiness += order.spec.weight * static_cast<double>(tardiness);
  realised_.flow_time += static_cast<double>(now_ - order.arrived_at) / static_cast<double>(scenario_.arrivals.size());
}

Floor::Activity Floor::activity_for(const std::string& machine, const std::vector<Waiting>& batch) const {
  const MachineState& state = plant().machines.at(machine);
  Activity activity{.since = now_, .calendar = stations_.at(machine).calendar};
  double load = 0;
  for (const auto& [order, operation, since] : batch) {
    activity.members.push_back(
        {order->spec.id, static_cast<int>(operation - order->spec.routing.operations.data()), operation->id});
    if (time_on(order->spec, *operation, state.spec) != 0)
      activity.left = std::max(activity.left, setup_needed(state, order->spec, *operation));
    load += load_of(order->spec, *operation, order->spec.quantity);
  }
  activity.fill = state.spec.is_oven() ? std::min(1.0, load / state.spec.batch) : 1.0 / state.spec.capacity;
  return activity;
}

bool Floor::has_room(const std::string& machine) const {
  const Station& station = stations_.at(machine);
  const Machine& spec = plant().machines.at(machine).spec;
  return !station.down && (spec.unlimited || std::ssize(station.activities) < spec.capacity);
}

bool Floor::can_begin(const std::string& machine, Activity activity) {
  if (activity.left == 0) return staff_for_work(machine, activity);
  for (const Member& member : activity.members) {
    const Operation& operation = plant().orders.at(member.order).spec.routing.operations[member.index];
    const Moment opens = activity.calendar->place(now_, planned_time(machine, member), operation.no_pause).from;
    wake_at(opens);
    const std::vector<Need> needs = needs_on(operation, plant().machines.at(machine).spec);
    if (opens > now_ ||
        !std::all_of(needs.begin(), needs.end(), [&](const Need& need) { return crew_.will_come(plant(), need); }))
      return false;
  }
  return staff(machine, activity, During::kSetup, 1);
}

bool Floor::can_take(const std::string& machine, const std::vector<Waiting>& batch) {
  const auto can_run = [&](const Waiting& item) {
    return time_on(item.order->spec, *item.operation, plant().machines.at(machine).spec).has_value();
  };
  return has_room(machine) && std::all_of(batch.begin(), batch.end(), can_run) &&
         can_begin(machine, activity_for(machine, batch));
}

void Floor::assign(const std::string& machine, const std::vector<Waiting>& batch) {
  begin(machine, activity_for(machine, batch));
}

/// It does nothing if the setup lacks what it needs.
void Floor::begin(const std::string& machine, Activity activity) {
  Station& station = stations_.at(machine);
  if (activity.left > 0) {
    if (!staff(machine, activity, During::kSetup, activity.planned && activity.planned->empty() ? 0 : 1)) return;
    crew_.take(activity.holds, true);
    report_begin<event::Setup>(machine, activity);
  }
  station.activities.push_back(std::move(activity));
  run(machine, station);
}

std::vector<Waiting> Floor::waiting() {
  std::vector<Waiting> items;
  std::vector<Phase> phases;
  for (const auto& [id, order] : plant().orders) {
    const auto& operations = order.spec.routing.operations;
    const auto in_setup = [](const auto& entry) { return entry.second.phase == Phase::kSetup; };
    if (!order.spec.routing.parallel && std::any_of(order.progress.begin(), order.progress.end(), in_setup)) continue;
    phases.clear();
    for (const Operation& operation : operations) phases.push_back(order.progress_of(operation).phase);
    for (int index = 0; index < std::ssize(operations); ++index) {
      if (phases[index] != Phase::kQueued || std::ranges::any_of(order.precedence.before[index], [&](int before) {
            return phases[before] < Phase::kRunning;
          }))
        continue;
      Moment ready = ready_at(order, index);
      wake_at(ready);
      if (ready == kEndOfTime) ready = std::max(now_ + 1, ready_at(order, index, Sight::kExpected));
      if (ready != kEndOfTime) items.push_back({&order, &operations[index], ready});
    }
  }
  return items;
}

Moment Floor::next_moment() const {
  Moment next = std::min(wake_, reporter_.next_report());
  if (next_arrival_ < scenario_.arrivals.size()) next = std::min(next, start_ + scenario_.arrivals[next_arrival_].at);
  if (next_breakdown_ < scenario_.breakdowns.size())
    next = std::min(next, start_ + scenario_.breakdowns[next_breakdown_].span.from);
  if (!repairs_.empty()) next = std::min(next, repairs_.begin()->first);
  for (const auto& [id, station] : stations_) {
    for (const Activity& activity : station.activities) {
      if (!is_stopped(station, activity) && activity.left > 0)
        next = std::min(next, activity.calendar->after_working(activity.since, activity.left));
    }
  }
  return next;
}

Realised Floor::realised() const {
  Realised result = realised_;
  double sum = 0;
  double sum_of_squares = 0;
  for (const auto& [id, station] : stations_) {
    const Time open = station.calendar->open_time({start_, start_ + scenario_.arrivals.back().at});
    if (open == 0 || plant().machines.at(id).spec.unlimited) continue;
    const double share = station.busy / static_cast<double>(open);
    sum += share;
    sum_of_squares += share * share;
  }
  result.load =
      std::max(sum > 0 ? sum_of_squares / sum : 0, crew_.highest_load({start_, start_ + scenario_.arrivals.back().at}));
  return result;
}

}  // namespace batsched
