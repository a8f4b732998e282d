#include "daemon/formats/event_fields.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/machine_json.h"
#include "daemon/formats/order_json.h"
#include "daemon/formats/resource_json.h"
#include "scheduler/events/erp/overrides.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

using std::tuple;

template <class T, class... Types>
concept OneOf = (std::is_same_v<T, Types> || ...);

// Each type's fields, by their keys in JSON. How a value is read and written follows from its C++ type, below. A plain
// string is an id that must be given. A part with no key, such as a definition, has several keys of its own.

template <class Asset, class T = event::Set<Asset>>
auto keys_of(const event::Set<Asset>& /*body*/) {
  return tuple{field("", &T::spec), field("unless_like", &T::unless_like), field("if_missing", &T::if_missing)};
}
template <class Record>
auto keys_of(const event::Remove<Record>& /*body*/) {
  return tuple{field(kKindOf<Record>, &event::Remove<Record>::id)};
}
template <class Asset>
auto keys_of(const event::Up<Asset>& /*body*/) {
  return tuple{field(kKindOf<Asset>, &event::Up<Asset>::id)};
}
auto keys_of(const event::SetProduct& /*body*/) {
  return tuple{field("formerly", &event::SetProduct::formerly), field("", &event::SetProduct::spec)};
}
auto keys_of(const event::SetOrder& /*body*/) {
  using T = event::SetOrder;
  return tuple{field("formerly", &T::formerly), field("", &T::spec), field("merge", &T::merge),
               field("override", &T::as_override), field("progress", &T::progress)};
}
template <OneOf<event::CancelOrder, event::HoldOrder, event::ResumeOrder, event::ReopenOrder, event::FinishOrder> T>
auto keys_of(const T& /*body*/) {
  return tuple{field("order", &T::id)};
}
template <OneOf<event::Finish, event::Abort, event::Reopen> T>
auto keys_of(const T& /*body*/) {
  return tuple{field("", &T::on), field("done", &T::done), field("scrap", &T::scrap)};
}
template <OneOf<event::Undo, event::UndoReport> T>
auto keys_of(const T& /*body*/) {
  return tuple{field("of", &T::of)};
}
auto keys_of(const event::Setup& /*body*/) {
  using T = event::Setup;
  return tuple{field("", &T::on), field("resources", &T::resources), field("remaining", &T::remaining)};
}
auto keys_of(const event::Start& /*body*/) {
  return tuple{field("", &event::Start::on), field("resources", &event::Start::resources)};
}
auto keys_of(const event::Count& /*body*/) {
  using T = event::Count;
  return tuple{field("", &T::on),     field("done", &T::done),           field("scrap", &T::scrap),
               field("add", &T::add), field("add_scrap", &T::add_scrap), field("remaining", &T::remaining)};
}
auto keys_of(const event::Pin& /*body*/) {
  return tuple{field("", &event::Pin::on), field("start", &event::Pin::start)};
}
auto keys_of(const event::Unpin& /*body*/) { return tuple{field("", &event::Unpin::on)}; }
auto keys_of(const event::ConfirmSync& /*body*/) {
  return tuple{field("source", &event::ConfirmSync::source), field("held_load", &event::ConfirmSync::held_load)};
}
auto keys_of(const event::Quote& /*body*/) { return tuple{field("", &event::Quote::spec)}; }
auto keys_of(const event::WhatIf& /*body*/) { return tuple{field("events", &event::WhatIf::events)}; }

/// Ids, or the `resources` of a row as they are.
std::vector<std::string> taken_from(const Json& value) {
  if (value.size() > limits::kHolds) throw BadValue(fmt::format("there are more than the limit of {}", limits::kHolds));
  std::vector<std::string> ids;
  for (const Json& item : value.is_array() ? value : Json::array({value}))
    ids.push_back(id_from(item.is_object() ? member(item, "id") : item));
  return ids;
}

FormerIds spellings_from(const Json& value) {
  if (!value.is_object()) throw BadValue("it must be an object");
  FormerIds spellings;
  for (const auto& [id, former] : value.get_ref<const Json::object_t&>()) spellings[id] = id_from(former);
  return spellings;
}

std::vector<Event> read_supposed_events(Fields& fields, std::string_view key) {
  std::vector<Event> events;
  if (fields.find(key) == nullptr) fields.missing(key);
  fields.each(key, [&](const Json& item, const std::string& place) {
    Reading own{fields.reading().time};
    try {
      if (is_question(item)) throw InputError("type", "a question cannot hold another");
      events.push_back(read_event(item, own));
    } catch (const InputError& error) {
      throw InputError(place, error.what());
    }
    for (const std::string& warning : own.warnings) fields.reading().warn(fmt::format("{}: {}", place, warning));
  });
  return events;
}

std::string id_or_empty(Fields& fields, const char* key) { return fields.maybe(key, id_from).value_or(""); }

template <class Value>
Value read_value(Fields& fields, std::string_view key) {
  if constexpr (OneOf<Value, std::string>) return fields.require(key, id_from);
  if constexpr (OneOf<Value, bool>) return fields.maybe(key, flag_from).value_or(false);
  if constexpr (OneOf<Value, std::optional<Moment>>) return fields.time(key);
  if constexpr (OneOf<Value, std::optional<Time>>) return fields.maybe(key, duration_from);
  if constexpr (OneOf<Value, std::optional<double>>) return fields.maybe(key, pieces_from);
  if constexpr (OneOf<Value, std::vector<std::string>>) return fields.maybe(key, taken_from).value_or(Value());
  if constexpr (OneOf<Value, FormerIds>) return fields.maybe(key, spellings_from).value_or(Value());
  if constexpr (OneOf<Value, Bookings>) return read_bookings(fields, key);
  if constexpr (OneOf<Value, std::vector<Event>>) return read_supposed_events(fields, key);
  if constexpr (OneOf<Value, Machine>) return read_machine(fields);
  if constexpr (OneOf<Value, Resource>) return read_resource(fields);
  if constexpr (OneOf<Value, Product>) return read_product(fields);
  if constexpr (OneOf<Value, Order>) return read_order(fields);
  if constexpr (OneOf<Value, OperationName>) {
    Value name;
    name.order = fields.require("order", id_from);
    name.operation = fields.require("operation", id_from);
    name.machine = id_or_empty(fields, "machine");
    return name;
  }
}

/// What is empty or false is left out.
template <class Value>
void write_value(Json& json, std::string_view name, const Value& value) {
  const std::string key(name);
  if constexpr (OneOf<Value, Machine>) {
    json.update(machine_json(value));
  } else if constexpr (OneOf<Value, Resource>) {
    json.update(resource_json(value));
  } else if constexpr (OneOf<Value, Product>) {
    json.update(product_json(value));
  } else if constexpr (OneOf<Value, Order>) {
    json.update(order_json(value));
  } else if constexpr (OneOf<Value, OperationName>) {
    write_value(json, "order", value.order);
    write_value(json, "operation", value.operation);
    write_value(json, "machine", value.machine);
  } else if constexpr (OneOf<Value, Bookings>) {
    if (!value.empty()) json[key] = bookings_json(value);
  } else if constexpr (OneOf<Value, std::vector<Event>>) {
    for (const Event& supposed : value) json[key].push_back(event_json(supposed));
  } else if constexpr (OneOf<Value, std::optional<Moment>, std::optional<Time>>) {
    if (value) json[key] = json_seconds(*value);
  } else if constexpr (OneOf<Value, std::optional<double>>) {
    if (value) json[key] = json_number(*value);
  } else if (value != Value()) {
    json[key] = value;
  }
}

template <class Body>
void read_body(Fields& fields, Body& body) {
  for_each_field(keys_of(body), [&](const auto& field) {
    body.*field.member = read_value<std::remove_cvref_t<decltype(body.*field.member)>>(fields, field.name);
  });
}

template <class Body>
void write_body(Json& json, const Body& body) {
  for_each_field(keys_of(body), [&](const auto& field) { write_value(json, field.name, body.*field.member); });
}

// Events with free texts, and updates, have forms of their own.

std::string free_text(Fields& fields, const char* key, std::size_t longest = 500) {
  return excerpt(fields.maybe(key, text_from).value_or(""), longest);
}

template <class Asset>
void read_body(Fields& fields, event::Down<Asset>& down) {
  down.until = fields.time("until");
  down.id = fields.require(kKindOf<Asset>, id_from);
  if constexpr (OneOf<Asset, Machine>) down.reason = free_text(fields, "reason");
}

template <class Asset>
void write_body(Json& json, const event::Down<Asset>& down) {
  write_value(json, "until", down.until);
  write_value(json, kKindOf<Asset>, down.id);
  write_value(json, "reason", down.reason);
}

void read_body(Fields& fields, event::ReportSync& report) {
  constexpr std::size_t kLongestSummary = 4000;
  report.kind = fields.find("sink") != nullptr ? "sink" : "source";
  report.name = fields.require(report.kind == "sink" ? "sink" : "source", id_from);
  report.every = fields.require("every", duration_from);
  report.error = free_text(fields, "error");
  report.summary = free_text(fields, "summary", kLongestSummary);
  report.held_load = id_or_empty(fields, "held_load");
}

void write_body(Json& json, const event::ReportSync& report) {
  json.update({{report.kind, report.name}, {"every", json_seconds(report.every)}});
  write_value(json, "error", report.error);
  write_value(json, "summary", report.summary);
  write_value(json, "held_load", report.held_load);
}

template <OneOf<event::SetColumn, event::RemoveColumn> Body>
void read_body(Fields& fields, Body& column) {
  column.heading = free_text(fields, "heading");
  if (column.heading.empty()) fields.missing("heading");
  if constexpr (OneOf<Body, event::SetColumn>) {
    column.field = fields.require("field", id_from);
    column.unit = id_or_empty(fields, "unit");
  }
}

template <OneOf<event::SetColumn, event::RemoveColumn> Body>
void write_body(Json& json, const Body& column) {
  write_value(json, "heading", column.heading);
  if constexpr (OneOf<Body, event::SetColumn>) {
    write_value(json, "field", column.field);
    write_value(json, "unit", column.unit);
  }
}

template <class Asset, bool kOpens>
void read_body(Fields& fields, event::ChangeHours<Asset, kOpens>& change) {
  const auto bound = [&](const char* key, BareDate bare) {
    return fields.require(key, [&](const Json& value) { return time_from(value, bare, fields.reading().time); });
  };
  change.id = fields.require(kKindOf<Asset>, id_from);
  if constexpr (OneOf<Asset, Resource>)
    change.entry.count =
        fields.maybe("count", [](const Json& value) { return whole_number_from(value, 1, limits::kCount); });
  change.entry.from = bound("from", BareDate::kStart);
  change.entry.to = bound("to", BareDate::kEnd);
  if (change.entry.to <= change.entry.from) throw InputError("to", "it must be later than from");
  change.reason = free_text(fields, "reason");
  change.usual = kOpens && read_value<bool>(fields, "usual");
}

template <class Asset, bool kOpens>
void write_body(Json& json, const event::ChangeHours<Asset, kOpens>& change) {
  json.update({{"from", json_seconds(change.entry.from)}, {"to", json_seconds(change.entry.to)}});
  if (change.entry.count) json["count"] = *change.entry.count;
  write_value(json, kKindOf<Asset>, change.id);
  write_value(json, "reason", change.reason);
  write_value(json, "usual", change.usual);
}

template <class Record>
void note_given(Fields& fields, const Record& record, GivenFields& update) {
  for_each_field(fields_of(record), [&](const auto& field) {
    const std::string_view name = field.name;
    if (name == "id" || name == "routing" || name == "default_setup") return;
    if (fields.find(name, field.spelling == Spelling::kName) == nullptr) {
      if (!fields.is_null(name)) return;
      update.cleared.emplace(name);
    }
    update.given.emplace(name);
  });
}

std::set<std::string> order_fields_from(const Json& value) {
  std::vector<std::string_view> known;
  for_each_order_field([&](const char* name, auto /*in*/) { known.emplace_back(name); });
  std::set<std::string> names;
  for (const std::string& written : ids_from(value)) {
    const std::string_view name = nearest(written, known);
    if (folded(name) != folded(written))
      throw BadValue(fmt::format("'{}' is no field of an order; the nearest is '{}'", written, name));
    names.emplace(name);
  }
  return names;
}

void read_body(Fields& fields, event::UpdateOrder& update) {
  update.merge = read_value<bool>(fields, "merge");
  update.revert = fields.maybe("revert", order_fields_from).value_or(update.revert);
  update.progress = read_bookings(fields, "progress");
  update.spec = read_order_update(fields);
  note_given(fields, update.spec, update.fields);
  note_given(fields, update.spec.routing, update.fields);
}

void read_body(Fields& fields, event::UpdateResource& update) {
  update.create = read_value<bool>(fields, "create");
  update.spec = read_resource_update(fields);
  note_given(fields, update.spec, update.fields);
}

void read_body(Fields& fields, event::UpdateMachine& update) {
  update.create = read_value<bool>(fields, "create");
  update.spec = read_machine(fields);
  note_given(fields, update.spec, update.fields);
  if (read_value<bool>(fields, "unset")) {
    update.spec.family = kSetUpForNothing;
    update.fields.given.emplace("family");
  }
  if (update.fields.given.contains("family"))
    update.step = {id_or_empty(fields, "product"), id_or_empty(fields, "order"), id_or_empty(fields, "operation")};
}

template <OneOf<event::UpdateMachine, event::UpdateResource, event::UpdateOrder> Update>
void write_body(Json& json, const Update& update) {
  Json whole = Json::object();
  write_value(whole, "", update.spec);
  json["id"] = whole["id"];
  for (const std::string& name : update.fields.given) {
    const bool is_empty_list = (name == "open" || name == "closed") && !update.fields.cleared.contains(name);
    json[name] = whole.contains(name) ? std::move(whole[name]) : is_empty_list ? Json::array() : Json();
  }
  if constexpr (OneOf<Update, event::UpdateOrder>) {
    write_value(json, "merge", update.merge);
    write_value(json, "revert", update.revert);
    write_value(json, "progress", update.progress);
  } else {
    write_value(json, "create", update.create);
  }
  if constexpr (OneOf<Update, event::UpdateMachine>) {
    if (member(json, "family") == kSetUpForNothing) {
      json.erase("family");
      json["unset"] = true;
    }
    write_value(json, "product", update.step.product);
    write_value(json, "order", update.step.order);
    write_value(json, "operation", update.step.operation);
  }
}

void check_count(const Fields& fields, const event::Count& count) {
  if (count.scrap && count.add_scrap)
    throw InputError("add_scrap", "give the total in scrap or the new pieces in add_scrap, not both");
  if (count.done && count.add) throw InputError("add", "give the total in done or the new pieces in add, not both");
  if (!count.done && !count.add && !count.scrap && !count.add_scrap && !count.remaining)
    fields.missing("done", "operation.progress needs done, add, scrap or remaining");
}

}  // namespace

void read_event_body(Fields& fields, EventBody& body) {
  // With an operation, `order.reopen` is another name for `operation.reopen`.
  if (std::holds_alternative<event::ReopenOrder>(body) && fields.maybe("operation", id_from)) {
    auto& reopen = body.emplace<event::Reopen>();
    reopen.on.operation = fields.require("operation", id_from);
    reopen.done = fields.maybe("done", pieces_from);
    reopen.scrap = fields.maybe("scrap", pieces_from);
    reopen.on.order = fields.require("order", id_from);
    return;
  }
  std::visit([&](auto& own) { read_body(fields, own); }, body);
  if (const auto* set = std::get_if<event::SetOrder>(&body); set != nullptr && set->merge && set->as_override)
    throw InputError("override", "it is the source's word with merge, or a planner's with override; not both");
  if (const auto* count = std::get_if<event::Count>(&body)) check_count(fields, *count);
  if (const auto* pin = std::get_if<event::Pin>(&body); pin != nullptr && pin->on.machine.empty())
    fields.missing("machine");
}

Json event_body_json(const EventBody& body) {
  Json json = Json::object();
  std::visit([&](const auto& own) { write_body(json, own); }, body);
  return json;
}

}  // namespace batsched
