#include "scheduler/timing/timetable.h"

#include "scheduler/timing/moves.h"

namespace batsched {

Timetable::Timetable(const Problem& problem, Undo undo)
    : problem_(problem), undo_(undo), slots_(problem.size()), bookings_(problem.size()), lanes_(problem.crews) {
  const auto is_oven = [](const Workplace& machine) { return machine.batch > 0; };
  if (std::any_of(problem.machines.begin(), problem.machines.end(), is_oven)) batches_.resize(problem.size());
  if (undo_ == Undo::kPossible) steps_.reserve(problem.size());
  clear();
}

Timetable::Timetable(const Problem& problem, const Plan& plan) : Timetable(problem) {
  expect(plan);
  for (const int task : plan.sequence) append(task, plan.option[task], plan.hint(task));
}

void Timetable::clear() {
  machines_.clear();
  jobs_.clear();
  for (const Workplace& machine : problem_.machines) machines_.push_back({machine.ready, machine.setup_state});
  for (const Job& job : problem_.jobs) jobs_.push_back({job.busy_until});
  pin_delay_ = foresight_ = 0;
  size_ = 0;
  steps_.clear();
  lanes_.clear();
  retimed_.clear();
  turn_.assign(problem_.size(), kNone);
  expected_.clear();
  next_expected_ = 0;
}

Time Timetable::setup(int task, int option) const {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  if (!problem_.queues(choice)) return 0;
  return problem_.machines[choice.machine].setup(machines_[choice.machine].setup_state, spec.setup_state_on(choice));
}

inline Interval Timetable::slot_on_machine(int task, const Option& option, Time setup) const {
  const Time free = problem_.queues(option) ? machines_[option.machine].free : 0;
  return earliest_slot(problem_.machines[option.machine].calendar.get(), ready(task), free, setup, option.duration,
                       problem_.tasks[task].no_pause);
}

Interval Timetable::try_slot(int task, int option, const PlacementHint& hint) {
  if (problem_.tasks[task].modes.empty())
    return slot_on_machine(task, problem_.tasks[task].options[option], setup(task, option));
  append(task, option, hint);
  roll_back(size_ - 1);
  return slots_[task];
}

void Timetable::append(int task, int option, const PlacementHint& hint) {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  MachineEnd& machine = machines_[choice.machine];
  const bool may_be_undone = undo_ != Undo::kNo || !spec.modes.empty();
  if (may_be_undone && undo_ != Undo::kPossible) {
    steps_.clear();
    retimed_.clear();
    lanes_.forget_changes();
  }
  if (may_be_undone)
    steps_.push_back(
        {task, next_expected_, lanes_.mark(), retimed_.size(), machine, jobs_[spec.job], pin_delay_, foresight_});
  const bool queues = problem_.queues(choice);
  Booking& booking = bookings_[task];
  booking.option = option;
  booking.previous = queues ? machine.last : kNone;
  booking.setup = setup(task, option);
  if (!expected_.empty()) spare_expected(task, option, hint);
  if (spec.modes.empty()) {
    slots_[task] = slot_on_machine(task, choice, booking.setup);
    booking.first_made = slots_[task].to;
  } else {
    place_crewed(task, option, hint);
  }
  turn_[task] = size_++;
  jobs_[spec.job].last = task;
  enter(task);
  if (!queues) return;
  const bool mixed = booking.joined && machine.setup_state.step != spec.setup_state.step;
  machine = {slots_[task].to, spec.setup_state_on(choice), task};
  if (mixed) machine.setup_state.step = kNone;  // A batch of several steps saves none of them its own setup.
}

void Timetable::enter(int task) {
  JobEnd& job = jobs_[problem_.tasks[task].job];
  job.end = std::max(job.end, slots_[task].to);
  account(task, 1);
}

void Timetable::account(int task, double sign) {
  const Task& spec = problem_.tasks[task];
  const Interval slot = slots_[task];
  foresight_ +=
      sign * (spec.delay_price * problem_.priced_time(slot.to) + problem_.busy_price * static_cast<double>(busy(task)));
  if (slot.from > spec.pinned_start) pin_delay_ += sign * static_cast<double>(slot.from - spec.pinned_start);
}

void Timetable::roll_back(int size) {
  if (size >= size_) return;
  const Step& first = steps_.end()[size - size_];
  lanes_.roll_back(first.lane_mark);
  next_expected_ = first.next_expected;
  pin_delay_ = first.pin_delay;
  foresight_ = first.foresight;
  for (; size_ > size; --size_, steps_.pop_back()) {
    const Step& step = steps_.back();
    const Task& spec = problem_.tasks[step.task];
    for (; retimed_.size() > step.retimed_mark; retimed_.pop_back()) {
      const Retimed& old = retimed_.back();
      slots_[old.task] = old.slot;
      bookings_[old.task] = old.booking;
      jobs_[problem_.tasks[old.task].job] = old.job;
    }
    machines_[spec.options[bookings_[step.task].option].machine] = step.machine;
    jobs_[spec.job] = step.job;
    turn_[step.task] = kNone;
    if (spec.claims_lanes) lanes_.set_claims(step.task, true);
  }
}

CostTerms Timetable::terms() const {
  CostTerms terms{
      .pin_delay = pin_delay_, .foresight = foresight_, .makespan = static_cast<double>(problem_.busy_until)};
  for (std::size_t job = 0; job < jobs_.size(); ++job) {
    terms.add_end(problem_.jobs[job], jobs_[job].end);
    terms.foresight += problem_.jobs[job].risk(jobs_[job].end);
  }
  return terms;
}

Cost Timetable::cost_with_moves(const Plan& plan) const {
  CostTerms all = terms();
  if (problem_.move_price > 0) all.moves = settled_moves(problem_, plan, *this);
  return cost_of(problem_, all);
}

}  // namespace batsched
