#include "scheduler/search/walks/crew_energy.h"

#include <utility>

namespace batsched {
namespace {

/// Waiting further on often takes up a delay.
constexpr double kTrustInAGuess = 0.5;

}  // namespace

CrewEnergy::CrewEnergy(const Problem& problem)
    : problem_(problem), timetable_(problem, Timetable::Undo::kPossible), rest_(problem.size()) {}

void CrewEnergy::reset(const Objective& objective) {
  objective_ = objective;
  pin_weight_ = objective.pin_weight(problem_);
  timetable_.clear();
  timetable_.expect_frozen();
  sums_.assign(1, {});
  jobs_.assign(problem_.jobs.size(), {});
  log_.clear();
}

/// Gives the change of the job's term.
inline double CrewEnergy::renew(int job, int more_done) {
  const Job& spec = problem_.jobs[job];
  JobTerm& term = jobs_[job];
  log_.emplace_back(job, term);
  const int last = spec.first + (term.done += more_done) - 1;
  const double energy =
      objective_.energy(spec, timetable_.job_end(job) + rest_[last]) * (last + 1 == spec.last ? 1 : kTrustInAGuess);
  return energy - std::exchange(term.energy, energy);
}

inline bool CrewEnergy::has_moved(int task) const {
  const Task& spec = problem_.tasks[task];
  if (spec.home_machine == kNone) return false;
  const Timetable::Booking& booking = timetable_.booking(task);
  const Task* before = booking.previous == kNone ? nullptr : &problem_.tasks[booking.previous];
  return spec.options[booking.option].machine != spec.home_machine || timetable_.crew_of(task) != spec.home_crew ||
         (before != nullptr && before->home_machine == spec.home_machine && before->home_turn > spec.home_turn);
}

/// Nearly all of a walk's time is spent here.
[[gnu::flatten]] void CrewEnergy::append(int task, int option, const PlacementHint& hint) {
  const Task& spec = problem_.tasks[task];
  const int machine = spec.options[option].machine;
  Sums sums = sums_.back();
  const Time free = timetable_.machine_free(machine);
  const double pin_delay = timetable_.pin_delay();
  timetable_.append(task, option, hint);
  const Time end = timetable_.slot(task).to;
  sums.energy += renew(spec.job, 1) + objective_.busy * static_cast<double>(timetable_.busy(task)) +
                 objective_.tardiness * spec.delay_price * static_cast<double>(end) +
                 pin_weight_ * (timetable_.pin_delay() - pin_delay);
  // A batch that has waited for it ends later for the other members too.
  for (int member = task; end != free && timetable_.booking(member).joined;) {
    member = timetable_.booking(member).previous;
    sums.energy += renew(problem_.tasks[member].job, 0) +
                   objective_.tardiness * problem_.tasks[member].delay_price * static_cast<double>(end - free);
  }
  if (problem_.move_price > 0 && has_moved(task)) {
    ++sums.moves;
    sums.energy += objective_.moves * problem_.move_price;
  }
  sums.log_size = log_.size();
  sums_.push_back(sums);
}

[[gnu::flatten]] void CrewEnergy::roll_back(int size) {
  if (size >= timetable_.size()) return;
  timetable_.roll_back(size);
  sums_.resize(size + 1);
  for (; log_.size() > sums_.back().log_size; log_.pop_back()) jobs_[log_.back().first] = log_.back().second;
}

void CrewEnergy::learn(const std::vector<int>& sequence) {
  std::vector<int> done(problem_.jobs.size());
  std::vector<Time> reached(problem_.jobs.size());
  for (const int task : sequence) {
    const int job = problem_.tasks[task].job;
    const Job& spec = problem_.jobs[job];
    reached[job] = std::max({reached[job], spec.busy_until, timetable_.slot(task).to});
    rest_[spec.first + done[job]++] = timetable_.job_end(job) - reached[job];
  }
}

}  // namespace batsched
