#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "daemon/formats/json.h"
#include "scheduler/simulation/simulation.h"

// What `simulate` prints.
namespace batsched {

struct Contender {
  std::string_view name;
  bool plans = false;
  std::vector<Replanned> runs;  ///< By seed.
};

Json comparison_json(const std::vector<Contender>& contenders, int orders);
std::string comparison_text(const std::vector<Contender>& contenders);
/// A paragraph; empty if the two cannot be compared.
std::string verdict_text(const Contender& own, const Contender& rival);

}  // namespace batsched
