#include "daemon/formats/order_json.h"

#include <fmt/format.h>

#include "daemon/formats/record_json.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

MachineChoice timed_choice(const std::string& machine, const Json& time) {
  MachineChoice choice{id_from(machine)};
  if (!time.is_object()) return {choice.machine, duration_from(time)};
  if (time.empty()) throw BadValue("it must give a time for at least one resource");
  if (time.size() > limits::kResources)
    throw BadValue(fmt::format("there are more than the limit of {}", limits::kResources));
  for (const auto& [resource, own] : time.get_ref<const Json::object_t&>()) {
    try {
      if (!choice.add_time(id_from(resource), duration_from(own)))
        throw BadValue("it is given twice, with different times");
    } catch (const BadValue& error) {
      throw BadValue(fmt::format("the time of '{}': {}", excerpt(resource), error.what()));
    }
  }
  return choice;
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
        choices.push_back(timed_choice(id, time));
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

/// Each machine's own time in `machines` is then the fixed part.
void read_paces(Fields& fields, const Json& paces, Operation& operation) {
  if (operation.machines.empty() || !operation.machines[0].time)
    throw InputError(fields.path("machine_per_piece"),
                     "it needs a time for each machine in `machines`, which may be 0");
  if (!paces.is_object()) throw InputError(fields.path("machine_per_piece"), "it must give a time by machine");
  for (const auto& entry : paces.get_ref<const Json::object_t&>()) {
    at_place(fields.path("machine_per_piece." + excerpt(entry.first)), [&] {
      const auto choice = std::ranges::find(operation.machines, id_from(entry.first), &MachineChoice::machine);
      if (choice == operation.machines.end()) throw BadValue("it is not among `machines`");
      choice->per_piece = piece_time_from(entry.second);
    });
  }
}

Operation read_operation(Fields fields) {
  Operation operation{.id = fields.require("id", id_from), .machines = read_choices(fields)};
  read_fields(fields, operation);
  if (const Json* paces = fields.find("machine_per_piece")) read_paces(fields, *paces, operation);
  if (operation.machines.empty() && operation.capability.empty())
    fields.missing("machines", "an operation needs machines or a capability");
  const bool duration = fields.find("duration") != nullptr;
  const bool per_piece = fields.find("per_piece") != nullptr;
  const bool timed = !operation.machines.empty() && operation.machines[0].time;
  if (!timed && !duration && !per_piece)
    fields.missing("duration", "an operation needs a duration or per_piece, or a time for each machine");
  if (timed && (duration || per_piece))
    fields.reading().warn(fields.path(duration ? "duration" : "per_piece") +
                          ": ignored, as `machines` gives each whole time");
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
  read_fields(fields, routing);
  return routing;
}

Json operation_json(const Operation& operation) {
  Json json{{"id", operation.id}};
  for (const MachineChoice& choice : operation.machines) {
    if (!choice.time_by.empty()) {
      for (const auto& [resource, time] : choice.time_by)
        json["machines"][choice.machine][resource] = json_seconds(time);
    } else if (choice.time) {
      json["machines"][choice.machine] = json_seconds(*choice.time);
    } else {
      json["machines"].push_back(choice.machine);
    }
    if (choice.per_piece > 0) json["machine_per_piece"][choice.machine] = json_number(choice.per_piece / kSecond);
  }
  write_fields(json, operation);
  if (operation.machines.empty() || !operation.machines[0].time) {
    json["duration"] = json_seconds(operation.duration);
  } else {
    json.erase("duration");
    json.erase("per_piece");
  }
  return json;
}

Json routing_json(const std::string& id, const Routing& routing) {
  Json json{{"id", id}};
  for (const Operation& operation : routing.operations) json["operations"].push_back(operation_json(operation));
  if (!routing.any_order.empty()) json["any_order"] = routing.any_order;
  write_fields(json, routing);
  return json;
}

OrderStatus status_from(const Json& value) {
  for (const OrderStatus status : kOrderStatuses) {
    if (lower(text_from(value)) == name_of(status)) return status;
  }
  throw BadValue(fmt::format("'{}' is not open, held, finished or cancelled", excerpt(text_from(value))));
}

constexpr std::array kBookedCounts{std::pair{"done", &Booking::done}, std::pair{"scrap", &Booking::scrap},
                                   std::pair{"remaining", &Booking::remaining}};

}  // namespace

Order read_order_update(Fields& fields) {
  Order order{.id = fields.require("id", id_from), .routing = read_routing(fields)};
  read_fields(fields, order);
  if (order.after_orders.size() > limits::kAfterOrders)
    throw InputError(fields.path("after_orders"),
                     fmt::format("there are more than the limit of {}", limits::kAfterOrders));
  return order;
}

Order read_order(Fields& fields) {
  Order order = read_order_update(fields);
  if (order.routing.operations.empty()) {
    if (order.product.empty()) fields.missing("operations", "an order needs operations or a product");
    if (order.routing != Routing())
      fields.reading().warn("any_order and parallel: ignored, as the routing comes from the product");
  }
  return order;
}

Product read_product(Fields& fields) {
  Product product{fields.require("id", id_from), read_routing(fields)};
  if (product.routing.operations.empty()) fields.missing("operations", "a product needs operations");
  return product;
}

Json order_json(const Order& order) {
  Json json = routing_json(order.id, order.routing);
  write_fields(json, order);
  return json;
}

Json product_json(const Product& product) { return routing_json(product.id, product.routing); }

Json order_field_json(const Order& order, const std::string& name) {
  if (Json whole = order_json(order); whole.contains(name)) return std::move(whole[name]);
  Json value = Json::array();  // Of the lists that have a form of their own.
  const auto look_in = [&](const auto& record) {
    for_each_field(fields_of(record), [&]<class Field>(const Field& field) {
      if constexpr (Field::spelling != Spelling::kOwn) {
        if (field.name == name) value = value_json<Field::spelling>(record.*field.member);
      }
    });
  };
  look_in(order);
  look_in(order.routing);
  return value;
}

Bookings read_bookings(Fields& fields, std::string_view key) {
  Bookings bookings;
  fields.each(key, [&](const Json& item, const std::string& place) {
    Fields own(item, place, fields.reading());
    const auto [entry, is_new] = bookings.try_emplace(own.maybe("operation", id_from).value_or(""));
    if (!is_new) throw BadValue("an earlier entry is about the same work");
    if (bookings.size() > limits::kOperationsPerOrder + 1) throw BadValue("no order has so many operations");
    entry->second.status = own.maybe("status", status_from);
    for (const auto& [name, count] : kBookedCounts) entry->second.*count = own.maybe(name, pieces_from);
    own.finish();
  });
  return bookings;
}

Json bookings_json(const Bookings& bookings) {
  Json list = Json::array();
  for (const auto& [operation, booking] : bookings) {
    Json& json = list.emplace_back(Json::object());
    if (!operation.empty()) json["operation"] = operation;
    if (booking.status) json["status"] = name_of(*booking.status);
    for (const auto& [name, count] : kBookedCounts) {
      if (booking.*count) json[name] = json_number(*(booking.*count));
    }
  }
  return list;
}

}  // namespace batsched
