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

void complete(UndoRecord& record, const Plant& plant) {
  for (auto& [id, created] : record.after.orders) created = plant.orders.at(id);
  pair_up(record.before.orders, record.after.orders, plant.orders);
  pair_up(record.before.machines, record.after.machines, plant.machines);
  pair_up(record.before.resources, record.after.resources, plant.resources);
  for (auto& [id, order] : record.before.orders) keep_only_differences(order, record.after.orders.at(id));
  // No undo restores these definitions, and they can be large.
  for (UndoRecord::Records* records : {&record.before, &record.after}) {
    for (auto& [id, machine] : records->machines) machine.spec = {};
    for (auto& [id, resource] : records->resources) resource.spec = {};
  }
}

}  // namespace batsched
