#pragma once

#include "daemon/formats/fields.h"
#include "scheduler/events/event.h"

namespace batsched {

/// One event of a file's `progress`, which tells how things stand and defines nothing. Throws InputError.
Event read_progress(const Json& object, Reading& reading);

/// "order A", "machine M1" or "resource R": what must be new to a daemon for the event to be news there.
std::string owner_of(const Event& progress);

}  // namespace batsched
