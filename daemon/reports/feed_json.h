#pragma once

#include <span>

#include "daemon/formats/json.h"
#include "scheduler/feed/entry.h"

namespace batsched {

/// With the fields of its kind, also those that are null.
Json change_json(const FeedEntry& entry);
/// {"changes": [...]}
std::string changes_text(std::span<const FeedEntry> entries);

}  // namespace batsched
