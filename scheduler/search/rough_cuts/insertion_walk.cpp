#include "scheduler/search/rough_cuts/insertion_walk.h"

#include "scheduler/search/walks/objective.h"

namespace batsched {
namespace {

constexpr Cooling kInsertionCooling{0.15, 0.013};  // In mean task durations.
constexpr double kSeveralOrders = 0.2;             // A chance.
constexpr int kMostOrdersTaken = 4;

}  // namespace

InsertionWalk::InsertionWalk(const Problem& problem, const Scale& scale, const Plan& plan, Random& random)
    : problem_(problem),
      scale_(scale),
      random_(random),
      shop_(problem, scale, plan, RoughCut::Options::kAsPlanned),
      orders_(shop_.orders()),
      fronts_(shop_.first_front()),
      tails_((orders_.size() + 1) * shop_.width()),
      trial_(shop_.width()) {
  fronts_.resize(tails_.size());
}

void InsertionWalk::walk(Plan& plan, double loudness, WalkBudget& budget, Time bound) {
  if (size() < 2) return;
  std::vector<Order> best = orders_;
  Time shortest = kNever;
  const auto steps = std::ssize(shop_.steps());
  const std::int64_t moves = 1 + 2 * RoughCut::kStepsPerIteration / steps;
  const std::int64_t iterations = 2 * moves * steps / RoughCut::kStepsPerIteration;
  for (double used = budget.advance(0); used < 1 && shortest > bound; used = budget.advance(iterations)) {
    const double heat = kInsertionCooling.at(used, loudness) * scale_.duration;
    for (int count = 0; count < moves; ++count) {
      const Time makespan = reinsert(heat);
      if (makespan >= shortest) continue;
      shortest = makespan;
      best = orders_;
    }
  }
  keep_if_no_worse(shop_.plan_of(best, plan), plan);
}

[[gnu::flatten]] Time InsertionWalk::reinsert(double heat) {
  const int length = random_.chance(kSeveralOrders) ? std::min(size() - 1, random_.between(2, kMostOrdersTaken)) : 1;
  const int from = random_.below(size() - length + 1);
  taken_.assign(orders_.begin() + from, orders_.begin() + from + length);
  orders_.erase(orders_.begin() + from, orders_.begin() + from + length);
  fronts_known_ = std::min(fronts_known_, from);
  tails_known_ = std::min(tails_known_, size() - from);
  extend_fronts(size());
  extend_tails(size());

  const int place = draw_place(from, heat);
  fronts_known_ = place;
  tails_known_ = size() - place;
  orders_.insert(orders_.begin() + place, taken_.begin(), taken_.end());
  extend_fronts(place + length);
  return longest_path(front(place + length), tail(tails_known_));
}

/// The least of the paths, each with its own luck, is a draw in which each place is as likely as the heat says.
int InsertionWalk::draw_place(int old_place, double heat) {
  constexpr double kMostLuck = 8;
  int best = old_place;
  auto least = static_cast<double>(kNever);
  for (int count = 0, place = old_place; count <= size(); ++count, place = place < size() ? place + 1 : 0) {
    const Edge* before = front(place);
    if (taken_.size() > 1) {
      std::copy_n(before, shop_.width(), trial_.data());
      for (const Order& order : std::span(taken_).first(taken_.size() - 1)) shop_.append(order, trial_.data());
      before = trial_.data();
    }
    const auto enough = static_cast<Time>(least + kMostLuck * heat);
    const Time path = path_through(taken_.back(), before, tail(size() - place), enough);
    if (path > enough) continue;
    if (const double drawn = static_cast<double>(path) + heat * std::log(random_.rough_exponential()); drawn < least) {
      least = drawn;
      best = place;
    }
  }
  return best;
}

void InsertionWalk::extend_fronts(int turn) {
  for (; fronts_known_ < turn; ++fronts_known_) {
    std::copy_n(front(fronts_known_), shop_.width(), front(fronts_known_ + 1));
    shop_.append(orders_[fronts_known_], front(fronts_known_ + 1));
  }
}

void InsertionWalk::extend_tails(int orders_left) {
  for (; tails_known_ < orders_left; ++tails_known_) {
    std::copy_n(tail(tails_known_), shop_.width(), tail(tails_known_ + 1));
    shop_.prepend(orders_[size() - 1 - tails_known_], tail(tails_known_ + 1));
  }
}

Time InsertionWalk::longest_path(const Edge* front, const Edge* tail) const {
  Time longest = 0;
  for (std::size_t machine = 0; machine < problem_.machines.size(); ++machine) {
    const SetupState* next = tail[machine].setup_state;
    const Time setup = next == nullptr ? 0 : problem_.machines[machine].setup(*front[machine].setup_state, *next);
    longest = std::max(longest, front[machine].time + setup + tail[machine].time);
  }
  return longest;
}

/// The longest path through the order between the two, or some length above `enough`.
Time InsertionWalk::path_through(const Order& order, const Edge* front, const Edge* tail, Time enough) const {
  Time ready = 0;
  Time longest = 0;
  for (const RoughCut::Step& step : order.steps) {
    const RoughCut::Choice& choice = step.choices[0];
    const Time end = shop_.slot_of(step, choice, std::max(ready, step.release), front).to;
    const Edge& later = tail[choice.machine];
    longest = std::max(longest, end + shop_.setup_before(choice, later) + later.time);
    if (longest > enough) break;
    ready = step.wait.after(end);
  }
  return longest;
}

}  // namespace batsched
