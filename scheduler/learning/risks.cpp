#include "scheduler/learning/risks.h"

#include <cmath>

#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

constexpr Time kStopsRemembered = 90 * kDay;

/// The later of two delays, roughly.
Normal worse_of(Normal one, Normal other) {
  return one.mean + std::sqrt(one.variance) >= other.mean + std::sqrt(other.variance) ? one : other;
}

Time work_left(const Row& row, Moment now) { return std::min(std::max<Time>(0, row.end - now), row.work); }

/// Beyond its planned time.
Normal overrun_of(const Plant& plant, const TimeEstimates& estimates, const Row& row, Moment now) {
  const auto found = plant.orders.find(row.order);
  if (found == plant.orders.end()) return {};
  const OrderState& order = found->second;
  const auto index = find_operation(order.spec.routing, row.operation);
  const MachineState* machine = plant.machine(row.machine);
  if (!index || machine == nullptr) return {};
  const Operation& operation = order.spec.routing.operations[*index];
  const Expectation expected = estimates.expect(plant, order.spec, operation, machine->spec);
  const auto planned = static_cast<double>(work_left(row, now));
  const double real = planned * expected.factor / order.factor_of(operation, row.machine);
  return {real - planned, real * real * std::expm1(expected.variance)};
}

/// The time lost to breakdowns in each millisecond of open time.
Normal stops_of(const Availability& availability, const WallCalendar& calendar, Period seen) {
  Normal stops;
  const auto open = static_cast<double>(std::max(kDay, calendar.open_time(seen)));
  for (const Period& outage : availability.outages) {
    if (outage.to <= seen.from) continue;
    const auto length = static_cast<double>(calendar.open_time({std::max(outage.from, seen.from), outage.to}));
    stops = stops + Normal{length / open, length * length / open};
  }
  return stops;
}

/// Of the row's machine and of what it holds.
Normal stops_of(const Plant& plant, const TimeEstimates& estimates, const Row& row, Moment now) {
  std::vector<const Availability*> means{plant.machine(row.machine)};
  for (const Hold& hold : row.holds) means.push_back(plant.resource(hold.resource));
  std::erase_if(
      means, [](const Availability* availability) { return availability == nullptr || availability->outages.empty(); });
  const auto estimate = estimates.machines().find(row.machine);
  Normal stops;
  for (const Availability* availability : means) {
    Moment since = availability->outages.front().from;
    // A full list has lost its older entries.
    if (estimate != estimates.machines().end() && availability->outages.size() < kFewestOutagesKept)
      since = std::min(since, estimate->second.seen_since);
    const Period seen{std::clamp(since, now - kStopsRemembered, now), now};
    stops = stops + stops_of(*availability, Workstation{row.machine, row.holds}.calendar(plant, seen), seen);
  }
  return stops;
}

/// An order's way through a plan, with that of the orders that it waits for. Times are in milliseconds.
struct Way {
  std::vector<const Row*> rows;
  Normal overrun;
  double work = 0;
  double ahead = 0;    ///< Others' work before it on its machines.
  double backlog = 0;  ///< Others' work on them in all, as a mean.
};

Way way_of(const Plant& plant, const TimeEstimates& estimates, const Schedule& schedule, const Order& order) {
  struct Queue {
    double share = 0;  ///< Of others' time, what the order has to wait for.
    double work = 0;   ///< Since the order's last row there.
    Normal overrun;
  };
  const auto is_own = [&](const Row& row) {
    return row.order == order.id || std::ranges::find(order.after_orders, row.order) != order.after_orders.end();
  };
  Way way;
  std::map<std::string_view, Queue> queues;
  for (const Row& row : schedule.rows) {
    const MachineState* machine = is_own(row) ? plant.machine(row.machine) : nullptr;
    if (machine == nullptr) continue;
    way.rows.push_back(&row);
    queues[row.machine].share = machine->spec.unlimited ? 0 : 1.0 / machine->spec.capacity;
  }
  for (const Row& row : schedule.rows) {
    const auto found = queues.find(row.machine);
    if (found == queues.end()) continue;
    Queue& queue = found->second;
    const auto work = static_cast<double>(work_left(row, schedule.now) + row.setup);
    const Normal overrun = &row <= way.rows.back() ? overrun_of(plant, estimates, row, schedule.now) : Normal();
    if (is_own(row)) {
      way.overrun = worse_of(way.overrun, queue.overrun) + overrun;
      way.work += work;
      way.ahead += std::exchange(queue.work, 0);
    } else {
      queue.work += queue.share * work;
      way.backlog += queue.share * work / static_cast<double>(queues.size());
    }
    queue.overrun = queue.overrun + Normal{queue.share * overrun.mean, queue.share * queue.share * overrun.variance};
  }
  return way;
}

double exposure_of(const Way& way, double wait, double slack, double spread) {
  constexpr double kOfWait = 0.3;
  constexpr double kOfSpread = 0.3;
  constexpr double kOfSlack = 0.3;
  constexpr double kOfSlackInBacklog = 0.5;
  // However far off its date is, it is not put off for ever.
  const double lead = way.work + wait;
  const double usable = std::clamp(slack, 0.0, 4 * (lead + way.backlog));
  return kOfWait * wait + kOfSpread * spread + kOfSlack * std::min(usable, 2 * lead) +
         kOfSlackInBacklog * std::sqrt(usable * way.backlog);
}

}  // namespace

WallCalendar Workstation::calendar(const Plant& plant, Period window) const {
  WorkingHours hours(plant.zone, window);
  std::vector<Period> closed;
  if (const MachineState* state = plant.machine(machine)) closed = hours.closed(state->spec);
  for (const Hold& hold : holds) {
    const ResourceState* resource = plant.resource(hold.resource);
    if (resource != nullptr && hold.during != During::kSetup) closed = joined(closed, hours.closed(resource->spec, 0));
  }
  return WallCalendar(std::move(closed));
}

Risks risks_of(const Plant& plant, const TimeEstimates& estimates, const Schedule& schedule, const Order& order,
               Moment end) {
  constexpr Time kFurthestDate = 60 * kDay;
  const Moment now = schedule.now;
  const Moment due = std::min(end + kFurthestDate, order.due.value_or(order.rush ? now : kEndOfTime));
  const Period window{now, std::max(end, due) + 7 * kDay};
  const Way way = way_of(plant, estimates, schedule, order);
  Risks risks;
  WallCalendar clock;
  for (const Row* row : way.rows) {
    Workstation station{row->machine, row->holds};
    WallCalendar calendar = station.calendar(plant, window);
    if (calendar.open_time(window) > clock.open_time(window)) continue;
    clock = std::move(calendar);
    risks.clock = std::move(station);
  }
  const double wait = std::clamp(static_cast<double>(clock.open_time({now, end})) - way.work, 0.0, way.ahead);

  Normal delay = way.overrun;
  for (const Row* row : way.rows) {
    const double exposed =
        static_cast<double>(work_left(*row, now) + row->setup) + wait / static_cast<double>(way.rows.size());
    const Normal rate = stops_of(plant, estimates, *row, now);
    delay = delay + Normal{rate.mean * exposed, rate.variance * exposed};
  }
  risks.delay = delay.mean;
  risks.spread = std::sqrt(delay.variance);
  risks.exposure =
      exposure_of(way, wait, static_cast<double>(clock.open_time({end, std::max(end, due)})), risks.spread);
  return risks;
}

}  // namespace batsched
