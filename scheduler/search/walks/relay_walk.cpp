#include "scheduler/search/walks/relay_walk.h"

#include <bit>

#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

using Four = Relay::Four;

constexpr int kNarrowestWindow = 4;
constexpr double kStrideShare = 0.4;
constexpr int kTrialsPerTask = 3;
// In mean task durations. Every window adds its own noise to the makespan, so the walk is far cooler than others.
constexpr Cooling kCooling{0.15, 0.008};
constexpr Relay::Tick kTargetBelow = 1.5;  // Paths count that come this close to the makespan.
constexpr Relay::Tick kWorkWeight = 0.2F;
// Chances.
constexpr double kByMachine = 0.4;
constexpr double kOnlyTheTurn = 0.4;
constexpr double kExchange = 0.4;
constexpr double kTrade = 0.33;

inline bool are_rivals(const Relay::Leg& a, const Relay::Leg& b) {
  const auto holds = [&](Relay::Bank bank) { return bank.size > 0 && (bank == b.banks[0] || bank == b.banks[1]); };
  return a.machine == b.machine || holds(a.banks[0]) || holds(a.banks[1]);
}

}  // namespace

RelayWalk::RelayWalk(const Problem& problem, const Scale& scale, const Relay& relay, Random& random)
    : problem_(problem),
      relay_(relay),
      random_(random),
      unit_(relay.ticks(scale.duration)),
      width_(relay.row_size()),
      starts_(problem.size()),
      luck_(1024) {
  for (std::size_t index = 0; index < luck_.size(); ++index)
    luck_[index] = static_cast<Tick>(-std::log((static_cast<double>(index) + 0.5) / static_cast<double>(luck_.size())));
}

void RelayWalk::load(const Plan& plan) {
  const Timetable timetable(problem_, plan);
  legs_.clear();
  for (const int task : plan.sequence) {
    legs_.push_back(relay_.leg_of(task, plan.option[task], timetable.booking(task).lanes));
    starts_[task] = relay_.ticks(static_cast<double>(timetable.slot(task).from));
  }
  reversed_ = false;
  makespan_ = relay_.ticks(plan.cost.makespan);
  best_makespan_ = std::numeric_limits<Tick>::infinity();
}

/// Sorts the tasks by their ends, keeps a row after each stride, and reverses time.
void RelayWalk::turn_round() {
  const auto end_of = [&](const Leg& leg) { return starts_[leg.task] + leg.duration; };
  const int size = problem_.size();
  for (int turn = 1; turn < size; ++turn) {
    const Leg leg = legs_[turn];
    int place = turn;
    for (; place > 0 && end_of(legs_[place - 1]) > end_of(leg); --place) legs_[place] = legs_[place - 1];
    legs_[place] = leg;
  }
  const double round = static_cast<double>(std::min(problem_.jobs.size(), problem_.machines.size()));
  window_ = std::min({size, kWidestWindow, kNarrowestWindow + static_cast<int>(round * random_.uniform(0.5, 2))});
  stride_ = std::max(1, static_cast<int>(window_ * kStrideShare));

  Relay::Row row = relay_.first_row(reversed_);
  tails_.clear();
  for (int turn = 0; turn < size; ++turn) {
    if (turn % stride_ == 0) {
      tails_.resize(tails_.size() + width_);
      relay_.mirror(row, &tails_[tails_.size() - width_]);
    }
    Relay::book(legs_[turn], starts_[legs_[turn].task], row);
  }
  std::reverse(legs_.begin(), legs_.end());
  reversed_ = !reversed_;
}

inline Relay::Tick RelayWalk::energy_of(std::span<const Leg> window, const Tick* tails) {
  for (std::size_t place = 0; place < width_; place += 4) Relay::put(&trial_[place], Relay::four_at(&heads_[place]));
  Tick work = 0;
  for (const Leg& leg : window) {
    Relay::run(leg, trial_);
    work += leg.duration;
  }
  Four overrun{};
  Four longest{};
  for (std::size_t place = 0; place < width_; place += 4) {
    const Four path = Relay::four_at(&trial_[place]) + Relay::four_at(tails + place) - target_;
    const Four over = Relay::greater(path, Four{});
    overrun += over * over;
    longest = Relay::greater(over, longest);
  }
  return std::sqrt(overrun[0] + overrun[1] + overrun[2] + overrun[3]) +
         std::max({longest[0], longest[1], longest[2], longest[3]}) + kWorkWeight * work;
}

inline bool RelayWalk::must_keep_order(const Leg& a, const Leg& b) const {
  const std::vector<Arc>& after = problem_.tasks[std::min(a.task, b.task)].after;
  return std::any_of(after.begin(), after.end(), [&](const Arc& arc) { return arc.task == std::max(a.task, b.task); });
}

/// Moves a task past some rivals, in the direction of `step`. It pushes along the steps of its order that it meets.
inline bool RelayWalk::pass(std::span<Leg> window, int from, int step, int rivals, bool by_machine) {
  const Leg mover = window[from];
  const int end = step > 0 ? static_cast<int>(window.size()) : -1;
  int behind = from;  // The carried ones lie from here up to `next`.
  bool passed = false;
  for (int next = from + step; next != end && rivals > 0; next += step) {
    const Leg other = window[next];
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
inline bool RelayWalk::exchange(std::span<Leg> window, int first, int step, bool by_machine) {
  const int size = static_cast<int>(window.size());
  int second = first + step;
  if (!by_machine && window[first].banks[0].size > 1) second += step * random_.below(window[first].banks[0].size);
  for (;; second += step) {
    if (second < 0 || second >= size) return false;
    if (by_machine ? window[first].machine == window[second].machine : are_rivals(window[first], window[second])) break;
  }
  if (window[first].job == window[second].job) return false;
  if (first > second) std::swap(first, second);
  const std::span<Leg> part = window.subspan(first, second - first + 1);
  const std::uint8_t early = part.back().job;
  const std::uint8_t late = part.front().job;
  Window sorted;
  auto* out = std::copy_if(part.begin(), part.end(), sorted.begin(), [&](const Leg& leg) { return leg.job == early; });
  out =
      std::copy_if(part.begin(), part.end(), out, [&](const Leg& leg) { return leg.job != early && leg.job != late; });
  out = std::copy_if(part.begin(), part.end(), out, [&](const Leg& leg) { return leg.job == late; });
  std::copy(sorted.begin(), out, part.begin());
  return true;
}

/// Gives the task another machine or other people; the quicker, the likelier.
inline bool RelayWalk::recast(Leg& leg) {
  const std::span<const Leg> legs = relay_.legs_of(leg.task);
  if (legs.size() == 1) return false;
  const double draw = random_.uniform();
  const Leg& other = legs[static_cast<std::size_t>(draw * draw * static_cast<double>(legs.size()))];
  if (other.option == leg.option && other.banks == leg.banks) return false;
  leg = other;
  return true;
}

/// Gives the task another leg, and moves a task that is in its way to another too.
inline bool RelayWalk::trade(std::span<Leg> window, int first) {
  const Leg before = window[first];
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

inline bool RelayWalk::change(std::span<Leg> window) {
  const int turn = random_.below(window.size());
  const int step = 2 * random_.below(2) - 1;
  // Where a crew is shared, all tasks are rivals, and those on the machine are far away.
  const int crew = window[turn].banks[0].size;
  const bool by_machine = crew > 1 && random_.chance(kByMachine);
  constexpr std::uint64_t kAtMostEight = 1 << 8;
  const int more = crew > 1 && !by_machine ? random_.below(crew) : std::countr_zero(random_.next() | kAtMostEight);
  if (relay_.legs_of(window[turn].task).size() == 1 || random_.chance(kOnlyTheTurn)) {
    return random_.chance(kExchange) ? exchange(window, turn, step, by_machine)
                                     : pass(window, turn, step, 1 + more, by_machine);
  }
  if (random_.chance(kTrade)) return trade(window, turn);
  if (!recast(window[turn])) return false;
  pass(window, turn, step, more, by_machine);
  return true;
}

void RelayWalk::anneal(std::span<Leg> window, const Tick* tails, int trials, Tick heat) {
  Window changed;
  const std::span<Leg> trial(changed.data(), window.size());
  Tick energy = energy_of(window, tails);
  std::copy(window.begin(), window.end(), trial.begin());
  for (; trials > 0; --trials) {
    if (change(trial)) {
      if (const Tick tried = energy_of(trial, tails); tried <= energy + heat * random_.pick(luck_)) {
        energy = tried;
        std::copy(trial.begin(), trial.end(), window.begin());
        continue;
      }
    }
    std::copy(window.begin(), window.end(), trial.begin());
  }
}

int RelayWalk::sweep(Tick heat) {
  turn_round();
  target_ = makespan_ - kTargetBelow * unit_;
  heads_ = relay_.first_row(reversed_);
  const int size = problem_.size();
  const int trials = kTrialsPerTask * stride_;
  int placed = 0;
  const auto place_until = [&](int end) {
    for (; placed < end; ++placed) starts_[legs_[placed].task] = Relay::run(legs_[placed], heads_);
  };
  const auto windows = static_cast<int>(tails_.size() / width_);
  for (int left = windows - 1; left >= 0; --left) {
    const int end = size - left * stride_;
    place_until(end - window_);
    anneal({&legs_[placed], static_cast<std::size_t>(end - placed)}, &tails_[left * width_], trials, heat);
  }
  place_until(size);
  makespan_ = 0;
  for (std::size_t place = 0; place < width_; ++place) makespan_ = std::max(makespan_, heads_[place] + tails_[place]);
  if (makespan_ <= best_makespan_) remember();
  return trials * windows;
}

void RelayWalk::remember() {
  best_makespan_ = makespan_;
  best_legs_ = legs_;
  best_starts_ = starts_;
  if (!reversed_) return;
  std::reverse(best_legs_.begin(), best_legs_.end());
  for (const Leg& leg : legs_) best_starts_[leg.task] = makespan_ - (starts_[leg.task] + leg.duration);
}

void RelayWalk::walk(Plan& plan, double loudness, Stint& stint, double bound) {
  load(plan);
  const Cooling cooling{kCooling.at(1 - loudness), kCooling.to};
  for (double used = stint.advance(0); used < 1 && best_makespan_ > relay_.ticks(bound);)
    used = stint.advance(1 + sweep(static_cast<Tick>(cooling.at(used)) * unit_) / kTrialsPerIteration);
  if (std::isinf(best_makespan_)) return;
  std::stable_sort(best_legs_.begin(), best_legs_.end(),
                   [&](const Leg& a, const Leg& b) { return best_starts_[a.task] < best_starts_[b.task]; });
  if (Plan found = relay_.plan_of(best_legs_, best_starts_); found.cost <= plan.cost) plan = std::move(found);
}

}  // namespace batsched
