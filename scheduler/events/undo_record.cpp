#include "scheduler/events/undo_record.h"

namespace batsched {
namespace {

template <class State>
void pair_up(std::map<std::string, State>& before, std::map<std::string, State>& after,
             const std::map<std::string, State>& present) {
  std::erase_if(before, [&](const auto& entry) { return present.at(entry.first) == entry.second; });
  for (const auto& [id, state] : before) after[id] = present.at(id);
}

void keep_only_differences(OrderState& before, OrderState& after) {
  before.factors = after.factors = {};
  if (before.spec == after.spec) before.spec = after.spec = {};
  std::erase_if(after.progress, [&](const auto& entry) { return before.progress[entry.first] == entry.second; });
  std::erase_if(before.progress, [&](const auto& entry) { return !after.progress.contains(entry.first); });
}

}  // namespace

void complete(UndoRecord& undo_record, const Plant& plant) {
  pair_up(undo_record.before.orders, undo_record.after.orders, plant.orders);
  pair_up(undo_record.before.machines, undo_record.after.machines, plant.machines);
  pair_up(undo_record.before.resources, undo_record.after.resources, plant.resources);
  for (auto& [id, order] : undo_record.before.orders) keep_only_differences(order, undo_record.after.orders.at(id));
  // No undo restores these definitions, and they can be large.
  for (UndoRecord::Records* records : {&undo_record.before, &undo_record.after}) {
    for (auto& [id, machine] : records->machines) machine.spec = {};
    for (auto& [id, resource] : records->resources) resource.spec = {};
  }
}

}  // namespace batsched
