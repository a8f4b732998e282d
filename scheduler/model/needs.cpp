#include "scheduler/model/needs.h"

#include <fmt/format.h>

#include "scheduler/model/input_error.h"

namespace batsched {

std::vector<Need> needs_on(const Operation& operation, const Machine& machine) {
  std::vector<Need> needs;
  if (const MachineChoice* choice = choice_of(operation, machine.id); choice != nullptr && !choice->time_by.empty()) {
    Need& person = needs.emplace_back(Need{.during = During::kWork});
    for (const auto& [id, time] : choice->time_by) person.resources.push_back(id);
  }
  needs.insert(needs.end(), operation.needs.begin(), operation.needs.end());
  needs.insert(needs.end(), machine.needs.begin(), machine.needs.end());
  return needs;
}

std::string resource_named(const Plant& plant, const std::string& id) {
  if (!as_number(id) || plant.resource(id) != nullptr) return id;
  const std::vector<std::string> found = present_namesakes(plant.resources, id);
  return found.size() == 1 ? found[0] : id;
}

bool can_meet(const Plant& plant, const Resource& resource, const Need& need) {
  const auto means_it = [&](const std::string& id) {
    return id == resource.id || (are_namesakes(id, resource.id) && resource_named(plant, id) == resource.id);
  };
  return (need.capability.empty() || resource.capabilities.contains(need.capability)) &&
         (need.resources.empty() || std::any_of(need.resources.begin(), need.resources.end(), means_it));
}

std::vector<const ResourceState*> able_to_meet(const Plant& plant, const Need& need) {
  std::vector<const ResourceState*> able;
  const auto offer = [&](const ResourceState* resource) {
    if (resource == nullptr || resource->removed || !can_meet(plant, resource->spec, need)) return;
    if (std::find(able.begin(), able.end(), resource) == able.end()) able.push_back(resource);
  };
  for (const std::string& id : need.resources) offer(plant.resource(resource_named(plant, id)));
  if (!need.resources.empty()) return able;
  for (const auto& [id, resource] : plant.resources) offer(&resource);
  return able;
}

bool serves_machine(const Plant& plant, const Machine& machine, const Hold& hold) {
  const ResourceState* resource = plant.resource(hold.resource);
  return resource != nullptr && std::any_of(machine.needs.begin(), machine.needs.end(), [&](const Need& need) {
           return need.during == hold.during && can_meet(plant, resource->spec, need);
         });
}

// No id holds a NUL. Work with no product is like only itself, as after an abort.
std::string step_of(const Order& order, const Operation& operation) {
  return (order.product.empty() ? '\0' + order.id : order.product) + '\0' + operation.id;
}

StepParts parts_of_step(const std::string& step) {
  const std::size_t last = step.rfind('\0');
  if (last == std::string::npos) return {};
  if (step[0] == '\0') return {"", step.substr(1, last - 1), step.substr(last + 1)};
  return {step.substr(0, last), "", step.substr(last + 1)};
}

Time setup_needed(const Machine& machine, const std::optional<std::string>& family, const std::string& step,
                  const Order& order, const Operation& operation) {
  if (!operation.setup) return machine.setup_time(family, order.family_of(operation));
  const bool saved = (operation.family && operation.family == family) || step == step_of(order, operation);
  return saved || !machine.has_queue() ? 0 : *operation.setup;
}

void check_part_of(const Resource& resource, std::optional<int> part, const char* field) {
  if (part > resource.count)
    throw InputError(field,
                     fmt::format("{} is more than the resource's count of {}", part.value_or(0), resource.count));
}

}  // namespace batsched
