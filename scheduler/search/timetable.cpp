#include "scheduler/search/timetable.h"

#include "scheduler/search/moves.h"

namespace batsched {

Timetable::Timetable(const Problem& problem) : problem_(problem), slots_(problem.size()) { clear(); }

Timetable::Timetable(const Problem& problem, const Plan& plan) : Timetable(problem) {
  for (const int task : plan.sequence) append(task, plan.option[task]);
}

void Timetable::clear() {
  machine_free_.clear();
  tooling_.clear();
  job_end_.clear();
  for (const Workplace& machine : problem_.machines) {
    machine_free_.push_back(machine.ready);
    tooling_.push_back(machine.tooling);
  }
  for (const Job& job : problem_.jobs) job_end_.push_back(job.busy_until);
  workpiece_free_.assign(problem_.jobs.size(), 0);
  pin_delay_ = foresight_ = 0;
}

Time Timetable::ready(int task) const {
  const Task& spec = problem_.tasks[task];
  Time ready = std::max(spec.release, workpiece_free_[spec.job]);
  for (const Arc& arc : spec.before) ready = std::max(ready, slots_[arc.task].to + arc.lag);
  return ready;
}

Time Timetable::setup(int task, int option) const {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  if (!problem_.queues(choice)) return 0;
  return problem_.machines[choice.machine].setup(tooling_[choice.machine], {spec.family, choice.setup_row});
}

Interval Timetable::try_slot(int task, int option) const {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  const Time free = problem_.queues(choice) ? machine_free_[choice.machine] : 0;
  const Calendar* calendar = problem_.machines[choice.machine].calendar.get();
  return earliest_slot(calendar, ready(task), free, setup(task, option), choice.duration, spec.no_pause);
}

void Timetable::append(int task, int option) {
  const Task& spec = problem_.tasks[task];
  const Option& choice = spec.options[option];
  const Interval slot = slots_[task] = try_slot(task, option);
  foresight_ += spec.delay_price * static_cast<double>(slot.to) +
                problem_.busy_price * static_cast<double>(choice.duration + setup(task, option));
  if (problem_.queues(choice)) {
    machine_free_[choice.machine] = slot.to;
    tooling_[choice.machine] = {spec.family, choice.setup_row};
  }
  if (!problem_.jobs[spec.job].parallel) workpiece_free_[spec.job] = slot.to + spec.wait_after;
  job_end_[spec.job] = std::max(job_end_[spec.job], slot.to);
  if (slot.from > spec.pinned_start) pin_delay_ += static_cast<double>(slot.from - spec.pinned_start);
}

Tally Timetable::tally() const {
  Tally tally{.pin_delay = pin_delay_, .foresight = foresight_, .makespan = static_cast<double>(problem_.busy_until)};
  for (std::size_t job = 0; job < job_end_.size(); ++job) {
    tally.add_end(problem_.jobs[job], job_end_[job]);
    tally.foresight += problem_.jobs[job].risk(job_end_[job]);
  }
  return tally;
}

Cost Timetable::cost_with_moves(const Plan& plan) const {
  Tally all = tally();
  if (problem_.move_price > 0) all.moves = settled_moves(problem_, plan);
  return cost_of(problem_, all);
}

}  // namespace batsched
