#include "scheduler/search/rough_cuts/window_walk.h"

#include <bit>
#include <numeric>

#include "scheduler/search/walks/self_check.h"
#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

using Four = DualResourceShop::Four;

constexpr int kNarrowestWindow = 4;
constexpr double kStrideShare = 0.4;
constexpr int kTrialsPerTask = 3;
// In mean task durations. Every window adds its own noise to the makespan, so the walk is far cooler than others.
constexpr Cooling kCooling{0.15, 0.008};
constexpr DualResourceShop::Tick kTargetBelow = 1.5;  // Paths count that come this close to the makespan.
constexpr DualResourceShop::Tick kWorkWeight = 0.2F;
// Chances.
constexpr double kByMachine = 0.4;
constexpr double kOnlyTheTurn = 0.4;
constexpr double kExchange = 0.4;
constexpr double kTrade = 0.33;
constexpr double kRounding = 1.0001;  // of a Tick

inline bool are_rivals(const DualResourceShop::Assignment& a, const DualResourceShop::Assignment& b) {
  const auto holds = [&](DualResourceShop::Group group) {
    return group.size > 0 && (group == b.groups[0] || group == b.groups[1]);
  };
  return a.machine == b.machine || holds(a.groups[0]) || holds(a.groups[1]);
}

}  // namespace

WindowWalk::WindowWalk(const Problem& problem, const Scale& scale, const DualResourceShop& shop, Random& random)
    : problem_(problem),
      dual_(shop),
      random_(random),
      unit_(shop.ticks(scale.duration)),
      width_(shop.row_size()),
      starts_(problem.size()) {}

void WindowWalk::load(const Plan& plan) {
  const Timetable timetable(problem_, plan);
  assignments_.clear();
  heads_ = dual_.first_row(false);
  makespan_ = 0;
  for (const int task : plan.sequence) {
    assignments_.push_back(dual_.assignment_of(task, plan.option[task], timetable.booking(task).lanes));
    starts_[task] = DualResourceShop::run(assignments_.back(), heads_);
    makespan_ = std::max(makespan_, starts_[task] + assignments_.back().duration);
  }
  reversed_ = false;
  best_makespan_ = std::numeric_limits<Tick>::infinity();
}

/// Sorts the tasks by their ends, keeps a row after each stride, and reverses time.
void WindowWalk::turn_round() {
  const auto end_of = [&](const Assignment& assignment) { return starts_[assignment.task] + assignment.duration; };
  const int size = problem_.size();
  for (int turn = 1; turn < size; ++turn) {
    const Assignment assignment = assignments_[turn];
    int place = turn;
    for (; place > 0 && end_of(assignments_[place - 1]) > end_of(assignment); --place)
      assignments_[place] = assignments_[place - 1];
    assignments_[place] = assignment;
  }
  const double round = static_cast<double>(std::min(problem_.jobs.size(), problem_.machines.size()));
  window_ = std::min({size, kWidestWindow, kNarrowestWindow + static_cast<int>(round * random_.uniform(0.5, 2))});
  stride_ = std::max(1, static_cast<int>(window_ * kStrideShare));

  DualResourceShop::Row row = dual_.first_row(reversed_);
  tails_.clear();
  for (int turn = 0; turn < size; ++turn) {
    if (turn % stride_ == 0) {
      tails_.resize(tails_.size() + width_);
      dual_.mirror(row, &tails_[tails_.size() - width_]);
    }
    DualResourceShop::book(assignments_[turn], starts_[assignments_[turn].task], row);
  }
  std::reverse(assignments_.begin(), assignments_.end());
  reversed_ = !reversed_;
}

inline DualResourceShop::Tick WindowWalk::energy_of(std::span<const Assignment> window, const Tick* tails) {
  for (std::size_t place = 0; place < width_; place += 4)
    DualResourceShop::put(&trial_[place], DualResourceShop::four_at(&heads_[place]));
  Tick work = 0;
  for (const Assignment& assignment : window) {
    DualResourceShop::run(assignment, trial_);
    work += assignment.duration;
  }
  Four overrun{};
  Four longest{};
  for (std::size_t place = 0; place < width_; place += 4) {
    const Four path = DualResourceShop::four_at(&trial_[place]) + DualResourceShop::four_at(tails + place) - target_;
    const Four over = DualResourceShop::greater(path, Four{});
    overrun += over * over;
    longest = DualResourceShop::greater(over, longest);
  }
  return std::sqrt(overrun[0] + overrun[1] + overrun[2] + overrun[3]) +
         std::max({longest[0], longest[1], longest[2], longest[3]}) + kWorkWeight * work;
}

inline bool WindowWalk::must_keep_order(const Assignment& a, const Assignment& b) const {
  const std::vector<Arc>& after = problem_.tasks[std::min(a.task, b.task)].after;
  return std::any_of(after.begin(), after.end(), [&](const Arc& arc) { return arc.task == std::max(a.task, b.task); });
}

/// Moves a task past some rivals, in the direction of `step`. It pushes along the steps of its order that it meets.
inline bool WindowWalk::pass(std::span<Assignment> window, int from, int step, int rivals, bool by_machine) {
  const Assignment mover = window[from];
  const int end = step > 0 ? static_cast<int>(window.size()) : -1;
  int behind = from;  // The carried ones lie from here up to `next`.
  bool passed = false;
  for (int next = from + step; next != end && rivals > 0; next += step) {
    const Assignment other = window[next];
    if (other.job == mover.job && (next != behind + step || must_keep_order(mover, other))) continue;
    for (int place = next; place != behind; place -= step) window[place] = window[place - step];
    window[behind] = other;
    behind += step;
    if (other.job == mover.job || (by_machine ? other.machine == mover.machine : are_rivals(mover, other))) {
      passed = true;
      --rivals;
    }
  }
  return passed;
}

/// Lets a task and a rival change places, each with the steps of its order that lie between.
inline bool WindowWalk::exchange(std::span<Assignment> window, int first, int step, bool by_machine) {
  const int size = static_cast<int>(window.size());
  int second = first + step;
  if (!by_machine && window[first].groups[0].size > 1) second += step * random_.below(window[first].groups[0].size);
  for (;; second += step) {
    if (second < 0 || second >= size) return false;
    if (by_machine ? window[first].machine == window[second].machine : are_rivals(window[first], window[second])) break;
  }
  if (window[first].job == window[second].job) return false;
  if (first > second) std::swap(first, second);
  const std::span<Assignment> part = window.subspan(first, second - first + 1);
  const std::uint8_t early = part.back().job;
  const std::uint8_t late = part.front().job;
  Window sorted;
  auto* out = std::copy_if(part.begin(), part.end(), sorted.begin(),
                           [&](const Assignment& assignment) { return assignment.job == early; });
  out = std::copy_if(part.begin(), part.end(), out,
                     [&](const Assignment& assignment) { return assignment.job != early && assignment.job != late; });
  out =
      std::copy_if(part.begin(), part.end(), out, [&](const Assignment& assignment) { return assignment.job == late; });
  std::copy(sorted.begin(), out, part.begin());
  return true;
}

/// Gives the task another machine or other people; the quicker, the likelier.
inline bool WindowWalk::recast(Assignment& assignment) {
  const std::span<const Assignment> assignments = dual_.assignments_of(assignment.task);
  if (assignments.size() == 1) return false;
  const double draw = random_.uniform();
  const Assignment& other =
      assignments[static_cast<std::size_t>(draw * draw * static_cast<double>(assignments.size()))];
  if (other.option == assignment.option && other.groups == assignment.groups) return false;
  assignment = other;
  return true;
}

/// Gives the task another assignment, and moves a task that is in its way to another too.
inline bool WindowWalk::trade(std::span<Assignment> window, int first) {
  const Assignment before = window[first];
  if (!recast(window[first])) return false;
  const int size = static_cast<int>(window.size());
  const int side = random_.below(2) * 2 - 1;
  for (int tries = 2; tries < 2 * size; ++tries) {
    const int other = first + side * (tries % 2 == 0 ? tries / 2 : -(tries / 2));
    if (other < 0 || other >= size || !are_rivals(window[first], window[other]) || are_rivals(before, window[other]))
      continue;
    return recast(window[other]) || recast(window[other]);
  }
  return false;
}

inline bool WindowWalk::change(std::span<Assignment> window) {
  const int turn = random_.below(window.size());
  const int step = 2 * random_.below(2) - 1;
  // Where a crew is shared, all tasks are rivals, and those on the machine are far away.
  const int crew = window[turn].groups[0].size;
  const bool by_machine = crew > 1 && random_.chance(kByMachine);
  constexpr std::uint64_t kAtMostEight = 1 << 8;
  const int more = crew > 1 && !by_machine ? random_.below(crew) : std::countr_zero(random_.next() | kAtMostEight);
  if (dual_.assignments_of(window[turn].task).size() == 1 || random_.chance(kOnlyTheTurn)) {
    return random_.chance(kExchange) ? exchange(window, turn, step, by_machine)
                                     : pass(window, turn, step, 1 + more, by_machine);
  }
  if (random_.chance(kTrade)) return trade(window, turn);
  if (!recast(window[turn])) return false;
  pass(window, turn, step, more, by_machine);
  return true;
}

/// Whether the whole sequence, placed anew, ends no later than the last `energy_of` has predicted from its two rows.
bool WindowWalk::keeps_its_prediction(std::span<const Assignment> window, const Tick* tails) const {
  DualResourceShop::Row row = heads_;
  for (auto turn = window.data() - assignments_.data(); turn < problem_.size(); ++turn)
    DualResourceShop::run(assignments_[turn], row);
  const auto longest_path = [&](const DualResourceShop::Row& heads, const Tick* rest) {
    return std::transform_reduce(&heads[0], &heads[0] + width_, rest, Tick(), std::ranges::max, std::plus());
  };
  return longest_path(row, tails_.data()) <= kRounding * longest_path(trial_, tails);
}

void WindowWalk::anneal(std::span<Assignment> window, const Tick* tails, int trials, Tick heat) {
  Window changed;
  const std::span<Assignment> trial(changed.data(), window.size());
  Tick energy = energy_of(window, tails);
  std::copy(window.begin(), window.end(), trial.begin());
  for (; trials > 0; --trials) {
    if (change(trial)) {
      if (const Tick tried = energy_of(trial, tails);
          tried <= energy + heat * static_cast<Tick>(random_.rough_exponential())) {
        energy = tried;
        std::copy(trial.begin(), trial.end(), window.begin());
        // Backward, the best fit may spend a lane that running work holds longest.
        assert(!check_each_move || reversed_ || keeps_its_prediction(window, tails));
        continue;
      }
    }
    std::copy(window.begin(), window.end(), trial.begin());
  }
}

int WindowWalk::sweep(Tick heat) {
  turn_round();
  target_ = makespan_ - kTargetBelow * unit_;
  heads_ = dual_.first_row(reversed_);
  const int size = problem_.size();
  const int trials = kTrialsPerTask * stride_;
  int placed = 0;
  const auto place_until = [&](int end) {
    for (; placed < end; ++placed)
      starts_[assignments_[placed].task] = DualResourceShop::run(assignments_[placed], heads_);
  };
  const auto windows = static_cast<int>(tails_.size() / width_);
  for (int left = windows - 1; left >= 0; --left) {
    const int end = size - left * stride_;
    place_until(end - window_);
    anneal({&assignments_[placed], static_cast<std::size_t>(end - placed)}, &tails_[left * width_], trials, heat);
  }
  place_until(size);
  makespan_ = 0;
  for (std::size_t place = 0; place < width_; ++place) makespan_ = std::max(makespan_, heads_[place] + tails_[place]);
  if (makespan_ <= best_makespan_) remember();
  return trials * windows;
}

void WindowWalk::remember() {
  best_makespan_ = makespan_;
  best_assignments_ = assignments_;
  best_starts_ = starts_;
  if (!reversed_) return;
  std::reverse(best_assignments_.begin(), best_assignments_.end());
  for (const Assignment& assignment : assignments_)
    best_starts_[assignment.task] = makespan_ - (starts_[assignment.task] + assignment.duration);
}

void WindowWalk::walk(Plan& plan, double loudness, WalkBudget& budget, double bound) {
  load(plan);
  for (double used = budget.advance(0); used < 1 && best_makespan_ > dual_.ticks(bound);)
    used = budget.advance(1 + sweep(static_cast<Tick>(kCooling.at(used, loudness)) * unit_) / kTrialsPerIteration);
  if (std::isinf(best_makespan_)) return;
  std::stable_sort(best_assignments_.begin(), best_assignments_.end(), [&](const Assignment& a, const Assignment& b) {
    return best_starts_[a.task] < best_starts_[b.task];
  });
  keep_if_no_worse(dual_.plan_of(best_assignments_, best_starts_, plan), plan);
}

}  // namespace batsched
