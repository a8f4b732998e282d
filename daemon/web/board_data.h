#pragma once

#include <string>

#include "daemon/observation/observation_store.h"

// The plan as the pages take it. It is private to assets/plan.js.
namespace batsched {

std::string board_data(const Observation& seen);
/// The little that the station of a machine, or of a resource, shows. With neither, only their names.
std::string station_data(const Observation& seen, const std::string& machine, const std::string& resource);

}  // namespace batsched
