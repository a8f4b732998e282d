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

template <class Body>
void RandomShop::fill(Body& body, Moment now) {
  const std::string_view type = kEventName<Body>;
  const auto give_some = [&](GivenFields& fields, std::initializer_list<const char*> names) {
    for (const char* name : names) {
      if (random.chance(0.4)) fields.given.insert(name);
    }
  };
  if constexpr (requires { body.spec.setups; }) body.spec = machine(random.below(machines_), now);
  if constexpr (requires { body.spec.count; }) body.spec = resource(random.below(resources_), now);
  if constexpr (requires { body.spec.due; }) {
    const int operations = random.between(1, 4);
    body.spec = order(random.below(orders_), operations, now);
  }
  if constexpr (requires { body.id; })
    body.id = type.starts_with("machine") ? any_machine() : type.starts_with("resource") ? any_resource() : any_order();
  if constexpr (requires { body.on; }) {
    body.on = {any_order(), std::to_string(random.between(1, 3))};
    if (std::is_same_v<Body, event::Pin> || random.chance(0.3)) body.on.machine = any_machine();
  }
  if constexpr (requires { body.until; }) {
    if (random.chance(0.65)) body.until = now + some_minutes(1, 90);
  }
  if constexpr (std::is_same_v<Body, event::Pin>) {
    if (random.chance(0.5)) body.start = now + some_minutes(0, 120);
  }
  if constexpr (std::is_same_v<Body, event::Count>) body.done = random.between(0, 4);
  if constexpr (requires { body.resources; }) {
    if (resources_ > 0 && random.chance(0.3)) body.resources = {any_resource()};
  }
  if constexpr (requires { body.entry; }) {
    body.entry.from = now + some_minutes(-20, 120);
    body.entry.to = body.entry.from + some_minutes(1, 120);
    body.usual = type.ends_with("open") && random.chance(0.3);
  }
  if constexpr (std::is_same_v<Body, event::UpdateMachine>)
    give_some(body.fields, {"capabilities", "setups", "shifts", "closed", "capacity", "needs"});
  if constexpr (std::is_same_v<Body, event::UpdateOrder>)
    give_some(body.fields, {"due", "weight", "release", "operations", "quantity"});
  if constexpr (std::is_same_v<Body, event::UpdateResource>) {
    give_some(body.fields, {"capabilities", "shifts", "closed"});
    body.fields.given.insert("count");
  }
}

Event RandomShop::event_of(EventBody type, Moment now) {
  std::visit([&](auto& body) { fill(body, now); }, type);
  return {std::move(type)};
}

Event RandomShop::event(Moment now) {
  using namespace event;
  if (!earlier_.empty() && random.chance(0.15)) return random.pick(earlier_);
  std::vector<EventBody> types{
      Set<Machine>(), Down<Machine>(), Up<Machine>(), Remove<Machine>(), SetOrder(), SetOrder(), SetOrder(),
      CancelOrder(),  HoldOrder(),     ResumeOrder(), ReopenOrder(),     Setup(),    Start(),    Count(),
      Finish(),       Abort(),         Reopen(),      event::Pin(),      Unpin()};
  if (resources_ > 0)
    types.insert(types.end(), {Set<Resource>(), Down<Resource>(), Up<Resource>(), Remove<Resource>()});
  EventBody type = random.pick(types);
  if (random.chance(0.15)) type = SetOrder();
  if (std::holds_alternative<Remove<Machine>>(type) && random.chance(0.7)) type = Set<Machine>();
  if (std::holds_alternative<Remove<Resource>>(type) && random.chance(0.7)) type = Up<Resource>();
  const std::optional<Moment> at = random.chance(0.5) ? std::optional(now - some_minutes(0, 20)) : std::nullopt;
  Event& drawn = earlier_.emplace_back(event_of(std::move(type), now));
  drawn.at = at;
  return drawn;
}

Event RandomShop::source_word(Moment now) {
  if (random.chance(0.1)) return event_of(event::FinishOrder(), now);
  Bookings progress;
  for (const char* step : {"", "1", "2", "3"}) {
    if (random.chance(0.6)) continue;
    Booking& said = progress[step];
    using enum OrderStatus;
    if (random.chance(0.5)) said.status = random.pick<OrderStatus>({kOpen, kOpen, kHeld, kFinished, kCancelled});
    if (said.status == kHeld && *step != 0) said.status = kFinished;
    if (random.chance(0.5)) (random.chance(0.7) ? said.done : said.remaining) = random.between(0, 4);
    if (random.chance(0.2)) said.scrap = random.between(0, 2);
  }
  if (random.chance(0.3)) return event_of(event::SetOrder{.merge = true, .progress = progress}, now);
  return {event::UpdateOrder{.spec = {.id = any_order()}, .progress = progress}};
}

Event RandomShop::small_change(Moment now) {
  using namespace event;
  if (random.chance(0.3)) return source_word(now);
  return event_of(random.pick<EventBody>({UpdateMachine(), Close<Machine>(), Open<Machine>(), UpdateResource(),
                                          Close<Resource>(), Open<Resource>(), UpdateOrder(), Remove<Order>()}),
                  now);
}

}  // namespace batsched
