#include "daemon/formats/order_json.h"

#include <fmt/format.h>

#include "scheduler/model/limits.h"

namespace batsched {
namespace {

UserData data_from(const Json& value) {
  if (!value.is_object()) throw BadValue("it must be an object");
  UserData data;
  std::size_t bytes = 0;
  for (const auto& [key, item] : value.get_ref<const Json::object_t&>())
    bytes += key.size() + (data[json_string(key)] = json_text(item)).size();
  if (bytes > limits::kDataBytes)
    throw BadValue(fmt::format("it is larger than the limit of {} bytes", limits::kDataBytes));
  return data;
}

std::vector<MachineChoice> read_choices(Fields& fields) {
  std::vector<MachineChoice> choices;
  const Json* machines = fields.find("machines");
  if (machines == nullptr) return choices;
  if (machines->size() > limits::kMachines)
    throw InputError(fields.path("machines"), fmt::format("there are more than the limit of {}", limits::kMachines));
  choices.reserve(machines->size());
  if (machines->is_object()) {
    for (const auto& [id, time] : machines->get_ref<const Json::object_t&>()) {
      try {
        choices.push_back({id_from(id), duration_from(time)});
      } catch (const BadValue& error) {
        throw InputError(fields.path("machines." + excerpt(id)), error.what());
      }
    }
  } else {
    for (std::string& id : fields.require("machines", ids_from)) choices.push_back({std::move(id), std::nullopt});
  }
  std::sort(choices.begin(), choices.end(), [](const auto& a, const auto& b) { return a.machine < b.machine; });
  choices.erase(std::unique(choices.begin(), choices.end()), choices.end());
  const auto twice = std::adjacent_find(choices.begin(), choices.end(),
                                        [](const auto& a, const auto& b) { return a.machine == b.machine; });
  if (twice != choices.end())
    throw InputError(fields.path("machines"), fmt::format("'{}' is given twice, with different times", twice->machine));
  return choices;
}

Operation read_operation(Fields fields) {
  Operation operation{.id = fields.require("id", id_from), .machines = read_choices(fields)};
  operation.capability = fields.maybe("capability", id_from).value_or("");
  if (operation.machines.empty() && operation.capability.empty())
    fields.missing("machines", "an operation needs machines or a capability");
  const auto duration = fields.maybe("duration", duration_from);
  const auto per_piece = fields.maybe("per_piece", duration_from);
  const bool timed = !operation.machines.empty() && operation.machines[0].time;
  if (!timed && !duration && !per_piece)
    fields.missing("duration", "an operation needs a duration or per_piece, or a time for each machine");
  if (timed && (duration || per_piece))
    fields.reading().warn(fields.path(duration ? "duration" : "per_piece") +
                          ": ignored, as `machines` gives each whole time");
  operation.duration = duration.value_or(0);
  operation.per_piece = per_piece.value_or(0);
  if (const Json* family = fields.find("family", true))
    operation.family = at_place(fields.path("family"), [&] { return name_from(*family); });
  operation.wait_after = fields.maybe("wait_after", duration_from).value_or(0);
  operation.no_pause = fields.maybe("no_pause", flag_from).value_or(false);
  operation.anywhere = fields.maybe("anywhere", flag_from).value_or(false);
  operation.after = fields.maybe("after", ids_from);
  operation.data = fields.maybe("data", data_from).value_or(UserData());
  fields.finish();
  return operation;
}

Routing read_routing(Fields& fields) {
  Routing routing;
  if (const Json* list = fields.find("operations")) {
    if (list->size() > limits::kOperationsPerOrder)
      throw InputError(fields.path("operations"),
                       fmt::format("there are more than the limit of {}", limits::kOperationsPerOrder));
    routing.operations.reserve(list->size());
  }
  fields.each("operations", [&](const Json& item, const std::string& place) {
    routing.operations.push_back(read_operation(Fields(item, place, fields.reading())));
  });
  // A flat list can only mean one span.
  if (const Json* spans = fields.find("any_order");
      spans != nullptr && !spans->empty() && spans->is_array() && spans->front().is_primitive()) {
    routing.any_order.push_back(fields.require("any_order", ids_from));
  } else {
    fields.each("any_order", [&](const Json& span, const std::string& /*place*/) {
      if (!span.is_array()) throw BadValue("a span is a list of operation ids");
      routing.any_order.push_back(ids_from(span));
    });
  }
  routing.parallel = fields.maybe("parallel", flag_from).value_or(false);
  return routing;
}

void add_data(Json& json, const UserData& data) {
  for (const auto& [key, value] : data) json["data"][parse_json(key).get<std::string>()] = parse_json(value);
}

Json operation_json(const Operation& operation) {
  Json json{{"id", operation.id}};
  for (const MachineChoice& choice : operation.machines) {
    if (choice.time) {
      json["machines"][choice.machine] = json_seconds(*choice.time);
    } else {
      json["machines"].push_back(choice.machine);
    }
  }
  if (!operation.capability.empty()) json["capability"] = operation.capability;
  if (operation.machines.empty() || !operation.machines[0].time) {
    json["duration"] = json_seconds(operation.duration);
    if (operation.per_piece > 0) json["per_piece"] = json_seconds(operation.per_piece);
  }
  if (operation.family) json["family"] = *operation.family;
  if (operation.wait_after > 0) json["wait_after"] = json_seconds(operation.wait_after);
  if (operation.no_pause) json["no_pause"] = true;
  if (operation.anywhere) json["anywhere"] = true;
  if (operation.after) json["after"] = *operation.after;
  add_data(json, operation.data);
  return json;
}

Json routing_json(const std::string& id, const Routing& routing) {
  Json json{{"id", id}};
  for (const Operation& operation : routing.operations) json["operations"].push_back(operation_json(operation));
  if (!routing.any_order.empty()) json["any_order"] = routing.any_order;
  if (routing.parallel) json["parallel"] = true;
  return json;
}

}  // namespace

Order read_order(Fields& fields) {
  Order order{.id = fields.require("id", id_from),
              .product = fields.maybe("product", id_from).value_or(""),
              .routing = read_routing(fields)};
  if (order.routing.operations.empty()) {
    if (order.product.empty()) fields.missing("operations", "an order needs operations or a product");
    if (order.routing != Routing())
      fields.reading().warn("any_order and parallel: ignored, as the routing comes from the product");
  }
  order.quantity = fields.maybe("quantity", quantity_from).value_or(1);
  order.weight =
      fields.maybe("weight", [](const Json& value) { return number_from(value, 0, limits::kWeight); }).value_or(1);
  order.release = fields.time("release");
  order.due = fields.time("due", BareDate::kEnd);
  order.after_orders = fields.maybe("after_orders", ids_from).value_or(order.after_orders);
  if (order.after_orders.size() > limits::kAfterOrders)
    throw InputError(fields.path("after_orders"),
                     fmt::format("there are more than the limit of {}", limits::kAfterOrders));
  order.rush = fields.maybe("rush", flag_from).value_or(false);
  order.data = fields.maybe("data", data_from).value_or(UserData());
  return order;
}

Product read_product(Fields& fields) {
  Product product{fields.require("id", id_from), read_routing(fields)};
  if (product.routing.operations.empty()) fields.missing("operations", "a product needs operations");
  return product;
}

Json order_json(const Order& order) {
  Json json = routing_json(order.id, order.routing);
  if (!order.product.empty()) json["product"] = order.product;
  if (order.quantity != 1) json["quantity"] = json_number(order.quantity);
  if (order.weight != 1) json["weight"] = json_number(order.weight);
  if (order.release) json["release"] = json_seconds(*order.release);
  if (order.due) json["due"] = json_seconds(*order.due);
  if (!order.after_orders.empty()) json["after_orders"] = order.after_orders;
  if (order.rush) json["rush"] = true;
  add_data(json, order.data);
  return json;
}

Json product_json(const Product& product) { return routing_json(product.id, product.routing); }

}  // namespace batsched
