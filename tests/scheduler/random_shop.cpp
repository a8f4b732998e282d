#include "tests/scheduler/random_shop.h"

namespace batsched {

Machine RandomShop::machine(int number, Moment now) {
  Machine machine{.id = "M" + std::to_string(number), .capabilities = {{"cut", random.chance(0.5) ? 1 : 2}}};
  if (random.chance(0.6)) {
    machine.default_setup = some_minutes(0, 15);
    machine.setups = {{"a", "b", some_minutes(0, 40)}};
  }
  if (random.chance(0.5)) machine.family = any_family();
  if (random.chance(0.3)) machine.shifts = {{0x3E, 6 * kHour, 7 * kHour}, {0x7F, 8 * kHour, 2 * kHour}};
  if (random.chance(0.5)) {
    const Moment from = now + some_minutes(0, 60);
    machine.closed.push_back({from, from + some_minutes(5, 40)});
  }
  machine.unlimited = random.chance(0.1);
  if (resources_ > 0) equip(machine);
  return machine;
}

std::vector<Resource> RandomShop::resources(Moment now) {
  std::vector<Resource> all(resources_);
  for (int number = 0; number < resources_; ++number) all[number] = resource(number, now);
  return all;
}

Resource RandomShop::resource(int number, Moment now) {
  Resource resource{.id = "R" + std::to_string(number), .count = random.chance(0.6) ? 1 : random.between(2, 3)};
  if (number == 0 || random.chance(0.5)) resource.capabilities = {"skill"};
  if (random.chance(0.3))
    resource.shifts = {{0x7F, 5 * kHour, 7 * kHour}, {0x7F, 7 * kHour + some_minutes(0, 1) * 30, 22 * kHour, 1}};
  if (random.chance(0.4)) {
    const Moment from = now + some_minutes(0, 60);
    resource.closed.push_back({from, from + some_minutes(5, 40), random.chance(0.5) ? std::optional(1) : std::nullopt});
  }
  return resource;
}

Need RandomShop::need() {
  Need need{.during = static_cast<During>(random.between(1, 3))};
  if (random.chance(0.3)) {
    need.capability = "skill";
    return need;
  }
  const std::set<std::string> ids{any_resource(), random.chance(0.4) ? any_resource() : "R0"};
  need.resources.assign(random.chance(0.5) ? ids.begin() : std::prev(ids.end()), ids.end());
  return need;
}

void RandomShop::equip(Machine& machine) {
  if (random.chance(0.5)) machine.needs.push_back(need());
  if (machine.unlimited) return;
  if (random.chance(0.25)) {
    machine.batch = random.pick<double>({3, 8, 12});
  } else if (random.chance(0.2)) {
    machine.capacity = 2;
    machine.default_setup = 0;
    machine.setups = {};
  }
}

void RandomShop::equip(Order& order, Moment now) {
  if (random.chance(0.7)) order.product = "a";
  for (Operation& operation : order.routing.operations) {
    while (operation.needs.size() < 2 && random.chance(0.3)) operation.needs.push_back(need());
    if (random.chance(0.2)) operation.setup = some_minutes(0, 20);
    if (random.chance(0.1)) operation.release = now + some_minutes(0, 60);
    if (random.chance(0.2)) operation.load = random.between(1, 6);
    if (random.chance(0.5)) operation.family = random.chance(0.5) ? std::optional<std::string>("a") : std::nullopt;
    if (!operation.anywhere && order.routing.any_order.empty() && random.chance(0.35))
      operation.transfer = random.between(1, 3);
    if (operation.machines.empty() || !random.chance(0.15)) continue;
    MachineChoice& choice = operation.machines[0];
    choice.time.reset();
    for (const std::string& person : std::set{any_resource(), any_resource()})
      choice.add_time(person, some_minutes(5, 45));
  }
}

Event RandomShop::resource_event(Event event, Moment now) {
  if (event.type == EventType::kResourceRemove && random.chance(0.7)) event.type = EventType::kResourceUp;
  if (event.type == EventType::kResourceSet) {
    event.definition = resource(random.below(resources_), now);
  } else {
    event.resource = any_resource();
  }
  if (event.type == EventType::kResourceDown && random.chance(0.7)) event.until = now + some_minutes(1, 90);
  return event;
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
  if (resources_ > 0) equip(order, now);
  return order;
}

Event RandomShop::event(Moment now) {
  if (!earlier_.empty() && random.chance(0.15)) return random.pick(earlier_);
  const auto types = static_cast<std::size_t>(resources_ > 0 ? EventType::kMachineUpdate : EventType::kResourceSet);
  Event event{.type = static_cast<EventType>(random.below(types))};
  if (event.type == EventType::kProductSet || event.type == EventType::kOrderQuote || random.chance(0.15))
    event.type = EventType::kOrderSet;
  if (event.type == EventType::kMachineRemove && random.chance(0.7)) event.type = EventType::kMachineSet;
  if (random.chance(0.5)) event.at = now - some_minutes(0, 20);
  if (event.type >= EventType::kResourceSet) return earlier_.emplace_back(resource_event(event, now));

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
  if ((event.type == EventType::kOperationSetup || event.type == EventType::kOperationStart) && resources_ > 0 &&
      random.chance(0.3))
    event.resources = {any_resource()};
  return earlier_.emplace_back(event);
}

Event RandomShop::small_change(Moment now) {
  using enum EventType;
  Event event{.type = random.pick<EventType>({kMachineUpdate, kMachineClose, kMachineOpen, kResourceUpdate,
                                              kResourceClose, kResourceOpen, kOrderUpdate, kOrderRemove})};
  const auto give_some = [&](std::initializer_list<const char*> names) {
    for (const char* name : names) {
      if (random.chance(0.4)) event.given.insert(name);
    }
  };
  if (event.type == kMachineUpdate) {
    event.definition = machine(random.below(machines_), now);
    give_some({"capabilities", "setups", "shifts", "closed", "capacity", "needs"});
  } else if (event.type == kResourceUpdate) {
    event.definition = resource(random.below(resources_), now);
    give_some({"capabilities", "shifts", "closed"});
    event.given.insert("count");
  } else if (event.type == kOrderUpdate) {
    event.definition = order(random.below(orders_), random.between(1, 4), now);
    give_some({"due", "weight", "release", "operations", "quantity"});
  } else if (event.type == kOrderRemove) {
    event.order = "O" + std::to_string(random.below(orders_));
  } else {
    (event.type <= kMachineOpen ? event.machine = any_machine() : event.resource = any_resource());
    event.entry.from = now + some_minutes(-20, 120);
    event.entry.to = event.entry.from + some_minutes(1, 120);
    event.usual = (event.type == kMachineOpen || event.type == kResourceOpen) && random.chance(0.3);
  }
  return event;
}

}  // namespace batsched
