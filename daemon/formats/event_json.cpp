#include "daemon/formats/event_json.h"

#include <fmt/format.h>

#include "daemon/formats/machine_json.h"
#include "daemon/formats/order_json.h"
#include "daemon/formats/resource_json.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/record_fields.h"
#include "scheduler/util/fingerprint.h"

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
  if (event.type == EventType::kOperationSetup) event.remaining = fields.maybe("remaining", duration_from);
  if (event.type >= EventType::kOperationProgress && event.type <= EventType::kOperationReopen)
    read_totals(fields, event);
  if (event.type != EventType::kOperationProgress) return;
  event.add = fields.maybe("add", pieces_from);
  event.add_scrap = fields.maybe("add_scrap", pieces_from);
  event.remaining = fields.maybe("remaining", duration_from);
  if (event.scrap && event.add_scrap)
    throw InputError("add_scrap", "give the total in scrap or the new pieces in add_scrap, not both");
  if (event.done && event.add) throw InputError("add", "give the total in done or the new pieces in add, not both");
  if (!event.done && !event.add && !event.scrap && !event.add_scrap && !event.remaining)
    fields.missing("done", "operation.progress needs done, add, scrap or remaining");
}

template <class Record>
void note_given(Fields& fields, const Record& record, Event& event) {
  for_each_field(fields_of(record), [&](const auto& field) {
    const std::string_view name = field.name;
    if (name == "id" || name == "routing" || name == "default_setup") return;
    if (fields.find(name, field.spelling == Spelling::kName) == nullptr) {
      if (!fields.is_null(name)) return;
      event.cleared.emplace(name);
    }
    event.given.emplace(name);
  });
}

std::map<std::string, std::string> spellings_from(const Json& value) {
  if (!value.is_object()) throw BadValue("it must be an object");
  std::map<std::string, std::string> spellings;
  for (const auto& [id, former] : value.get_ref<const Json::object_t&>()) spellings[id] = id_from(former);
  return spellings;
}

void read_update(Fields& fields, Event& event) {
  if (event.type == EventType::kOrderUpdate) {
    const Order& order = event.definition.emplace<Order>(read_order_update(fields));
    note_given(fields, order, event);
    return note_given(fields, order.routing, event);
  }
  event.create = fields.maybe("create", flag_from).value_or(false);
  if (event.type == EventType::kResourceUpdate)
    return note_given(fields, event.definition.emplace<Resource>(read_resource_update(fields)), event);
  Machine& machine = event.definition.emplace<Machine>(read_machine(fields));
  note_given(fields, machine, event);
  if (fields.maybe("unset", flag_from).value_or(false)) {
    machine.family = kSetUpForNothing;
    event.given.emplace("family");
  }
  if (!event.given.contains("family")) return;
  event.product = fields.maybe("product", id_from).value_or("");
  event.order = fields.maybe("order", id_from).value_or("");
  event.operation = fields.maybe("operation", id_from).value_or("");
}

void read_calendar_change(Fields& fields, Event& event) {
  const auto bound = [&](const char* key, BareDate bare) {
    return fields.require(key, [&](const Json& value) { return time_from(value, bare, fields.reading().time); });
  };
  if (event.type == EventType::kMachineClose || event.type == EventType::kMachineOpen) {
    event.machine = fields.require("machine", id_from);
  } else {
    event.resource = fields.require("resource", id_from);
    event.entry.count =
        fields.maybe("count", [](const Json& value) { return whole_number_from(value, 1, limits::kCount); });
  }
  event.entry.from = bound("from", BareDate::kStart);
  event.entry.to = bound("to", BareDate::kEnd);
  if (event.entry.to <= event.entry.from) throw InputError("to", "it must be later than from");
  constexpr std::size_t kLongestReason = 500;
  event.reason = excerpt(fields.maybe("reason", text_from).value_or(""), kLongestReason);
  if (event.type == EventType::kMachineOpen || event.type == EventType::kResourceOpen)
    event.usual = fields.maybe("usual", flag_from).value_or(false);
}

void read_supposed_events(Fields& fields, Event& event) {
  if (fields.find("events") == nullptr) fields.missing("events");
  fields.each("events", [&](const Json& item, const std::string& place) {
    Reading own{fields.reading().time};
    try {
      if (is_question(item)) throw InputError("type", "a question cannot hold another");
      event.events.push_back(read_event(item, own));
    } catch (const InputError& error) {
      throw InputError(place, error.what());
    }
    for (const std::string& warning : own.warnings) fields.reading().warn(fmt::format("{}: {}", place, warning));
  });
}

void write_update(Json& json, const Event& event) {
  Json update{{"id", json["id"]}};
  for (const std::string& name : event.given) {
    const bool is_empty_list = (name == "open" || name == "closed") && !event.cleared.contains(name);
    update[name] = json.contains(name) ? std::move(json[name]) : is_empty_list ? Json::array() : Json();
  }
  if (member(update, "family") == kSetUpForNothing) {
    update.erase("family");
    update["unset"] = true;
  }
  json = std::move(update);
}

void read_own_fields(Fields& fields, Event& event) {
  switch (event.type) {
    case EventType::kMachineUpdate:
    case EventType::kResourceUpdate:
    case EventType::kOrderUpdate: return read_update(fields, event);
    case EventType::kMachineClose:
    case EventType::kMachineOpen:
    case EventType::kResourceClose:
    case EventType::kResourceOpen: return read_calendar_change(fields, event);
    case EventType::kProductRemove: event.product = fields.require("product", id_from); return;
    case EventType::kOperationUndo:
    case EventType::kUndo: event.of = fields.require("of", id_from); return;
    case EventType::kWhatIf: return read_supposed_events(fields, event);
    case EventType::kMachineSet:
    case EventType::kResourceSet:
      if (event.type == EventType::kMachineSet) event.definition = read_machine(fields);
      if (event.type == EventType::kResourceSet) event.definition = read_resource(fields);
      event.unless_like = fields.maybe("unless_like", flag_from).value_or(false);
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
    case EventType::kOrderRemove:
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

std::optional<EventType> type_of(const Json& object) {
  try {
    return event_type_from(member(object, "type"));
  } catch (const BadValue&) {
    return std::nullopt;
  }
}

bool is_question(const Json& object) {
  const std::optional<EventType> type = type_of(object);
  return type && is_question(*type);
}

Event read_event(const Json& object, Reading& reading) {
  if (!object.is_object())
    throw InputError("payload", "an event must be a JSON object, not " + excerpt(json_text(object), 30));
  Fields fields(object, "", reading);
  Event event{.type = fields.require("type", event_type_from)};
  const std::optional<std::string> id = fields.maybe("event_id", id_from);
  if (fields.maybe("undoable", flag_from).value_or(false)) {
    if (!can_be_undone(event.type))
      throw InputError("undoable", fmt::format("{} cannot be undone", name_of(event.type)));
    if (!id) fields.missing("event_id", "an undoable event needs one");
    event.undo_record = id.value_or("");
  }
  if (const auto at = fields.maybe("at", text_from)) {
    event.at = try_timestamp(*at, reading.time);
    if (!event.at)
      reading.warn(fmt::format("at: '{}' is unreadable or ambiguous, so the arrival time is used", excerpt(*at)));
  }
  if (event.type == EventType::kOrderSet || event.type == EventType::kProductSet)
    event.formerly = fields.maybe("formerly", spellings_from).value_or(event.formerly);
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
  if (event.type == EventType::kMachineUpdate || event.type == EventType::kResourceUpdate ||
      event.type == EventType::kOrderUpdate)
    write_update(json, event);
  if (event.entry.from != event.entry.to) {
    json["from"] = json_seconds(event.entry.from);
    json["to"] = json_seconds(event.entry.to);
    if (event.entry.count) json["count"] = *event.entry.count;
  }
  for (const Event& supposed : event.events) json["events"].push_back(event_json(supposed));
  if (!event.resources.empty()) json["resources"] = event.resources;
  if (!event.formerly.empty()) json["formerly"] = event.formerly;
  json["type"] = name_of(event.type);
  for (const auto& [key, id] : {std::pair{"machine", &event.machine},
                                {"resource", &event.resource},
                                {"order", &event.order},
                                {"product", &event.product},
                                {"reason", &event.reason},
                                {"of", &event.of},
                                {"event_id", &event.undo_record},
                                {"operation", &event.operation}}) {
    if (!id->empty()) json[key] = *id;
  }
  for (const auto& [key, time] : {std::pair{"at", event.at}, {"until", event.until}, {"start", event.start}}) {
    if (time) json[key] = json_seconds(*time);
  }
  for (const auto& [key, pieces] :
       {std::pair{"done", event.done}, {"scrap", event.scrap}, {"add", event.add}, {"add_scrap", event.add_scrap}}) {
    if (pieces) json[key] = json_number(*pieces);
  }
  if (event.remaining) json["remaining"] = json_seconds(*event.remaining);
  for (const auto& [key, flag] : {std::pair{"if_missing", event.if_missing},
                                  {"unless_like", event.unless_like},
                                  {"create", event.create},
                                  {"usual", event.usual},
                                  {"undoable", !event.undo_record.empty()}}) {
    if (flag) json[key] = true;
  }
  return json;
}

std::uint64_t gist_of(Event event) {
  event.at.reset();
  event.undo_record.clear();
  return fingerprint(json_text(event_json(event)));
}

std::string label_of(const Json& event) {
  if (member(event, "event").is_object()) return label_of(member(event, "event"));
  std::string label = plain_text(member(event, "type"));
  for (const char* key : {"id", "order", "operation", "machine", "resource"}) {
    if (const Json& value = member(event, key); !value.is_null())
      label.append(" ").append(excerpt(plain_text(value), 128));
  }
  return label;
}

void give_event_id(Json& object, const std::string& id) {
  if (!object.is_object() || !event_id_of(object).is_null()) return;
  object["event_id"] = id;
}

Json event_id_of(const Json& object) {
  constexpr std::size_t kLongestEchoed = 4 * limits::kIdCharacters;
  const Json& id = member(object, "event_id");
  if (id.is_number()) return id;
  const std::string text = id.is_string() ? text_from(id) : "";
  return text.empty() ? Json() : Json(excerpt(text, kLongestEchoed));
}

}  // namespace batsched
