#include "scheduler/search/walks/sequence_walk.h"

#include "scheduler/search/walks/self_check.h"

namespace batsched {
namespace {

// In tasks.
constexpr int kWindowPerMachine = 4;
constexpr int kShortestWindow = 44;
constexpr int kLongestWindow = 400;
// How much worse than allowed a trial may look before the window's end, in mean task durations.
constexpr double kDoubtWithinChange = 3;
constexpr double kDoubtBehindChange = 0.5;
constexpr int kTrialsIfCritical = 5;

}  // namespace

SequenceWalk::SequenceWalk(const Problem& problem, const Scale& scale, Random& random)
    : problem_(problem),
      scale_(scale),
      random_(random),
      staffing_(problem.size()),
      energy_(problem),
      moves_(problem, random, plan_, staffing_),
      window_(
          std::clamp(kWindowPerMachine * static_cast<int>(problem.machines.size()), kShortestWindow, kLongestWindow)),
      energy_at_(problem.size() + 1),
      tried_at_(problem.size() + 1),
      critical_(problem.size()),
      job_end_(problem.jobs.size()) {}

/// Keeps of each hint only what placing would not do by itself, since a hint stands in the way of later moves.
void SequenceWalk::load(const Plan& plan) {
  const Timetable given(problem_, plan);
  plan_ = plan;
  plan_.hints.resize(problem_.size());
  energy_.reset(objective_);
  const Timetable& timetable = energy_.timetable();
  for (const int task : plan_.sequence) {
    PlacementHint& hint = plan_.hints[task] = loosened(problem_, task, plan_.option[task], given.hint_of(task));
    const bool frozen = problem_.tasks[task].frozen;
    const Waits waited = frozen ? hint.waits : std::exchange(hint.waits, Waits::kBriefly);
    energy_.append(task, plan_.option[task], hint);
    if (frozen) continue;
    const PlacementHint loose = hint;
    const Timetable::Booking& booking = timetable.booking(task);
    const Timetable::Booking& before = given.booking(task);
    if (booking.setup > 0 && booking.setup_slot.from != before.setup_slot.from) hint.setup_by = before.setup_slot.from;
    for (std::size_t requirement = 0; requirement < kMostRequirements && booking.lanes != before.lanes; ++requirement) {
      const auto& lanes = problem_.crews.lanes;
      if (booking.lanes[requirement] != kNone && before.lanes[requirement] != kNone &&
          (lanes[booking.lanes[requirement]].kind != lanes[before.lanes[requirement]].kind ||
           timetable.slot(task).to > given.slot(task).to))
        hint.lanes[requirement] = before.lanes[requirement];
    }
    if (booking.joined != before.joined) hint.waits = waited;
    if (hint.lanes == loose.lanes && hint.waits == loose.waits && hint.setup_by == loose.setup_by) continue;
    energy_.roll_back(timetable.size() - 1);
    energy_.append(task, plan_.option[task], hint);
  }
}

inline void SequenceWalk::place_until(int end) {
  for (int turn = energy_.timetable().size(); turn < end; ++turn) {
    const int task = plan_.sequence[turn];
    energy_.append(task, plan_.option[task], plan_.hints[task]);
    energy_at_[turn + 1] = energy_.energy();
  }
}

void SequenceWalk::note_staffing(int from, int end) {
  const Timetable& timetable = energy_.timetable();
  for (int turn = from; turn < end; ++turn) {
    const int task = plan_.sequence[turn];
    const Timetable::Booking& booking = timetable.booking(task);
    Staffing& staffing = staffing_[task] = {
        booking.lanes,  kNone,          booking.setup > 0,       booking.setup_slot.to == timetable.slot(task).from,
        booking.joined, booking.option, booking.setup_slot.from, timetable.slot(task)};
    const std::span<const Requirement> requirements = problem_.requirements(task, booking.option);
    for (std::size_t requirement = 0; requirement < requirements.size() && staffing.waits_for == kNone; ++requirement) {
      if (booking.lanes[requirement] == kNone) continue;
      const Time taken =
          requirements[requirement].during == During::kWork ? timetable.slot(task).from : booking.setup_slot.from;
      staffing.waits_for = timetable.lanes().holder_until(booking.lanes[requirement], taken);
    }
  }
}

/// Follows back from each late job's end what it waited for: its workpiece, its machine, a person or a tool.
void SequenceWalk::mark_critical() {
  const Timetable& timetable = energy_.timetable();
  for (int task = 0; task < problem_.size(); ++task) {
    const int job = problem_.tasks[task].job;
    const Time end = job_end_[job] = timetable.job_end(job);
    critical_[task] =
        timetable.slot(task).to == end && objective_.slope(problem_.jobs[job], end) > objective_.completion;
  }
  std::vector<int> next_of_job(problem_.jobs.size(), kNone);
  for (auto task = plan_.sequence.rbegin(); task != plan_.sequence.rend(); ++task) {
    const Task& spec = problem_.tasks[*task];
    const Staffing& own = staffing_[*task];
    const int next = std::exchange(next_of_job[spec.job], *task);
    if (next != kNone && critical_[next] && staffing_[next].slot.from <= own.slot.to + spec.wait_after)
      critical_[*task] = true;
    if (!critical_[*task]) continue;
    if (own.waits_for != kNone) critical_[own.waits_for] = true;
    const int previous = timetable.booking(*task).previous;
    if (previous != kNone && staffing_[previous].slot.to >= own.setup_start) critical_[previous] = true;
  }
}

void SequenceWalk::remember() {
  CostTerms terms = energy_.timetable().terms();
  terms.moves = energy_.moves();
  plan_.cost = cost_of(problem_, terms);
  if (plan_.cost < best_.cost) best_ = plan_;
}

/// Sorts the sequence by start where that costs nothing, so that neighbours in it are neighbours in time.
void SequenceWalk::begin_sweep() {
  const auto frozen = static_cast<int>(problem_.frozen.size());
  place_until(problem_.size());
  remember();
  const double unsorted = energy_.energy();
  const std::vector<int> sequence = plan_.sequence;
  const Timetable& timetable = energy_.timetable();
  std::stable_sort(plan_.sequence.begin() + frozen, plan_.sequence.end(),
                   [&](int a, int b) { return timetable.slot(a).from < timetable.slot(b).from; });
  energy_.learn(sequence);
  energy_.roll_back(frozen);
  place_until(problem_.size());
  if (energy_.energy() > unsorted) {
    plan_.sequence = sequence;
    energy_.roll_back(frozen);
    place_until(problem_.size());
  }
  remember();
  note_staffing(frozen, problem_.size());
  mark_critical();
  window_end_ = std::min(problem_.size(), frozen + window_);
  energy_.roll_back(frozen);
}

inline bool SequenceWalk::stands_as_before(int task) const {
  const Staffing& before = staffing_[task];
  const Timetable::Booking& booking = energy_.timetable().booking(task);
  return before.slot == energy_.timetable().slot(task) && before.setup_start == booking.setup_slot.from &&
         before.option == booking.option && before.lanes == booking.lanes;
}

/// What the task's job loses if all its later tasks are delayed as much as this one has been.
inline double SequenceWalk::loss_by(int task) const {
  const Time delay = energy_.timetable().slot(task).to - staffing_[task].slot.to;
  const int job = problem_.tasks[task].job;
  const Job& spec = problem_.jobs[job];
  return delay <= 0 ? 0 : objective_.energy(spec, job_end_[job] + delay) - objective_.energy(spec, job_end_[job]);
}

/// Whether the first `turns` tasks, placed anew, cost what the walk has kept up by rolling back and placing on.
bool SequenceWalk::has_right_cost(int turns) const {
  Timetable fresh(problem_);
  fresh.expect_frozen();
  for (const int task : std::span(plan_.sequence).first(turns))
    fresh.append(task, plan_.option[task], plan_.hints[task]);
  return agrees(fresh.terms(), energy_.timetable().terms());
}

void SequenceWalk::trial(int turn, double allowance) {
  const int changed = moves_.change(turn, window_end_ == problem_.size() ? window_end_ : window_end_ - window_ / 3);
  if (changed == 0) return;
  energy_.roll_back(turn);
  if (moves_.adds_hint()) allowance = -1;
  bool same = true;
  int next = turn;
  while (next < window_end_ && (next < changed || !same)) {
    const int task = plan_.sequence[next++];
    energy_.append(task, plan_.option[task], plan_.hints[task]);
    tried_at_[next] = energy_.energy();
    same = same && stands_as_before(task);
    // Energies can be compared only where both plans have placed the same tasks.
    const double rise = next < changed ? loss_by(task) : tried_at_[next] - energy_at_[next];
    const double doubt = next < changed       ? kDoubtWithinChange / scale_.size_share
                         : next < window_end_ ? kDoubtBehindChange
                                              : 0;
    if (same ? !moves_.adds_hint() : rise <= allowance + doubt * scale_.duration / scale_.size_share) continue;
    moves_.undo();
    return energy_.roll_back(turn);
  }
  std::copy(&tried_at_[turn + 1], &tried_at_[next] + 1, &energy_at_[turn + 1]);
  assert(!check_each_move || has_right_cost(next));
  if (same) return;  // The sequence says the same in other words.
  note_staffing(turn, window_end_);
  if (window_end_ == problem_.size()) remember();
}

void SequenceWalk::walk(Plan& plan, const Objective& objective, Cooling cooling, WalkBudget& budget,
                        const Cost& enough) {
  objective_ = objective;
  best_ = plan;
  load(plan);
  const int size = problem_.size();
  int turn = size;
  for (double used = budget.advance(0); used < 1 && best_.cost > enough; used = budget.advance(1)) {
    const double heat = cooling.at(used);
    for (int count = 0; count < kTrialsPerIteration; ++turn) {
      if (turn == size) {
        begin_sweep();
        turn = static_cast<int>(problem_.frozen.size());
      }
      if (window_end_ < size && window_end_ - turn < window_ * 7 / 8) {
        const int from = std::exchange(window_end_, std::min(size, turn + window_));
        place_until(window_end_);
        note_staffing(from, window_end_);
      }
      place_until(turn);
      for (int left = critical_[plan_.sequence[turn]] ? kTrialsIfCritical : 1; left > 0; --left, ++count)
        trial(turn, heat * random_.exponential());
    }
  }
  place_until(size);
  remember();
  evaluate(problem_, best_);
  if (best_.cost <= plan.cost) plan = std::move(best_);
}

}  // namespace batsched
