#pragma once

#include "daemon/formats/fields.h"
#include "scheduler/events/event.h"

// The JSON of each type's own fields. event_json.h adds what all events have.
namespace batsched {

/// `body` comes blank, with its type. Throws InputError.
void read_event_body(Fields& fields, EventBody& body);
Json event_body_json(const EventBody& body);

}  // namespace batsched
