#pragma once

#include "daemon/formats/fields.h"
#include "scheduler/events/event.h"

namespace batsched {

constexpr std::size_t kLargestPayload = std::size_t{8} << 20;
constexpr std::size_t kMostEventsInMessage = 20'000;

/// An event of that type, with no fields. Throws BadValue, naming the nearest type.
Event blank_event(const Json& type);

/// Nothing if its type is not known.
std::optional<EventTraits> traits_of(const Json& object);
/// Whether it is an `order.quote` or a `what_if`.
bool is_question(const Json& object);

/// Throws InputError. `received` is left to the caller.
Event read_event(const Json& object, Reading& reading);
Json event_json(const Event& event);
/// The same for events that say the same, whatever their ids and times of sending.
std::uint64_t gist_of(Event event);
/// "order.set A-17".
std::string label_of(const Json& event);

/// The event's id as it was sent, for its result; null if it has none.
Json event_id_of(const Json& object);
/// Unless it has one, or is no object.
void give_event_id(Json& object, const std::string& id);

}  // namespace batsched
