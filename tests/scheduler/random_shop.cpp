#include "tests/scheduler/random_shop.h"

namespace batsched {

Machine RandomShop::machine(int number, Moment now) {
  Machine machine{.id = "M" + std::to_string(number), .capabilities = {{"cut", random.chance(0.5) ? 1 : 2}}};
  if (random.chance(0.6)) {
    machine.default_setup = some_minutes(0, 15);
    machine.setups[{"a", "b"}] = some_minutes(0, 40);
  }
  if (random.chance(0.5)) machine.family = any_family();
  if (random.chance(0.3)) machine.shifts = {{0x3E, 6 * kHour, 7 * kHour}, {0x7F, 8 * kHour, 2 * kHour}};
  if (random.chance(0.5)) {
    const Moment from = now + some_minutes(0, 60);
    machine.closed.push_back({from, from + some_minutes(5, 40)});
  }
  machine.unlimited = random.chance(0.1);
  return machine;
}

Operation RandomShop::operation(int number) {
  Operation operation{.id = std::to_string(number), .family = any_family()};
  if (random.chance(0.2)) {
    operation.capability = "cut";
    operation.per_piece = some_minutes(1, 10);
  } else {
    operation.machines.push_back({any_machine(), random.chance(0.08) ? 0 : some_minutes(5, 45)});
    if (const std::string other = any_machine(); other != operation.machines[0].machine)
      operation.machines.push_back({other, some_minutes(5, 45)});
  }
  operation.wait_after = random.chance(0.2) ? some_minutes(1, 30) : 0;
  operation.no_pause = random.chance(0.2);
  operation.anywhere = random.chance(0.1);
  if (number > 2 && random.chance(0.2)) operation.after = {"1"};
  return operation;
}

Order RandomShop::order(int number, int operations, Moment now) {
  Order order{.id = "O" + std::to_string(number), .quantity = 4, .weight = 1.0 * random.between(1, 3)};
  for (int index = 1; index <= operations; ++index) order.routing.operations.push_back(operation(index));
  if (operations > 1 && random.chance(0.4)) order.routing.any_order = {{"1", "2"}};
  order.routing.parallel = random.chance(0.2);
  if (random.chance(0.7)) order.due = now + some_minutes(20, 60 * operations);
  if (random.chance(0.3)) order.release = now + some_minutes(0, 40);
  if (number > 0 && random.chance(0.15)) order.after_orders = {"O" + std::to_string(random.below(number))};
  order.rush = random.chance(0.05);
  return order;
}

Event RandomShop::event(Moment now) {
  if (!earlier_.empty() && random.chance(0.15)) return random.pick(earlier_);
  Event event{.type = static_cast<EventType>(random.below(kEventTypeNames.size()))};
  if (event.type == EventType::kProductSet || event.type == EventType::kOrderQuote || random.chance(0.15))
    event.type = EventType::kOrderSet;
  if (event.type == EventType::kMachineRemove && random.chance(0.7)) event.type = EventType::kMachineSet;
  if (random.chance(0.5)) event.at = now - some_minutes(0, 20);

  if (event.type == EventType::kMachineSet) {
    event.definition = machine(random.below(machines_), now);
  } else if (event.type == EventType::kOrderSet) {
    event.definition = order(random.below(orders_), random.between(1, 4), now);
  } else if (event.type < EventType::kProductSet) {
    event.machine = any_machine();
  } else {
    event.order = "O" + std::to_string(random.below(orders_));
  }
  if (event.type >= EventType::kOperationSetup) {
    event.operation = std::to_string(random.between(1, 3));
    if (event.type == EventType::kOperationPin || random.chance(0.3)) event.machine = any_machine();
  }
  if (event.type == EventType::kMachineDown && random.chance(0.6)) event.until = now + some_minutes(1, 90);
  if (event.type == EventType::kOperationPin && random.chance(0.5)) event.start = now + some_minutes(0, 120);
  if (event.type == EventType::kOperationProgress) event.done = random.between(0, 4);
  return earlier_.emplace_back(event);
}

}  // namespace batsched
