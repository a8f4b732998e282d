#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/shop/handling.h"

namespace batsched {
namespace {

constexpr std::size_t kOutagesKept = 50;

}  // namespace

void Handling::set_machine() {
  Machine spec = std::get<Machine>(event_.definition);
  const bool is_new = plant_.machine(spec.id) == nullptr;
  if (!is_new && event_.if_missing) return;
  const auto present = [](const auto& entry) { return !entry.second.removed; };
  if (is_new &&
      std::count_if(plant_.machines.begin(), plant_.machines.end(), present) >= std::ptrdiff_t{limits::kMachines}) {
    throw InputError("id", fmt::format("the shop has {} machines already, which is the limit", limits::kMachines));
  }
  MachineState& machine = plant_.machines[spec.id];
  if (!claim(machine.spec_stamp)) return;
  shop_.changes_.machines.insert(spec.id);
  outcome_.provides = "machine " + spec.id;
  const std::optional<std::string> family = std::exchange(spec.family, std::nullopt);
  if (family && !is_older_than(machine.family_stamp)) {
    machine.family_stamp = stamp_;
    if (std::exchange(machine.family, family) != family) changed();
  }
  if (is_new || machine.spec != spec) changed();
  machine.spec = std::move(spec);
  machine.removed = false;
}

void Handling::remove_machine() {
  const auto found = plant_.machines.find(event_.machine);
  if (found == plant_.machines.end()) throw NotYetKnown{"machine", event_.machine};
  MachineState& machine = found->second;
  if (!claim(machine.spec_stamp)) return;
  shop_.changes_.machines.insert(event_.machine);
  if (!std::exchange(machine.removed, true)) changed();
}

void Handling::take_machine_down() {
  MachineState& machine = known_machine(event_.machine);
  if (!claim(machine.down_stamp)) return;
  if (event_.until && *event_.until <= event_.received)
    warn("until: it has passed, so the machine is down with no estimate");
  if (machine.down && machine.down_until == event_.until) return;
  if (!machine.down) machine.down_since = when_;
  machine.down = true;
  machine.down_until = event_.until;
  changed();
}

void Handling::bring_machine_up() {
  MachineState& machine = known_machine(event_.machine);
  if (!claim(machine.down_stamp) || !machine.down) return;
  if (machine.outages.size() == kOutagesKept) machine.outages.erase(machine.outages.begin());
  machine.outages.push_back({machine.down_since, when_});
  machine.down = false;
  machine.down_since = 0;
  machine.down_until.reset();
  changed();
}

}  // namespace batsched
