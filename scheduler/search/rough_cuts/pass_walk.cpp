#include "scheduler/search/rough_cuts/pass_walk.h"

#include <bit>

#include "scheduler/search/walks/objective.h"

namespace batsched {
namespace {

// What a millisecond of a step's time, and of a machine's idling for it, takes from its priority.
constexpr Cooling kShortFirst{12, 0.4};
constexpr Cooling kIdleAversion{28, 2.2};
constexpr double kPassNoise = 0.2;  // In mean task durations.
constexpr int kMostCandidates = 32;
constexpr int kDispatchedPerIteration = 100;

}  // namespace

PassWalk::PassWalk(const Problem& problem, const Scale& scale, const Plan& plan, Random& random)
    : scale_(scale),
      random_(random),
      shop_(problem, scale, plan, RoughCut::Options::kNoSlowerThanPlanned),
      queues_(shop_.width()),
      wakes_(2 * std::bit_ceil(queues_.size()), {kNever, 0}) {
  for (const RoughCut::Step& step : shop_.steps()) pass_.steps.push_back({step.slot});
}

void PassWalk::walk(Plan& plan, double loudness, WalkBudget& budget, Time bound) {
  std::array<Pass, 2> best;  // Forward and backward.
  const std::int64_t iterations = 1 + std::ssize(pass_.steps) / kDispatchedPerIteration;
  for (double used = budget.advance(0); used < 1 && best[0].makespan > bound; used = budget.advance(iterations)) {
    short_first_ = kShortFirst.at(used, loudness);
    idle_aversion_ = kIdleAversion.at(used, loudness);
    reversed_ = !reversed_;
    play();
    if (Pass& kept = best[reversed_ ? 1 : 0]; pass_.makespan < kept.makespan) kept = pass_;
  }
  for (const Pass& pass : best) {
    if (pass.makespan == kNever) continue;
    std::vector<RoughCut::Timed> timed;
    timed.reserve(pass.steps.size());
    for (const auto& [slot, option] : pass.steps)
      timed.push_back({&pass == best.data() ? slot.from : -slot.to, option});
    keep_if_no_worse(shop_.plan_of(timed, plan), plan);
  }
}

void PassWalk::play() {
  front_ = shop_.first_front();
  if (reversed_) std::ranges::fill(front_, RoughCut::Edge());
  placed_.assign(pass_.steps.size(), false);
  pass_.makespan = 0;
  for (const RoughCut::Order& order : shop_.orders())
    arrive(static_cast<int>((reversed_ ? &order.steps.back() : order.steps.data()) - shop_.steps().data()), 0);
  while (wakes_[1].first != kNever) serve(wakes_[1].second);
}

inline void PassWalk::wake(int machine, Time time) {
  std::size_t node = wakes_.size() / 2 + machine;
  std::pair soonest = wakes_[node] = {time, machine};
  for (; node > 1; wakes_[node /= 2] = soonest)
    soonest = wakes_[node ^ 1].first < soonest.first ? wakes_[node ^ 1] : soonest;
}

inline Interval PassWalk::slot_of(int step, const Choice& choice, Time ready) const {
  return reversed_ ? shop_.slot_before(choice, ready, front_[choice.machine])
                   : shop_.slot_of(shop_.steps()[step], choice, ready, front_.data());
}

void PassWalk::arrive(int step, Time ready) {
  const RoughCut::Step& spec = shop_.steps()[step];
  if (!reversed_) ready = std::max(ready, spec.release);
  const double priority =
      static_cast<double>(pass_.steps[step].slot.to) + kPassNoise * scale_.duration * random_.uniform();
  for (const Choice& choice : spec.choices) {
    const Waiting waiting{priority - short_first_ * static_cast<double>(choice.duration), ready, &choice, step};
    std::vector<Waiting>& queue = queues_[choice.machine];
    queue.insert(std::ranges::upper_bound(queue, waiting.priority, {}, &Waiting::priority), waiting);
    if (const Time time = std::max(ready, front_[choice.machine].time);
        time < wakes_[wakes_.size() / 2 + choice.machine].first)
      wake(choice.machine, time);
  }
}

void PassWalk::serve(int machine) {
  std::vector<Waiting>& queue = queues_[machine];
  const Time now = wakes_[1].first;
  const Time free = front_[machine].time;
  Waiting best{.step = kNone};
  Interval best_slot{now, kNever};
  double highest = -std::numeric_limits<double>::infinity();
  Time soonest = kNever;
  for (int left = kMostCandidates, index = static_cast<int>(queue.size()) - 1; index >= 0 && left > 0; --index) {
    const Waiting& waiting = queue[index];
    if (placed_[waiting.step]) {
      queue.erase(queue.begin() + index);
      continue;
    }
    if (waiting.priority <= highest && best_slot.from <= now) break;
    --left;
    soonest = std::min(soonest, waiting.ready);
    const Interval slot = slot_of(waiting.step, *waiting.choice, waiting.ready);
    const double score = waiting.priority - idle_aversion_ * static_cast<double>(slot.from - now);
    // The machine does not wait while a whole step would fit in.
    const bool fits_before = best.step != kNone && slot.to <= best.ready;
    if (!fits_before && (score <= highest || waiting.ready >= best_slot.to)) continue;
    highest = score;
    best = waiting;
    best_slot = slot;
  }
  // Another machine has taken the step for which this one woke.
  if (best.step == kNone || std::max(soonest, free) > now) return wake(machine, std::max(soonest, free));
  place(best, best_slot);
}

void PassWalk::place(const Waiting& taken, Interval slot) {
  const int machine = taken.choice->machine;
  std::vector<Waiting>& queue = queues_[machine];
  placed_[taken.step] = true;
  pass_.steps[taken.step] = {slot, taken.choice->option};
  pass_.makespan = std::max(pass_.makespan, slot.to);
  if (taken.choice->workplace != nullptr) front_[machine] = {slot.to, &taken.choice->setup_state};

  Time soonest = kNever;
  for (auto waiting = queue.rbegin(); waiting != queue.rend() && soonest > front_[machine].time; ++waiting)
    soonest = placed_[waiting->step] ? soonest : std::min(soonest, waiting->ready);
  if (soonest == kNever) queue.clear();
  wake(machine, std::max(soonest, front_[machine].time));
  const int next = taken.step + (reversed_ ? -1 : 1);
  const std::vector<RoughCut::Step>& steps = shop_.steps();
  if (next >= 0 && next < std::ssize(steps) && steps[next].job == steps[taken.step].job)
    arrive(next, steps[std::min(next, taken.step)].wait.after(slot.to));
}

}  // namespace batsched
