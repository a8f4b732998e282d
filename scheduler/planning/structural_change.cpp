#include "scheduler/planning/structural_change.h"

#include <utility>

#include "scheduler/util/fingerprint.h"

namespace batsched {

StructuralChange ChangeDetector::look(const Plant& plant) {
  StructuralChange change{.before = interruptions_};
  // True if it has begun or ended.
  const auto note = [&](const char* kind, const std::string& id, bool interrupted) {
    if (!interrupted && interruptions_.empty()) return false;
    const std::string name = kind + id;
    const bool was = interruptions_.contains(name);
    if (interrupted || was) (interrupted ? change.now : change.taken_back).insert(name);
    return interrupted != was;
  };
  for (const auto& [id, machine] : plant.machines) {
    if (!machine.removed) note("machine ", id, machine.down);
  }
  for (const auto& [id, resource] : plant.resources) {
    if (!resource.removed) note("resource ", id, resource.down);
  }
  std::vector<std::uint64_t> placings;
  for (const auto& [id, order] : plant.orders) {
    if (order.closed()) continue;
    placings.push_back(fingerprint(id) + static_cast<std::uint64_t>(order.placed_at - kEpoch));
    if (!note("order ", id, order.held) && !std::ranges::binary_search(placings_, placings.back()))
      change.placed.push_back(&order);
  }
  std::ranges::sort(placings);
  placings_ = std::move(placings);
  interruptions_ = change.now;
  return change;
}

}  // namespace batsched
