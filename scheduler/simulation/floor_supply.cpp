#include <cmath>

#include "scheduler/model/pieces.h"
#include "scheduler/simulation/floor.h"
#include "scheduler/timing/rule.h"

namespace batsched {

Moment Floor::done_at(const OrderState& order, int index, bool first_transfer) const {
  const Operation& operation = order.spec.routing.operations[index];
  const Progress& progress = order.progress_of(operation);
  if (progress.phase < Phase::kRunning) return kEndOfTime;
  const Time after = first_transfer ? time_after_transfer(order, operation,
                                                          {plant().machines.at(progress.machine).spec, progress.holds})
                                    : 0;
  if (progress.end) return std::max(progress.start.value_or(kLongAgo), *progress.end - after);
  const Station& station = stations_.at(progress.machine);
  for (const Activity& activity : station.activities) {
    for (const Member& member : activity.members) {
      if (member.order != order.spec.id || member.index != index || is_stopped(station, activity)) continue;
      const double pace = static_cast<double>(activity.whole) /
                          static_cast<double>(std::max<Time>(1, planned_time(progress.machine, member)));
      const Time rest = std::llround(pace * static_cast<double>(after));
      if (rest == 0 && first_transfer) return kEndOfTime;
      if (activity.left > rest) return activity.calendar->after_working(activity.since, activity.left - rest);
      return std::max(progress.start.value_or(kLongAgo),
                      activity.calendar->before_working(activity.since, rest - activity.left));
    }
  }
  return kEndOfTime;
}

Moment Floor::expected_end(const std::string& machine, const Activity& activity) const {
  if (activity.stage == Stage::kSetUp || is_stopped(stations_.at(machine), activity)) return kEndOfTime;
  Time planned = 0;
  for (const Member& member : activity.members) planned = std::max(planned, planned_time(machine, member));
  Time left =
      activity.stage == Stage::kSettingUp ? activity.left + planned : planned - (activity.whole - activity.left);
  // Work that has overrun is given a tenth more, each time that runs out.
  if (const Time tenth = planned / 10 + 1; left <= 0) left = tenth + left % tenth;
  return activity.calendar->after_working(activity.since, left);
}

Moment Floor::expected_end(const OrderState& order, int index) const {
  const Progress& progress = order.progress_of(order.spec.routing.operations[index]);
  if (progress.phase != Phase::kRunning) return kEndOfTime;
  const auto is_it = [&](const Member& member) { return member.order == order.spec.id && member.index == index; };
  for (const Activity& activity : stations_.at(progress.machine).activities) {
    if (std::ranges::any_of(activity.members, is_it)) return expected_end(progress.machine, activity);
  }
  return kEndOfTime;
}

Moment Floor::expected_free(const std::string& machine) const {
  const std::vector<Activity>& activities = stations_.at(machine).activities;
  const bool tells = activities.size() == 1 && plant().machines.at(machine).spec.has_queue();
  return tells ? expected_end(machine, activities[0]) : kEndOfTime;
}

Moment Floor::ready_at(const OrderState& order, int index, Sight sight) const {
  const Routing& routing = order.spec.routing;
  const auto free_after = [&](const Operation& other) {
    const Progress& progress = order.progress_of(other);
    if (progress.end) return wait_of(other).after(*progress.end);
    if (sight == Sight::kKnown) return kEndOfTime;
    return std::min(kEndOfTime,
                    wait_of(other).after(expected_end(order, static_cast<int>(&other - routing.operations.data()))));
  };
  Moment ready = order.arrived_at;
  for (const int before : order.precedence.before[index]) {
    const Operation& feeder = routing.operations[before];
    const bool in_batches = transfers_to(routing, order.precedence, before, index);
    ready = std::max(ready, in_batches ? std::min(kEndOfTime, wait_of(feeder).after(done_at(order, before, true)))
                                       : free_after(feeder));
  }
  if (routing.parallel || ready == kEndOfTime) return ready;
  for (int other = 0; other < std::ssize(routing.operations); ++other) {
    if (order.progress_of(routing.operations[other]).phase >= Phase::kRunning &&
        !flows_to(routing, order.precedence, other, index))
      ready = std::max(ready, free_after(routing.operations[other]));
  }
  return ready;
}

Moment Floor::start_by_supply(const std::string& machine, const Member& member) const {
  const OrderState& order = plant().orders.at(member.order);
  const Routing& routing = order.spec.routing;
  Moment start = kLongAgo;
  for (const int before : order.precedence.before[member.index]) {
    if (!transfers_to(routing, order.precedence, before, member.index)) continue;
    const Operation& feeder = routing.operations[before];
    const Time ahead = planned_time(machine, member) -
                       time_for_transfer(order, routing.operations[member.index],
                                         {plant().machines.at(machine).spec, member.holds}, feeder.transfer);
    const Moment done = ahead > 0 || order.progress_of(feeder).end ? done_at(order, before, false) : kEndOfTime;
    start = std::max(start, done == kEndOfTime ? done : wait_of(feeder).after(done) - ahead);
  }
  return start;
}

Moment Floor::end_by_supply(const std::string& machine, const Member& member) const {
  const OrderState& order = plant().orders.at(member.order);
  const Routing& routing = order.spec.routing;
  Moment end = kLongAgo;
  for (const int before : order.precedence.before[member.index]) {
    if (!transfers_to(routing, order.precedence, before, member.index)) continue;
    const Operation& feeder = routing.operations[before];
    const std::optional<Moment> fed = order.progress_of(feeder).end;
    if (!fed) return kEndOfTime;
    const Moment last_come = wait_of(feeder).after(*fed);
    if (last_come <= order.progress_of(routing.operations[member.index]).start) continue;
    const Time last = time_for_transfer(order, routing.operations[member.index],
                                        {plant().machines.at(machine).spec, member.holds}, feeder.transfer);
    end = std::max(end, stations_.at(machine).calendar->after_working(last_come, real_time(machine, member, last)));
  }
  return end;
}

}  // namespace batsched
