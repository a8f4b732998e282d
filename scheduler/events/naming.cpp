#include "scheduler/events/naming.h"

#include <fmt/format.h>

namespace batsched {
namespace {

const std::string& former_spelling(const FormerIds& formerly, const std::string& id) {
  const auto found = formerly.find(id);
  return found != formerly.end() ? found->second : id;
}

}  // namespace

void respell_operations(Routing& sent, const Routing& stored, bool by_number, const FormerIds& formerly) {
  std::map<std::string, std::string> spellings;
  for (int index = 0; index < std::ssize(sent.operations); ++index) {
    const std::string& id = sent.operations[index].id;
    const std::string& former = former_spelling(formerly, id);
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

std::string choose_name(EventContext& ctx, const char* kind, const std::string& id,
                        const std::vector<std::string>& namesakes, IdUse use) {
  if (namesakes.empty() || (use == IdUse::kDefines && ctx.rules.all_new)) return id;
  // Whoever writes zeros has not dropped them, and may mean something new.
  if (use == IdUse::kDefines && as_number(id) != id) {
    ctx.warn(fmt::format("id: '{}' is a new {}, apart from '{}'", id, kind, namesakes[0]));
    return id;
  }
  if (namesakes.size() > 1) {
    throw InputError(use == IdUse::kDefines ? "id" : kind,
                     fmt::format("'{}' could mean {} '{}'", id, kind, fmt::join(namesakes, "' or '")));
  }
  if (use == IdUse::kDefines) ctx.warn(fmt::format("id: '{}' is taken as the {} '{}'", id, kind, namesakes[0]));
  return namesakes[0];
}

std::string product_named(EventContext& ctx, const std::string& id, IdUse use, const FormerIds& formerly) {
  if (ctx.plant.products.contains(id)) return id;
  if (const std::string& former = former_spelling(formerly, id); ctx.plant.products.contains(former)) return former;
  return choose_name(ctx, "product", id, namesakes_in(ctx.plant.products, id), use);
}

std::string order_named(EventContext& ctx, const std::string& id, IdUse use, const FormerIds& formerly) {
  const std::string& former = former_spelling(formerly, id);
  if (former != id && ctx.records.find_order(id) == nullptr && ctx.records.find_order(former) != nullptr) return former;
  if (!as_number(id) || ctx.records.find_order(id) != nullptr) return id;
  return choose_name(ctx, "order", id, ctx.records.orders_like(id), use);
}

Order order_as_known(EventContext& ctx, Order order, const FormerIds& formerly) {
  ctx.outcome.subject = order.id = order_named(ctx, order.id, IdUse::kDefines, formerly);
  const OrderState* old = ctx.records.find_order(order.id);
  if (old != nullptr) respell_operations(order.routing, old->spec.routing, true, formerly);
  if (order.routing.operations.empty()) order.product = product_named(ctx, order.product, IdUse::kRefers, formerly);
  if (old != nullptr && !ctx.plant.products.contains(order.product) &&
      (are_namesakes(order.product, old->spec.product) ||
       former_spelling(formerly, order.product) == old->spec.product))
    order.product = old->spec.product;
  respell_machines(ctx.plant, order.routing);
  // In a file the order of that very id may be yet to come.
  if (ctx.rules.all_new) return order;
  for (std::string& awaited : order.after_orders) awaited = order_named(ctx, awaited, IdUse::kRefers, formerly);
  return order;
}

bool respell_machines(const Plant& plant, Routing& routing) {
  bool respelled = false;
  for (Operation& operation : routing.operations) {
    for (MachineChoice& choice : operation.machines) {
      if (!as_number(choice.machine) || plant.machines.contains(choice.machine)) continue;
      const std::vector<std::string> found = present_namesakes(plant.machines, choice.machine);
      const auto is_found = [&](const MachineChoice& other) { return other.machine == found[0]; };
      if (found.size() != 1 || std::any_of(operation.machines.begin(), operation.machines.end(), is_found)) continue;
      choice.machine = found[0];
      respelled = true;
    }
  }
  return respelled;
}

}  // namespace batsched
