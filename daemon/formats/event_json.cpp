#include "daemon/formats/event_json.h"

#include <fmt/format.h>

#include "daemon/formats/machine_json.h"
#include "daemon/formats/order_json.h"
#include "daemon/formats/resource_json.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

double pieces_from(const Json& value) { return number_from(value, 0, limits::kQuantity); }

/// Ids, or the `resources` of a row as they are.
std::vector<std::string> taken_from(const Json& value) {
  if (value.size() > limits::kHolds) throw BadValue(fmt::format("there are more than the limit of {}", limits::kHolds));
  std::vector<std::string> ids;
  for (const Json& item : value.is_array() ? value : Json::array({value}))
    ids.push_back(id_from(item.is_object() ? member(item, "id") : item));
  return ids;
}

void read_totals(Fields& fields, Event& event) {
  event.done = fields.maybe("done", pieces_from);
  event.scrap = fields.maybe("scrap", pieces_from);
}

void read_operation_fields(Fields& fields, Event& event) {
  event.order = fields.require("order", id_from);
  event.operation = fields.require("operation", id_from);
  event.machine = event.type == EventType::kOperationPin ? fields.require("machine", id_from)
                                                         : fields.maybe("machine", id_from).value_or("");
  if (event.type == EventType::kOperationPin) event.start = fields.time("start");
  if (event.type == EventType::kOperationSetup || event.type == EventType::kOperationStart)
    event.resources = fields.maybe("resources", taken_from).value_or(event.resources);
  if (event.type >= EventType::kOperationProgress && event.type <= EventType::kOperationReopen)
    read_totals(fields, event);
  if (event.type != EventType::kOperationProgress) return;
  event.add = fields.maybe("add", pieces_from);
  event.remaining = fields.maybe("remaining", duration_from);
  if (event.done && event.add) throw InputError("add", "give the total in done or the new pieces in add, not both");
  if (!event.done && !event.add && !event.scrap && !event.remaining)
    fields.missing("done", "operation.progress needs done, add, scrap or remaining");
}

void read_own_fields(Fields& fields, Event& event) {
  switch (event.type) {
    case EventType::kMachineSet:
      event.definition = read_machine(fields);
      event.if_missing = fields.maybe("if_missing", flag_from).value_or(false);
      return;
    case EventType::kResourceSet:
      event.definition = read_resource(fields);
      event.if_missing = fields.maybe("if_missing", flag_from).value_or(false);
      return;
    case EventType::kResourceDown: event.until = fields.time("until"); [[fallthrough]];
    case EventType::kResourceUp:
    case EventType::kResourceRemove: event.resource = fields.require("resource", id_from); return;
    case EventType::kProductSet: event.definition = read_product(fields); return;
    case EventType::kOrderSet:
    case EventType::kOrderQuote: event.definition = read_order(fields); return;
    case EventType::kMachineDown: event.until = fields.time("until"); [[fallthrough]];
    case EventType::kMachineUp:
    case EventType::kMachineRemove: event.machine = fields.require("machine", id_from); return;
    case EventType::kOrderReopen:
      event.operation = fields.maybe("operation", id_from).value_or("");
      if (!event.operation.empty()) {
        event.type = EventType::kOperationReopen;
        read_totals(fields, event);
      }
      [[fallthrough]];
    case EventType::kOrderCancel:
    case EventType::kOrderHold:
    case EventType::kOrderResume: event.order = fields.require("order", id_from); return;
    default: read_operation_fields(fields, event);
  }
}

}  // namespace

EventType event_type_from(const Json& value) {
  const auto letters = [](std::string_view name) {
    std::string plain = folded(name);
    std::erase(plain, '.');
    return plain;
  };
  const std::string name = text_from(value);
  const std::string wanted = letters(name);
  for (std::size_t type = 0; type < kEventTypeNames.size(); ++type) {
    if (letters(kEventTypeNames[type]) == wanted) return static_cast<EventType>(type);
  }
  throw BadValue(fmt::format("unknown event type '{}'; the nearest known one is '{}'", excerpt(name),
                             nearest(name, {kEventTypeNames.begin(), kEventTypeNames.end()})));
}

Event read_event(const Json& object, Reading& reading) {
  if (!object.is_object())
    throw InputError("payload", "an event must be a JSON object, not " + excerpt(json_text(object), 30));
  Fields fields(object, "", reading);
  Event event{.type = fields.require("type", event_type_from)};
  fields.maybe("event_id", id_from);
  if (const auto at = fields.maybe("at", text_from)) {
    event.at = try_timestamp(*at, reading.time);
    if (!event.at)
      reading.warn(fmt::format("at: '{}' is unreadable or ambiguous, so the arrival time is used", excerpt(*at)));
  }
  read_own_fields(fields, event);
  fields.finish();
  return event;
}

Json event_json(const Event& event) {
  Json json = Json::object();
  if (const auto* machine = std::get_if<Machine>(&event.definition)) json = machine_json(*machine);
  if (const auto* product = std::get_if<Product>(&event.definition)) json = product_json(*product);
  if (const auto* order = std::get_if<Order>(&event.definition)) json = order_json(*order);
  if (const auto* resource = std::get_if<Resource>(&event.definition)) json = resource_json(*resource);
  if (!event.resources.empty()) json["resources"] = event.resources;
  json["type"] = name_of(event.type);
  for (const auto& [key, id] : {std::pair{"machine", &event.machine},
                                {"resource", &event.resource},
                                {"order", &event.order},
                                {"operation", &event.operation}}) {
    if (!id->empty()) json[key] = *id;
  }
  for (const auto& [key, time] : {std::pair{"at", event.at}, {"until", event.until}, {"start", event.start}}) {
    if (time) json[key] = json_seconds(*time);
  }
  for (const auto& [key, pieces] : {std::pair{"done", event.done}, {"scrap", event.scrap}, {"add", event.add}}) {
    if (pieces) json[key] = json_number(*pieces);
  }
  if (event.remaining) json["remaining"] = json_seconds(*event.remaining);
  if (event.if_missing) json["if_missing"] = true;
  return json;
}

Json event_id_of(const Json& object) {
  constexpr std::size_t kLongestEchoed = 4 * limits::kIdCharacters;
  const Json& id = member(object, "event_id");
  if (id.is_number()) return id;
  const std::string text = id.is_string() ? text_from(id) : "";
  return text.empty() ? Json() : Json(excerpt(text, kLongestEchoed));
}

}  // namespace batsched
