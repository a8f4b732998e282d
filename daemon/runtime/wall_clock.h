#pragma once

#include <chrono>

#include "scheduler/model/time.h"

namespace batsched {

inline Moment wall_clock() {
  return Moment(std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1));
}

}  // namespace batsched
