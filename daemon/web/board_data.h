#pragma once

#include <optional>
#include <string>

#include "daemon/observation/observatory.h"

namespace batsched {

/// All that the board draws, or with `machine` the little that its station shows. Private to assets/live.js.
std::string board_data(const Observation& seen, const std::optional<std::string>& machine = std::nullopt);

}  // namespace batsched
