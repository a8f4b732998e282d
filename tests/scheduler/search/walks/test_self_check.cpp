#include <gtest/gtest.h>

#include "scheduler/search/walks/self_check.h"

namespace batsched {
namespace {

/// With this, every test of the scheduler that searches is also a test of each move's predicted cost.
class CheckEachMove : public testing::Environment {
  void SetUp() override { check_each_move = true; }
};

[[maybe_unused]] const auto* const kCheckEachMove = testing::AddGlobalTestEnvironment(new CheckEachMove);

}  // namespace
}  // namespace batsched
