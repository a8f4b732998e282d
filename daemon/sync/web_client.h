#pragma once

#include <string>

#include "config/sync_settings.h"

// HTTP with libcurl. Both throw std::runtime_error, and have no time limit of their own; see child_process.h.
namespace batsched {

/// The whole body of an answer with the status 200.
std::string get_from(const Endpoint& endpoint);
/// Any status from 200 to 299 acknowledges it.
void post_to(const Endpoint& endpoint, const std::string& json);

}  // namespace batsched
