#include "scheduler/timing/lane_schedule.h"

#include <tuple>

namespace batsched {

LaneSchedule::LaneSchedule(const Crews& crews)
    : crews_(crews),
      spots_(crews.lanes.size()),
      claimed_(crews.lanes.size()),
      has_calendars_(std::any_of(crews.lanes.begin(), crews.lanes.end(),
                                 [](const Lane& lane) { return lane.calendar != nullptr; })) {
  clear();
}

void LaneSchedule::clear() {
  for (std::size_t lane = 0; lane < spots_.size(); ++lane) {
    spots_[lane].assign(1, {-kNever, crews_.lanes[lane].free_from, kNone});
    claimed_[lane] = crews_.lanes[lane].claimed_by != kNone ? 1 : 0;
    for (const Interval& booked : crews_.lanes[lane].booked) {
      const Time from = std::max(booked.from, spots_[lane].back().to);
      if (from < booked.to) spots_[lane].push_back({from, booked.to, kNone});
    }
  }
  journal_.clear();
}

/// Plans are built from early to late, so the answer is mostly near the end.
inline std::size_t LaneSchedule::first_after(int lane, Time time) const {
  constexpr std::size_t kNear = 8;
  const std::vector<Spot>& spots = spots_[lane];
  std::size_t index = spots.size();
  if (index > kNear && spots[index - kNear].to > time) {
    return std::partition_point(spots.begin(), spots.end(), [&](const Spot& at) { return at.to <= time; }) -
           spots.begin();
  }
  while (index > 0 && spots[index - 1].to > time) --index;
  return index;
}

inline const LaneSchedule::Spot* LaneSchedule::in_the_way(int lane, Interval interval) const {
  const std::vector<Spot>& spots = spots_[lane];
  if (spots.back().to <= interval.from || interval.to <= interval.from) return nullptr;
  const Spot& next = spots[first_after(lane, interval.from)];
  return next.from < interval.to ? &next : nullptr;
}

/// The start of `slot` if the lane is free for it, else that of the next gap that is no shorter than `work`.
/// It looks no further than `enough`, nor deep into a long row of bookings, where gaps are seldom long enough.
inline Time LaneSchedule::room_on(int lane, Interval slot, Time work, Time enough) const {
  constexpr int kSpotsSeen = 12;
  const Spot* other = in_the_way(lane, slot);
  if (other == nullptr) return slot.from;
  const Spot* last = &spots_[lane].back();
  const Spot* skip = enough != kNever && last - other > 2 * kSpotsSeen ? other + kSpotsSeen : nullptr;
  while (other != last && other[1].from < other->to + work && other->to <= enough)
    other = other == skip ? last - kSpotsSeen : other + 1;
  return other->to;
}

bool LaneSchedule::is_free(int lane, Interval interval) const { return in_the_way(lane, interval) == nullptr; }

const JointCalendar& LaneSchedule::calendar_of(const Calendar* machine, std::span<const Reservation> reservations,
                                               During phase) const {
  calendar_.reset(machine);
  if (!has_calendars_) return calendar_;
  for (const Reservation& reservation : reservations) {
    if (overlap(reservation.during, phase)) calendar_.add(crews_.lanes[reservation.lane].calendar.get());
  }
  return calendar_;
}

inline Interval LaneSchedule::first_gap(std::span<const Reservation> reservations, During phase,
                                        const JointCalendar& calendar, Time from, Time work, bool unbroken) const {
  for (;;) {
    const Interval slot = run_from(&calendar, from, work, unbroken);
    from = slot.from;
    for (const Reservation& reservation : reservations) {
      if (overlap(reservation.during, phase))
        from = room_on(reservation.lane, {from, std::max(slot.to, from + work)}, work);
    }
    if (from == slot.from) return slot;
  }
}

/// Of the lanes that end it equally soon, it takes the one that is least missed, and then leaves the shortest gap.
int LaneSchedule::best_lane(const Request& request, const Requirement& requirement,
                            std::span<const Reservation> reservations, Time from, Time work) const {
  const During phase = requirement.during == During::kSetup ? During::kSetup : During::kWork;
  constexpr int kFreeLanesCompared = 12;
  const bool unbroken = request.no_pause && requirement.during == During::kWork;
  const Interval soonest = run_from(&calendar_of(request.calendar, reservations, phase), from, work, unbroken);
  const std::vector<int>& pool = crews_.pools[requirement.pool].lanes;
  int best = kNone;
  std::tuple<Time, int, Time> least{4 * kNever, 0, 0};
  // In a large pool each task begins elsewhere, or all would look at the same busy lanes first.
  std::size_t index = pool.size() > 2 * kFreeLanesCompared ? request.task * std::size_t{7919} % pool.size() : 0;
  for (int left = static_cast<int>(pool.size()), free = 0; left > 0 && free < kFreeLanesCompared; --left) {
    const int lane = pool[index];
    index = index + 1 < pool.size() ? index + 1 : 0;
    const Lane& spec = crews_.lanes[lane];
    if (clashes(reservations, lane, requirement.during)) continue;
    const Reservation reservation{lane, requirement.during};
    const Time room = room_on(lane, soonest, work, std::get<0>(least) - work);
    Interval slot = room == soonest.from ? soonest : Interval{room, room + work};
    if (slot.to > std::get<0>(least)) continue;
    const bool is_closed = spec.calendar != nullptr && spec.calendar->next_closed(slot.from)->from < slot.to;
    if (is_closed || (room != soonest.from && (has_calendars_ || request.calendar != nullptr))) {
      calendar_of(request.calendar, reservations, phase);
      calendar_.add(spec.calendar.get());
      slot = first_gap({&reservation, 1}, phase, calendar_, room, work, unbroken);
    }
    free += slot.to == soonest.to && pool.size() > 2 * kFreeLanesCompared ? 1 : 0;
    const Time end = slot.to + (is_claimed(lane, request.task) ? kNever : 0);
    if (end > std::get<0>(least)) continue;
    const std::size_t next = first_after(lane, slot.from);
    const std::tuple rank{end, spec.kind, next == 0 ? 0 : -spots_[lane][next - 1].to};
    if (rank >= least) continue;
    least = rank;
    best = lane;
  }
  return best;
}

/// No schedule names its benches, so a repair must find the one that is free when all else is.
int LaneSchedule::free_bench(Request request, const Requirement& requirement,
                             std::span<const Reservation> reservations) const {
  for (;;) {
    const Interval work = fit(request, reservations).work;
    const int bench = best_lane(request, requirement, reservations, work.from, request.work);
    request.supply.first = room_on(bench, work, request.work);
    if (request.supply.first == work.from || work.to >= crews_.horizon) return bench;
  }
}

bool LaneSchedule::choose(const Request& request, const ResourceSet& resource_set, const LaneChoice& hinted,
                          bool own_only, LaneChoice& chosen, std::vector<Reservation>& reservations) const {
  Time setup_from = request.free;
  // Which calendars count is not known until the lanes are.
  Time work_from = std::max(ready_for<Calendar>(request.supply, nullptr, request.work, request.for_transfer),
                            ready_after_setup<Calendar>(nullptr, request.free, request.setup));
  for (const int turn : resource_set.turns) {
    const Requirement& requirement = resource_set.requirements[turn];
    if ((own_only && requirement.of_machine) || (requirement.during == During::kSetup && request.setup == 0)) continue;
    const std::vector<int>& pool = crews_.pools[requirement.pool].lanes;
    int lane = pool.size() == 1 ? pool[0] : hinted[turn];
    if (lane != kNone && clashes(reservations, lane, requirement.during)) lane = kNone;
    if (pool.size() > 1 && lane == kNone && !reservations.empty() && crews_.lanes[pool[0]].resource == kNone)
      lane = free_bench(request, requirement, reservations);
    const Time setup = requirement.during == During::kWork ? 0 : request.setup;
    const Time from = requirement.during == During::kSetup ? setup_from : work_from - setup;
    const Time length = setup + (requirement.during == During::kSetup ? 0 : request.work);
    if (lane == kNone) lane = best_lane(request, requirement, reservations, from, length);
    if (lane == kNone) return false;
    chosen[turn] = static_cast<std::int16_t>(lane);
    reservations.push_back({lane, requirement.during});
    if (turn == resource_set.turns.back()) break;
    // The requirements that follow need not be there before this one is.
    const Time begins = room_on(lane, {from, from + length}, length);
    if (requirement.during != During::kWork && begins > from) setup_from = std::max(setup_from, begins);
    work_from = std::max(work_from, begins + setup);
  }
  return true;
}

Interval LaneSchedule::latest_setup(const Request& request, std::span<const Reservation> reservations, const Fit& fit,
                                    Time by) const {
  const JointCalendar& calendar = calendar_of(request.calendar, reservations, During::kSetup);
  for (Time from = std::min(by, start_to_end_by(&calendar, fit.work.from, request.setup)); from > fit.setup.from;) {
    const Interval slot = run_from(&calendar, from, request.setup);
    Time end = slot.to;
    for (const Reservation& reservation : reservations) {
      if (!overlap(reservation.during, During::kSetup)) continue;
      if (const Spot* other = in_the_way(reservation.lane, slot)) end = std::min(end, other->from);
    }
    if (end == slot.to) return slot;
    from = start_to_end_by(&calendar, end, request.setup);
  }
  return fit.setup;
}

Fit LaneSchedule::fit(const Request& request, std::span<const Reservation> reservations) const {
  // A tool that stays on the machine should not wait there for the workpiece.
  const bool keeps_any = request.setup > 0 &&
                         std::any_of(reservations.begin(), reservations.end(),
                                     [](const Reservation& reservation) { return reservation.during == During::kAll; });
  const Time setup_by = request.setup_by != kNone ? request.setup_by : keeps_any ? kNever : 0;
  for (Time free = request.free;;) {
    Fit fit{{free, free}, {}};
    if (request.setup > 0)
      fit.setup = first_gap(reservations, During::kSetup, calendar_of(request.calendar, reservations, During::kSetup),
                            free, request.setup, false);
    const JointCalendar& working = calendar_of(request.calendar, reservations, During::kWork);
    const Time ready = std::max(fit.setup.to, ready_for(request.supply, &working, request.work, request.for_transfer));
    fit.work = first_gap(reservations, During::kWork, working, ready, request.work, request.no_pause);
    if (request.setup == 0) return {{fit.work.from, fit.work.from}, fit.work};
    if (setup_by > fit.setup.from) fit.setup = latest_setup(request, reservations, fit, setup_by);

    const Time tried = free;
    for (const Reservation& reservation : reservations) {
      if (reservation.during != During::kAll) continue;
      if (const Spot* other = in_the_way(reservation.lane, {fit.setup.to, fit.work.from}))
        free = std::max(free, other->to);
    }
    if (free == tried) return fit;
  }
}

void LaneSchedule::take(int lane, Interval interval, int task) {
  if (interval.to <= interval.from) return;
  const auto index = static_cast<int>(first_after(lane, interval.from));
  const Spot spot{interval.from, interval.to, task};
  std::vector<Spot>& spots = spots_[lane];
  spots.insert(spots.begin() + index, spot);
  journal_.push_back({spot, lane, index, true});
}

void LaneSchedule::release(int lane, Time from, int task) {
  std::vector<Spot>& spots = spots_[lane];
  const auto index = static_cast<int>(first_after(lane, from));
  if (index == std::ssize(spots) || spots[index].task != task || spots[index].from != from) return;
  journal_.push_back({spots[index], lane, index, false});
  spots.erase(spots.begin() + index);
}

void LaneSchedule::set_claims(int task, bool hold) {
  for (std::size_t lane = 0; lane < claimed_.size(); ++lane) {
    if (crews_.lanes[lane].claimed_by == task) claimed_[lane] = hold ? 1 : 0;
  }
}

void LaneSchedule::roll_back(std::size_t mark) {
  for (; journal_.size() > mark; journal_.pop_back()) {
    const Change& change = journal_.back();
    std::vector<Spot>& spots = spots_[change.lane];
    change.taken ? spots.erase(spots.begin() + change.index) : spots.insert(spots.begin() + change.index, change.spot);
  }
}

}  // namespace batsched
