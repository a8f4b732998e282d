#pragma once

#include "daemon/reports/comparison.h"

// What `simulate --learning` prints. It has one contender for each of `Times`, in that sequence.
namespace batsched {

constexpr std::array<std::string_view, 4> kTimesNames{"routing", "last-ten", "learned", "true"};

Json learning_json(const std::vector<Contender>& contenders, int orders);
std::string learning_text(const std::vector<Contender>& contenders, int orders);

}  // namespace batsched
