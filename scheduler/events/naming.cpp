#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/ids.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

std::vector<std::string> machines_like(const Plant& plant, const std::string& id) {
  std::vector<std::string> found = namesakes_in(plant.machines, id);
  std::erase_if(found, [&](const std::string& other) { return plant.machine(other) == nullptr; });
  return found;
}

}  // namespace

const std::string& Handling::former_spelling(const std::string& id) const {
  const auto found = event_.formerly.find(id);
  return found != event_.formerly.end() ? found->second : id;
}

/// Gives a routing that is sent again the operation ids that are stored, so that progress stays with them.
void Handling::respell_operations(Routing& sent, const Routing& stored, bool by_number) const {
  std::map<std::string, std::string> spellings;
  for (int index = 0; index < std::ssize(sent.operations); ++index) {
    const std::string& id = sent.operations[index].id;
    const std::string& former = former_spelling(id);
    if (former == id && !(by_number && as_number(id))) continue;
    if (const auto known = find_operation(stored, id)) {
      const std::string& own = stored.operations[*known].id;
      if (own != id && find_operation(sent, own) == index) spellings[id] = own;
    } else if (const auto old = find_operation(stored, former); old && !find_operation(sent, former)) {
      spellings[id] = stored.operations[*old].id;
    }
  }
  const auto respell = [&](std::string& id) {
    if (const auto found = spellings.find(id); found != spellings.end()) id = found->second;
  };
  for (Operation& operation : sent.operations) {
    respell(operation.id);
    if (operation.after) std::for_each(operation.after->begin(), operation.after->end(), respell);
  }
  for (auto& span : sent.any_order) std::for_each(span.begin(), span.end(), respell);
}

std::string Handling::choose_name(const char* kind, const std::string& id, const std::vector<std::string>& namesakes,
                                  Use use) {
  if (namesakes.empty() || (use == Use::kDefines && shop_.rules_.all_new)) return id;
  // Whoever writes zeros has not dropped them, and may mean something new.
  if (use == Use::kDefines && as_number(id) != id) {
    warn(fmt::format("id: '{}' is a new {}, apart from '{}'", id, kind, namesakes[0]));
    return id;
  }
  if (namesakes.size() > 1) {
    throw InputError(use == Use::kDefines ? "id" : kind,
                     fmt::format("'{}' could mean {} '{}'", id, kind, fmt::join(namesakes, "' or '")));
  }
  if (use == Use::kDefines) warn(fmt::format("id: '{}' is taken as the {} '{}'", id, kind, namesakes[0]));
  return namesakes[0];
}

std::string Handling::machine_named(const std::string& id, Use use) {
  return plant_.machine(id) != nullptr ? id : choose_name("machine", id, machines_like(plant_, id), use);
}

std::string Handling::resource_called(const std::string& id, Use use) {
  if (plant_.resource(id) != nullptr) return id;
  std::vector<std::string> found = namesakes_in(plant_.resources, id);
  std::erase_if(found, [&](const std::string& other) { return plant_.resource(other) == nullptr; });
  return choose_name("resource", id, found, use);
}

std::string Handling::product_named(const std::string& id, Use use) {
  if (plant_.products.contains(id)) return id;
  if (const std::string& former = former_spelling(id); plant_.products.contains(former)) return former;
  return choose_name("product", id, namesakes_in(plant_.products, id), use);
}

std::string Handling::order_named(const std::string& id, Use use) {
  const std::string& former = former_spelling(id);
  if (former != id && shop_.find_order(id) == nullptr && shop_.find_order(former) != nullptr) return former;
  const auto number = as_number(id);
  if (!number || shop_.find_order(id) != nullptr) return id;
  std::vector<std::string> namesakes = namesakes_in(plant_.orders, id);
  for (std::string& archived :
       shop_.archive_.namesakes ? shop_.archive_.namesakes(*number) : std::vector<std::string>()) {
    if (!plant_.orders.contains(archived) && !shop_.is_removed(archived)) namesakes.push_back(std::move(archived));
  }
  std::sort(namesakes.begin(), namesakes.end());
  return choose_name("order", id, namesakes, use);
}

Order Handling::order_as_known(Order order) {
  outcome_.subject = order.id = order_named(order.id, Use::kDefines);
  const OrderState* old = shop_.find_order(order.id);
  if (old != nullptr) respell_operations(order.routing, old->spec.routing, true);
  if (order.routing.operations.empty()) order.product = product_named(order.product);
  if (old != nullptr && !plant_.products.contains(order.product) &&
      (are_namesakes(order.product, old->spec.product) || former_spelling(order.product) == old->spec.product))
    order.product = old->spec.product;
  respell_machines(order.routing);
  // In a file the order of that very id may be yet to come.
  if (shop_.rules_.all_new) return order;
  for (std::string& awaited : order.after_orders) awaited = order_named(awaited);
  return order;
}

void Handling::refuse_if_mistyped(const std::string& id, const Availabilities& known, const char* kind) const {
  if (!event_.unless_like) return;
  const TypedName typed(id);
  for (const auto& [other, availability] : known) {
    if (!availability->removed && typed.likeness_to(TypedName(other)) != Likeness::kOther)
      throw InputError("id", fmt::format("'{}' makes no new {}; is '{}' meant?", id, kind, other));
  }
}

bool Handling::respell_machines(Routing& routing) const {
  bool respelled = false;
  for (Operation& operation : routing.operations) {
    for (MachineChoice& choice : operation.machines) {
      if (!as_number(choice.machine) || plant_.machines.contains(choice.machine)) continue;
      const std::vector<std::string> found = machines_like(plant_, choice.machine);
      const auto is_found = [&](const MachineChoice& other) { return other.machine == found[0]; };
      if (found.size() != 1 || std::any_of(operation.machines.begin(), operation.machines.end(), is_found)) continue;
      choice.machine = found[0];
      respelled = true;
    }
  }
  return respelled;
}

/// Orders that came before a new machine may know it by its number.
void Handling::introduce_machine(const std::string& id) {
  if (!as_number(id)) return;
  for (auto& [order_id, order] : plant_.orders) {
    if (!order.closed() && respell_machines(order.spec.routing)) shop_.changes_.orders.insert(order_id);
  }
}

/// And so may orders that wait for a new one.
void Handling::introduce_order(const std::string& id) {
  const auto number = as_number(id);
  if (!number || shop_.rules_.all_new || shop_.unknown_awaited_.erase(std::string(*number)) == 0) return;
  for (auto& [order_id, order] : plant_.orders) {
    for (std::string& awaited : order.spec.after_orders) {
      if (order.closed() || order_id == id || !are_namesakes(awaited, id) || plant_.orders.contains(awaited)) continue;
      awaited = id;
      shop_.followers_[id].insert(order_id);
      shop_.changes_.orders.insert(order_id);
    }
  }
}

}  // namespace batsched
