#include "scheduler/model/routing.h"
#include "scheduler/timing/timetable.h"

// The part of Timetable for lanes, ovens and transfers.
namespace batsched {

void Timetable::expect(int task, int option, const PlacementHint& hint) {
  if (hint.setup_by < 0 || hint.setup_end <= hint.setup_by) return;
  const std::span<const Requirement> requirements = problem_.requirements(task, option);
  for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
    if (requirements[requirement].during == During::kSetup && hint.lanes[requirement] != kNone)
      expected_.push_back({{hint.setup_by, hint.setup_end}, task, hint.lanes[requirement]});
  }
}

void Timetable::expect(const Plan& plan) {
  for (int task = 0; task < std::ssize(plan.hints); ++task) expect(task, plan.option[task], plan.hints[task]);
}

void Timetable::expect_frozen() {
  for (const auto [task, option] : problem_.frozen) expect(task, option, problem_.frozen_hint(task));
}

/// Takes the lanes for the setups that are expected before this task's start, and gives back those of its own.
void Timetable::spare_expected(int task, int option, const PlacementHint& hint) {
  if (size_ == 0) {
    std::sort(expected_.begin(), expected_.end(), [](const Expected& a, const Expected& b) {
      return std::tie(a.setup, a.task, a.lane) < std::tie(b.setup, b.task, b.lane);
    });
  }
  for (; next_expected_ < expected_.size() && expected_[next_expected_].setup.from < hint.start; ++next_expected_) {
    const Expected& next = expected_[next_expected_];
    if (turn_[next.task] == kNone && lanes_.is_free(next.lane, next.setup))
      lanes_.take(next.lane, next.setup, next.task);
  }
  // The members of a batch expect the same setup, and any of them may have been given the place.
  const std::span<const Requirement> requirements = problem_.requirements(task, option);
  auto own = std::partition_point(expected_.begin(), expected_.end(),
                                  [&](const Expected& at) { return at.setup.from < hint.setup_by; });
  for (; own != expected_.end() && own->setup.from == hint.setup_by; ++own) {
    bool same_lane = false;
    for (std::size_t index = 0; index < requirements.size(); ++index)
      same_lane |= hint.lanes[index] == own->lane && requirements[index].during == During::kSetup;
    if (own->task == task || (same_lane && turn_[own->task] == kNone))
      lanes_.release(own->lane, own->setup.from, own->task);
  }
}

inline Request Timetable::request_for(int task, int option) const {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  Request request{.task = task,
                  .calendar = problem_.machines[choice.machine].calendar.get(),
                  .free = problem_.queues(choice) ? machines_[choice.machine].free : 0,
                  .supply = supply_of(task),
                  .setup = bookings_[task].setup,
                  .work = choice.duration,
                  .no_pause = spec.no_pause,
                  .for_transfer = spec.mode(option).for_transfer};
  if (needs_all_pieces(request.work, request.for_transfer))
    request.supply.first = std::max(request.supply.first, request.supply.last);
  return request;
}

void Timetable::place_crewed(int task, int option, const PlacementHint& hint) {
  Request request = request_for(task, option);
  request.setup_by = hint.setup_by;
  Booking& booking = bookings_[task];
  booking.lanes = kNoLanes;
  booking.joined = false;
  const Task& spec = problem_.tasks[task];
  const int machine = spec.options[option].machine;
  const bool in_oven = problem_.machines[machine].batch > 0 && request.work > 0;
  if (in_oven && hint.batching != Batching::kOpens && join_batch(task, option, hint, request)) return;

  const Fit fit = fit_alone(task, option, hint, request);
  take_reservations(task, fit);
  note_fit(task, fit, request.setup);
  if (in_oven) batches_[task] = {request, machines_[machine].setup_state, spec.load, task};
  if (spec.claims_lanes) lanes_.set_claims(task, false);
}

inline Fit Timetable::fit_alone(int task, int option, const PlacementHint& hint, const Request& request) {
  const std::vector<Mode>& modes = problem_.tasks[task].modes;
  reservations_.clear();
  if (modes[option].resource_set == kNone) return lanes_.fit(request, reservations_);
  const ResourceSet& resource_set = problem_.crews.resource_sets[modes[option].resource_set];
  LaneChoice& lanes = bookings_[task].lanes;
  if (lanes_.choose(request, resource_set, hint.lanes, false, lanes, reservations_)) {
    const Fit fit = lanes_.fit(request, reservations_);
    if (fit.work.to <= problem_.crews.horizon) return fit;
  }
  reservations_.clear();
  lanes = kNoLanes;
  if (lanes_.choose(request, resource_set, resource_set.sure, false, lanes, reservations_))
    return lanes_.fit(request, reservations_);
  // It was to need no setup, since nobody can do one.
  reservations_.clear();
  lanes = kNoLanes;
  const Time never =
      std::max({request.free, request.supply.first, request.supply.last, limits::kHorizon}) + request.setup;
  return {{never - request.setup, never}, {never, never + request.work}};
}

inline void Timetable::note_fit(int task, const Fit& fit, Time setup) {
  Booking& booking = bookings_[task];
  const Task& spec = problem_.tasks[task];
  slots_[task] = fit.work;
  booking.setup = setup;
  booking.setup_slot = fit.setup;
  booking.first_made = fit.work.to;
  if (spec.modes[booking.option].after_transfer == 0) return;
  const Option& choice = spec.options[booking.option];
  const JointCalendar& hours =
      lanes_.calendar_of(problem_.machines[choice.machine].calendar.get(), reservations_, During::kWork);
  booking.first_made = made_by(&hours, fit.work, choice.duration, spec.modes[booking.option].after_transfer).first;
}

inline void Timetable::take_reservations(int opener, const Fit& fit) {
  for (const Reservation& reservation : reservations_)
    lanes_.take(reservation.lane, fit.held(reservation.during), opener);
}

void Timetable::release_reservations(int opener) {
  const Fit fit{bookings_[opener].setup_slot, slots_[opener]};
  for (const Reservation& reservation : reservations_)
    lanes_.release(reservation.lane, fit.held(reservation.during).from, opener);
}

void Timetable::gather_reservations(int last) {
  reservations_.clear();
  for (int member = last;; member = bookings_[member].previous) {
    const Booking& booking = bookings_[member];
    const std::span<const Requirement> requirements = problem_.requirements(member, booking.option);
    for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
      if (booking.lanes[requirement] != kNone && !(booking.joined && requirements[requirement].of_machine))
        reservations_.push_back({booking.lanes[requirement], requirements[requirement].during});
    }
    if (!booking.joined) return;
  }
}

/// Whether nothing has been placed that counts on the member's end, and the joiner does not.
bool Timetable::may_retime(int member, int joiner) const {
  const Task& spec = problem_.tasks[member];
  if (spec.frozen && !problem_.tasks[joiner].frozen) return false;
  if (!problem_.jobs[spec.job].parallel && (jobs_[spec.job].last != member || spec.job == problem_.tasks[joiner].job))
    return false;
  return std::none_of(spec.after.begin(), spec.after.end(),
                      [&](const Arc& arc) { return arc.task == joiner || turn_[arc.task] != kNone; });
}

bool Timetable::join_batch(int task, int option, const PlacementHint& hint, const Request& own) {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  const Workplace& oven = problem_.machines[choice.machine];
  const int last = machines_[choice.machine].last;
  if (last == kNone || problem_.tasks[last].setup_state.family != spec.setup_state.family) return false;
  Batch batch = batches_[last];
  if (!fits_a_batch(batch.load += spec.load, oven.batch)) return false;
  const Interval before = slots_[last];
  bool may_move = hint.batching == Batching::kJoins;
  for (int member = last; may_move; member = bookings_[member].previous) {
    may_move = may_retime(member, task);
    if (member == batch.opener) break;
  }
  Request& request = batch.request;
  const Time setup = oven.setup(batch.setup_state_before, spec.setup_state_on(choice));
  if (!may_move && (own.supply.first > before.from || own.work > request.work)) return false;
  const std::span<const Requirement> requirements = problem_.requirements(task, option);
  // Members of a batch with no setup have chosen no lanes for one.
  for (int member = last; setup > 0 && request.setup == 0; member = bookings_[member].previous) {
    if (!problem_.requirements(member, bookings_[member].option).empty()) return false;
    if (member == batch.opener) break;
  }
  request.task = task;
  request.supply.first = std::max(before.from, own.supply.first);
  request.setup = std::max(request.setup, setup);
  request.work = std::max(request.work, own.work);
  request.no_pause |= own.no_pause;

  const std::size_t mark = lanes_.mark();
  Booking& booking = bookings_[task];
  gather_reservations(last);
  release_reservations(batch.opener);
  const bool staffed =
      requirements.empty() || lanes_.choose(request, problem_.crews.resource_sets[spec.modes[option].resource_set],
                                            hint.lanes, true, booking.lanes, reservations_);
  const Fit fit = staffed ? lanes_.fit(request, reservations_) : Fit();
  if (!staffed || (fit.work != before && (!may_move || fit.work.to > problem_.crews.horizon))) {
    lanes_.roll_back(mark);
    booking.lanes = kNoLanes;
    return false;
  }
  // The machine's requirements come last in every resource set.
  const LaneChoice& shared = bookings_[batch.opener].lanes;
  std::size_t from = problem_.requirements(batch.opener, bookings_[batch.opener].option).size();
  for (std::size_t requirement = requirements.size(); requirement > 0 && requirements[requirement - 1].of_machine;
       --requirement)
    booking.lanes[requirement - 1] = shared[--from];
  take_reservations(batch.opener, fit);
  const bool changed = fit.work != before || fit.setup != bookings_[last].setup_slot;
  for (int member = last; changed; member = bookings_[member].previous) {
    retimed_.push_back({member, slots_[member], bookings_[member], jobs_[problem_.tasks[member].job]});
    account(member, -1);
    note_fit(member, fit, request.setup);
    enter(member);
    if (member == batch.opener) break;
  }
  booking.joined = true;
  note_fit(task, fit, request.setup);
  batches_[task] = batch;
  if (spec.claims_lanes) lanes_.set_claims(task, false);
  return true;
}

PlacementHint Timetable::hint_of(int task) const {
  const Booking& booking = bookings_[task];
  if (problem_.tasks[task].modes.empty()) return {.start = slots_[task].from, .batching = Batching::kOpens};
  return {booking.lanes, booking.setup > 0 ? booking.setup_slot.from : kNone, booking.setup_slot.to, slots_[task].from,
          booking.joined ? Batching::kJoins : Batching::kOpens};
}

std::vector<Interval> Timetable::pauses_of(const Calendar* machine, const Fit& fit) const {
  std::vector<Interval> pauses;
  for (const auto& [phase, slot] : {std::pair{During::kSetup, fit.setup}, {During::kWork, fit.work}}) {
    if (slot.to > slot.from)
      pauses = joined(std::move(pauses), lanes_.calendar_of(nullptr, reservations_, phase).closed_within(slot));
  }
  return machine == nullptr || pauses.empty() ? pauses
                                              : without(pauses, machine->closed_within({fit.setup.from, fit.work.to}));
}

std::vector<std::vector<Interval>> Timetable::finish() {
  std::vector<std::vector<Interval>> pauses(problem_.size());
  const auto calendar_of = [&](int task) {
    return problem_.machines[problem_.tasks[task].options[bookings_[task].option].machine].calendar.get();
  };
  std::vector<int> lasts;  // of batches, where a lone task counts as one
  std::vector<bool> is_joined(problem_.size());
  std::vector<int> latest_first(size_);
  for (int task = 0; task < problem_.size(); ++task) {
    if (turn_[task] != kNone) latest_first[size_ - 1 - turn_[task]] = task;
  }
  for (const int task : latest_first) {
    if (problem_.tasks[task].modes.empty()) {
      const Calendar* calendar = calendar_of(task);
      const Time setup = bookings_[task].setup;
      bookings_[task].setup_slot = run_from(calendar, start_to_end_by(calendar, slots_[task].from, setup), setup);
    } else if (!is_joined[task]) {
      lasts.push_back(task);
    }
    if (bookings_[task].joined) is_joined[bookings_[task].previous] = true;
  }
  for (const Expected& unused : expected_) {
    if (turn_[unused.task] == kNone) lanes_.release(unused.lane, unused.setup.from, unused.task);
  }
  std::stable_sort(lasts.begin(), lasts.end(),
                   [&](int a, int b) { return bookings_[a].setup_slot.from > bookings_[b].setup_slot.from; });
  for (const int last : lasts) {
    const Booking& booking = bookings_[last];
    const int opener = booking.joined ? batches_[last].opener : last;
    const Calendar* calendar = calendar_of(last);
    Fit fit{booking.setup_slot, slots_[last]};
    gather_reservations(last);
    if (booking.setup > 0) {
      lanes_.forget_changes();
      release_reservations(opener);
      fit.setup = lanes_.latest_setup({.calendar = calendar, .setup = booking.setup}, reservations_, fit, kNever);
      take_reservations(opener, fit);
    }
    for (int member = last;; member = bookings_[member].previous) {
      bookings_[member].setup_slot = fit.setup;
      pauses[member] = pauses_of(calendar, fit);
      if (member == opener) break;
    }
  }
  return pauses;
}

}  // namespace batsched
