#pragma once

#include "scheduler/search/random.h"
#include "scheduler/shop/event.h"

namespace batsched {

/// Draws machines, orders and events that between them use every constraint.
class RandomShop {
 public:
  RandomShop(std::uint64_t seed, int machines, int orders) : random(seed), machines_(machines), orders_(orders) {}

  Machine machine(int number, Moment now);
  Order order(int number, int operations, Moment now);
  /// It may name what does not exist, repeat an earlier one, or carry a time from the past.
  Event event(Moment now);

  Random random;

 private:
  Time some_minutes(int least, int most) { return random.between(least, most) * kMinute; }
  std::string any_machine() { return "M" + std::to_string(random.below(machines_)); }
  std::string any_family() { return {static_cast<char>('a' + random.below(3))}; }
  Operation operation(int number);

  int machines_;
  int orders_;
  std::vector<Event> earlier_;
};

}  // namespace batsched
