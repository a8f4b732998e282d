#include "daemon/formats/event_json.h"

#include <fmt/format.h>

#include "daemon/formats/event_fields.h"
#include "scheduler/model/limits.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {

Event blank_event(const Json& type) {
  static const auto blanks =
      std::apply([]<class... Bodies>(EventRow<Bodies>...) { return std::array{Event{Bodies()}...}; }, kEventTable);
  const auto letters = [](std::string_view name) {
    std::string plain = folded(name);
    std::erase(plain, '.');
    return plain;
  };
  const std::string name = text_from(type);
  const std::string wanted = letters(name);
  std::vector<std::string_view> known;
  for (const Event& blank : blanks) {
    if (letters(known.emplace_back(blank.traits().name)) == wanted) return blank;
  }
  throw BadValue(
      fmt::format("unknown event type '{}'; the nearest known one is '{}'", excerpt(name), nearest(name, known)));
}

std::optional<EventTraits> traits_of(const Json& object) {
  try {
    return blank_event(member(object, "type")).traits();
  } catch (const BadValue&) {
    return std::nullopt;
  }
}

bool is_question(const Json& object) {
  const std::optional<EventTraits> traits = traits_of(object);
  return traits && traits->role == EventRole::kQuestion;
}

Event read_event(const Json& object, Reading& reading) {
  if (!object.is_object())
    throw InputError("payload", "an event must be a JSON object, not " + excerpt(json_text(object), 30));
  Fields fields(object, "", reading);
  Event event = fields.require("type", blank_event);
  const std::optional<std::string> id = fields.maybe("event_id", id_from);
  if (fields.maybe("undoable", flag_from).value_or(false)) {
    if (!event.traits().undoable) throw InputError("undoable", fmt::format("{} cannot be undone", event.traits().name));
    if (!id) fields.missing("event_id", "an undoable event needs one");
    event.undo_id = id.value_or("");
  }
  if (const auto at = fields.maybe("at", text_from)) {
    event.at = try_timestamp(*at, reading.time);
    if (!event.at)
      reading.warn(fmt::format("at: '{}' is unreadable or ambiguous, so the arrival time is used", excerpt(*at)));
  }
  read_event_body(fields, event.body);
  fields.finish();
  return event;
}

Json event_json(const Event& event) {
  Json json = event_body_json(event.body);
  json["type"] = event.traits().name;
  if (event.at) json["at"] = json_seconds(*event.at);
  if (!event.undo_id.empty()) json.update({{"event_id", event.undo_id}, {"undoable", true}});
  return json;
}

std::uint64_t gist_of(Event event) {
  event.at.reset();
  event.undo_id.clear();
  return fingerprint(json_text(event_json(event)));
}

std::string label_of(const Json& event) {
  if (const Json& tried = member(event, "event"); tried.is_object() || tried.is_string())
    return label_of(tried.is_string() ? Json::parse(plain_text(tried), nullptr, false) : tried);
  std::string label = plain_text(member(event, "type"));
  for (const char* key : {"id", "order", "operation", "machine", "resource", "source", "sink", "heading"}) {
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
