#pragma once

#include "scheduler/events/event.h"
#include "scheduler/util/random.h"

namespace batsched {

/// Draws machines, orders and events that between them use every constraint.
class RandomShop {
 public:
  /// Only with `resources` does it have people, tools, benches, ovens, own setups and transfers.
  RandomShop(std::uint64_t seed, int machines, int orders, int resources = 0)
      : random(seed), machines_(machines), orders_(orders), resources_(resources) {}

  std::vector<Resource> resources(Moment now);

  Machine machine(int number, Moment now);
  Order order(int number, int operations, Moment now);
  /// It may name what does not exist, repeat an earlier one, or carry a time from the past.
  Event event(Moment now);
  /// An update, a closing, an opening, a removal or a source's word. The shop must have resources.
  Event small_change(Moment now);
  /// What an ERP system says of an order: that it is finished, or how it is now and how far.
  Event source_word(Moment now);

  Random random;

 private:
  Time some_minutes(int least, int most) { return random.between(least, most) * kMinute; }
  std::string any_machine() { return "M" + std::to_string(random.below(machines_)); }
  std::string any_family() { return {static_cast<char>('a' + random.below(3))}; }
  std::string any_resource() { return "R" + std::to_string(random.below(resources_)); }
  Operation operation(int number);
  Resource resource(int number, Moment now);
  Need need();
  void equip(Machine& machine);
  void equip(Order& order, Moment now);
  std::string any_order() { return "O" + std::to_string(random.below(orders_)); }
  /// Draws the fields of an event.
  template <class Body>
  void fill(Body& body, Moment now);
  Event event_of(EventBody type, Moment now);

  int machines_;
  int orders_;
  int resources_;
  std::vector<Event> earlier_;
};

}  // namespace batsched
