#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/needs.h"

namespace batsched {

void Handling::set_resource(Resource spec) {
  outcome_.subject = spec.id = resource_called(spec.id, Use::kDefines);
  const ResourceState* old = plant_.resource(spec.id);
  if (old != nullptr && event_.if_missing) return;
  if (old == nullptr) refuse_if_mistyped(spec.id, availabilities_of(plant_.resources), "resource");
  check_units(spec.count - (old != nullptr ? old->spec.count : 0));
  while (!plant_.resources.contains(spec.id) && plant_.resources.size() >= limits::kResources)
    shop_.forget_resource(first_removed(availabilities_of(plant_.resources), "resources"));
  ResourceState& resource = plant_.resources[spec.id];
  if (!claim(resource.spec_stamp)) return;
  shop_.changes_.resources.insert(spec.id);
  outcome_.provides = "resource " + spec.id;
  set_entries(spec, redefine_calendar(resource.changes, entries_of(spec), entries_of(resource.spec)));
  if (old == nullptr || resource.spec != spec) changed();
  resource.spec = std::move(spec);
  resource.removed = false;
}

void Handling::remove_resource() {
  const std::string id = outcome_.subject = resource_called(event_.resource);
  const auto found = plant_.resources.find(id);
  if (found == plant_.resources.end()) throw NotYetKnown{"resource", id};
  ResourceState& resource = found->second;
  if (!claim(resource.spec_stamp)) return;
  shop_.changes_.resources.insert(id);
  resource.spec = {.id = id};
  resource.changes = {};
  if (!std::exchange(resource.removed, true)) changed();
}

void Handling::check_part_of(const Resource& resource, std::optional<int> part, const char* field) {
  if (part > resource.count)
    throw InputError(field,
                     fmt::format("{} is more than the resource's count of {}", part.value_or(0), resource.count));
}

void Handling::check_units(int more) const {
  if (more <= 0) return;
  for (const auto& [id, resource] : plant_.resources) more += resource.removed ? 0 : resource.spec.count;
  for (const auto& [id, machine] : plant_.machines) more += machine.spec.capacity > 1 ? machine.spec.capacity : 0;
  if (more > limits::kUnits)
    throw InputError("",
                     fmt::format("the counts and capacities of the shop would pass the limit of {}", limits::kUnits));
}

/// Not an error, since the resource may be yet to come.
void Handling::warn_of_unmet(const std::vector<Need>& needs) {
  for (const Need& need : needs) {
    for (const std::string& id : need.resources) {
      if (plant_.resource(resource_named(plant_, id)) == nullptr)
        warn(fmt::format("needs: the resource '{}' is not known", id));
    }
    if (need.resources.empty() && able_to_meet(plant_, need).empty())
      warn(fmt::format("needs: no resource has the capability '{}'", need.capability));
  }
}

}  // namespace batsched
