#include "scheduler/search/rough_cuts/block_walk.h"

#include <bit>

namespace batsched {
namespace {

// In mean task durations. For tardiness they are those of ten late orders, and grow with more.
constexpr Cooling kBlockCoolingForMakespan{0.15, 0.015};
constexpr Cooling kBlockCoolingForTardiness{1.5, 0.11};
constexpr double kLateOrdersOfThatCooling = 10;
constexpr double kHeatByLateOrders = 0.8;  // A power.
// Any one heat or slope hides some optimum, so each walk draws its own.
constexpr double kLeastHeatFactor = 0.5;
constexpr double kMostHeatFactor = 1.3;
constexpr double kLeastEarlyOrders = 0.0001;
constexpr double kMostEarlyOrders = 0.004;
constexpr double kEarlyMachines = 0.5;
// Chances.
constexpr double kBySetups = 0.6;
constexpr double kLongBlock = 0.3;
constexpr double kTwoBlocks = 0.3;
constexpr double kAnyDistance = 0.2;

constexpr int kUsualDistance = 16;
constexpr double kBlockDoubt = 0.5;  // Times the unevenness.
constexpr int kKeptForAnUpdate = 8;
constexpr int kStepsOfADraw = 8;  // It takes about as long as placing these.

}  // namespace

BlockWalk::BlockWalk(const Problem& problem, const Scale& scale, const Plan& plan, const Objective& objective,
                     Random& random)
    : scale_(scale),
      objective_(objective),
      random_(random),
      shop_(problem, scale, plan, RoughCut::Options::kAll),
      changeovers_(shop_, random),
      orders_(shop_.orders()),
      turn_of_(orders_.size()),
      fronts_(shop_.first_front()),
      delay_costs_((orders_.size() + 1) * shop_.width()),
      before_(orders_.size() + 1),
      changed_(orders_),
      trial_(shop_.width()) {
  objective_.completion = objective.overrun > 0 ? 0 : random.log_uniform(kLeastEarlyOrders, kMostEarlyOrders);
  fronts_.resize(delay_costs_.size());
  before_[0].clock = clock_of(front(0));
  place_from(0);
  update_delay_costs();
}

void BlockWalk::walk(Plan& plan, double loudness, WalkBudget& budget) {
  if (size() < 2) return;
  const bool for_makespan = objective_.overrun > 0;
  const Cooling cooling = for_makespan ? kBlockCoolingForMakespan : kBlockCoolingForTardiness;
  const double unit = scale_.duration * random_.log_uniform(kLeastHeatFactor, kMostHeatFactor) *
                      (for_makespan ? 1 : std::pow(before_.back().slope / kLateOrdersOfThatCooling, kHeatByLateOrders));
  const auto cost = [&] { return before_.back().tardiness + overrun(front(size())); };
  std::vector<Order> best = orders_;
  double least = cost();
  constexpr int kBatch = 8;
  for (double used = budget.advance(0); used < 1; used = budget.advance(steps_placed_ / RoughCut::kStepsPerIteration)) {
    const double heat = cooling.at(used, loudness) * unit;
    for (steps_placed_ = 0; steps_placed_ < kBatch * RoughCut::kStepsPerIteration;) {
      if (!trial(heat) || cost() >= least) continue;
      least = cost();
      best = orders_;
    }
  }
  keep_if_no_worse(shop_.plan_of(best, plan), plan);
}

[[gnu::flatten]] bool BlockWalk::trial(double heat) {
  steps_placed_ += kStepsOfADraw;
  Change change;
  if (!(!changeovers_.empty() && random_.chance(kBySetups) ? draw_by_setups(change) : draw_any(change))) return false;
  const double allowance = heat * random_.rough_exponential();
  if (looks_too_dear(change, allowance) || !is_allowed(change, allowance)) return false;
  std::copy(changed_.begin() + change.from, changed_.begin() + change.to, orders_.begin() + change.from);
  place_from(change.from);
  if (++kept_since_update_ >= kKeptForAnUpdate) update_delay_costs();
  return true;
}

bool BlockWalk::draw_any(Change& change) {
  const auto length = [&] {
    constexpr std::uint64_t kAtMostSeven = 1 << 7;
    return random_.chance(kLongBlock) ? 2 * std::countr_zero(random_.next() | kAtMostSeven) + random_.between(1, 3) : 1;
  };
  const int moved = length();
  const int swapped = !random_.chance(kTwoBlocks) ? 0 : moved == 1 ? 1 : length();
  const int passed = (swapped == 0 ? 1 : 0) + random_.below(random_.chance(kAnyDistance) ? size() : kUsualDistance);
  const int all = moved + passed + swapped;
  if (all > size()) return false;
  const int from = random_.below(size() - all + 1);
  const int middle = from + (random_.below(2) == 0 ? moved : swapped);
  change = {from, middle, middle + passed, from + all};
  return true;
}

/// Two blocks side by side, such that two of the three new pairs of neighbours have short setups.
bool BlockWalk::draw_by_setups(Change& change) {
  std::array<int, 3> cuts{random_.below(size() + 1)};
  for (int index = 1; index < 3; ++index)
    cuts[index] = turn_of_[random_.pick(changeovers_.followers(id_before(cuts[index - 1])))];
  std::ranges::rotate(cuts, std::ranges::min_element(cuts));
  change = {cuts[0], cuts[1], cuts[1], cuts[2]};
  return cuts[0] < cuts[1] && cuts[1] < cuts[2];
}

bool BlockWalk::looks_too_dear(const Change& change, double allowance) const {
  const auto [from, middle, last, to] = change;
  const std::array<std::pair<int, int>, 4> blocks{{{last, to}, {middle, last}, {from, middle}, {to, size()}}};
  std::array<double, 4> shifts{};
  std::array<double, 4> guesses{};
  const double doubt = kBlockDoubt * unevenness_;
  double rise = -doubt * (before_.back().slope - before_[from].slope + objective_.overrun) - allowance;
  double clock = before_[from].clock;
  for (int index = 0, cut = from; index < 4; ++index) {
    const auto [first, end] = blocks[index];
    if (first == end) continue;
    const int id = orders_[first].id;
    shifts[index] = clock + changeovers_.between(id_before(cut), id) - changeovers_.between(id_before(first), id) -
                    before_[first].clock;
    clock = before_[end].clock + shifts[index];
    cut = end;
    guesses[index] = std::max((before_[end].slope - before_[first].slope) * shifts[index],
                              before_[first].energy - before_[end].energy);
    rise += guesses[index];
  }
  rise += objective_.overrun * (clock - before_.back().clock);
  // Orders that were on time may be late now.
  for (int index = 2; index >= 0 && rise <= 0; --index) {
    const auto [first, end] = blocks[index];
    if (shifts[index] <= 0) continue;
    const auto shift = static_cast<Time>(shifts[index] - doubt);
    rise -= guesses[index] + before_[end].energy - before_[first].energy;
    for (int turn = first; turn < end; ++turn) rise += energy_of(orders_[turn], before_[turn + 1].end + shift);
  }
  return rise > 0;
}

/// Leaves the new sequence in `changed_`.
bool BlockWalk::is_allowed(const Change& change, double allowance) {
  constexpr int kOrdersBetweenLooks = 4;
  const auto [from, middle, last, to] = change;
  const auto at = [&](int turn) { return orders_.begin() + turn; };
  std::copy(at(from), at(middle),
            std::copy(at(middle), at(last), std::copy(at(last), at(to), changed_.begin() + from)));
  const std::size_t width = shop_.width();
  std::copy_n(front(from), width, trial_.data());
  const double limit = before_.back().energy + overrun(front(size())) + allowance;
  double energy = before_[from].energy;
  // The first order behind the change is placed too, since its setups may be others.
  for (int turn = from, next_look = to + 1; turn < size();) {
    const Order& order = turn < to ? changed_[turn] : orders_[turn];
    energy += energy_of(order, shop_.append(order, trial_.data()));
    steps_placed_ += std::ssize(order.steps);
    if (energy > limit) return false;
    if (++turn < next_look) continue;
    next_look += kOrdersBetweenLooks;
    double rise = energy - before_[turn].energy;
    for (std::size_t machine = 0; machine < width; ++machine)
      rise +=
          delay_costs_[turn * width + machine] * static_cast<double>(trial_[machine].time - front(turn)[machine].time);
    if (rise > allowance) return false;
  }
  return energy + overrun(trial_.data()) <= limit;
}

double BlockWalk::energy_of(const Order& order, Time end) const {
  return objective_.tardiness * order.job->tardiness(end) + objective_.completion * static_cast<double>(end);
}

double BlockWalk::slope_of(const Order& order, Time end) const {
  return objective_.completion + (end > order.job->due ? objective_.tardiness * order.job->weight : 0);
}

double BlockWalk::clock_of(const Edge* front) const {
  Time sum = 0;
  for (const Edge& edge : std::span(front, shop_.width())) sum += edge.time;
  return static_cast<double>(sum) / static_cast<double>(shop_.width() - 1);
}

/// What the last front adds, if the makespan counts.
double BlockWalk::overrun(const Edge* front) const {
  if (objective_.overrun == 0) return 0;
  const Time latest = std::ranges::max_element(std::span(front, shop_.width()), {}, &Edge::time)->time;
  return static_cast<double>(latest) + kEarlyMachines * clock_of(front);
}

void BlockWalk::place_from(int turn) {
  for (; turn < size(); ++turn) {
    const Order& order = orders_[turn];
    std::copy_n(front(turn), shop_.width(), front(turn + 1));
    const Time end = shop_.append(order, front(turn + 1));
    const Sums& sums = before_[turn];
    before_[turn + 1] = {sums.energy + energy_of(order, end), sums.slope + slope_of(order, end),
                         sums.tardiness + objective_.tardiness * order.job->tardiness(end), clock_of(front(turn + 1)),
                         end};
    turn_of_[order.id] = turn;
    steps_placed_ += std::ssize(order.steps);
  }
}

void BlockWalk::update_delay_costs() {
  kept_since_update_ = 0;
  unevenness_ = 0;
  for (int turn = 2; turn <= size(); ++turn) {
    const Sums& sums = before_[turn - 1];
    unevenness_ += std::abs(static_cast<double>(before_[turn].end - sums.end) - (before_[turn].clock - sums.clock));
  }
  unevenness_ /= std::max(1, size());

  const std::size_t width = shop_.width();
  if (objective_.overrun > 0) {
    const std::span last_front(front(size()), width);
    double* costs = &delay_costs_[size() * width];
    std::fill_n(costs, width, kEarlyMachines / static_cast<double>(width - 1));
    ++costs[std::ranges::max_element(last_front, {}, &Edge::time) - last_front.begin()];
  }
  std::vector<std::pair<int, bool>> waits;  // By step: its machine, and whether that is what it waits for.
  for (int turn = size() - 1; turn >= 0; --turn) {
    waits.clear();
    std::copy_n(front(turn), width, trial_.data());
    const auto note_wait = [&](const RoughCut::Step& /*step*/, const RoughCut::Choice& choice, Time ready,
                               Time /*end*/) {
      const Edge& edge = trial_[choice.machine];
      waits.emplace_back(choice.machine,
                         edge.time + shop_.setup(choice, edge.setup_state, &choice.setup_state) >= ready);
    };
    double cost = slope_of(orders_[turn], shop_.append(orders_[turn], trial_.data(), note_wait));
    double* costs = &delay_costs_[turn * width];
    std::copy_n(costs + width, width, costs);
    for (auto wait = waits.rbegin(); wait != waits.rend(); ++wait) {
      cost += std::exchange(costs[wait->first], 0);
      if (wait->second) costs[wait->first] = std::exchange(cost, 0);
    }
    steps_placed_ += 2 * std::ssize(waits);
  }
}

}  // namespace batsched
