#include "scheduler/search/rough_cuts/changeovers.h"

namespace batsched {

Changeovers::Changeovers(const RoughCut& shop, Random& random) : orders_(shop.orders().size()) {
  constexpr std::size_t kMostPairsOfOrderAndStep = 400'000;
  constexpr std::size_t kFollowers = 10;
  if (!shop.has_setups() || orders_ < 2 || orders_ * shop.steps().size() > kMostPairsOfOrderAndStep) return;
  std::vector<RoughCut::Edge> front = shop.first_front();
  for (int before = kNone; before < static_cast<int>(orders_); ++before) {
    if (before != kNone) {
      std::ranges::fill(front, RoughCut::Edge());
      shop.prepend(shop.orders()[before], front.data());
    }
    std::vector<std::tuple<Time, int, int>> others;
    for (const RoughCut::Order& other : shop.orders()) {
      Time setups = 0;
      for (const RoughCut::Step& step : other.steps) {
        const RoughCut::Choice& choice = step.choices[0];
        if (const SetupState* state = front[choice.machine].setup_state; state != nullptr)
          setups += shop.setup(choice, state, &choice.setup_state);
      }
      times_.push_back(static_cast<float>(setups) / static_cast<float>(shop.width() - 1));
      if (other.id != before) others.emplace_back(setups, random.below(orders_), other.id);
    }
    const std::span nearest = std::span(others).first(std::min(kFollowers, others.size()));
    std::partial_sort(others.begin(), others.begin() + std::ssize(nearest), others.end());
    followers_.emplace_back();
    for (const auto& [setups, luck, id] : nearest) followers_.back().push_back(id);
  }
}

}  // namespace batsched
