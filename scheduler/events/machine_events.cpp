#include "scheduler/events/handling.h"
#include "scheduler/model/limits.h"

namespace batsched {

void Handling::set_machine(Machine spec) {
  outcome_.subject = spec.id = machine_named(spec.id, Use::kDefines);
  const bool is_new = plant_.machine(spec.id) == nullptr;
  if (!is_new && event_.if_missing) return;
  if (is_new) refuse_if_mistyped(spec.id, availabilities_of(plant_.machines), "machine");
  if (spec.capacity > 1)
    check_units(spec.capacity - (is_new || plant_.machines.at(spec.id).spec.capacity == 1
                                     ? 0
                                     : plant_.machines.at(spec.id).spec.capacity));
  while (!plant_.machines.contains(spec.id) && plant_.machines.size() >= limits::kMachines)
    shop_.forget_machine(first_removed(availabilities_of(plant_.machines), "machines"));
  MachineState& machine = plant_.machines[spec.id];
  if (!claim(machine.spec_stamp)) return;
  shop_.changes_.machines.insert(spec.id);
  outcome_.provides = "machine " + spec.id;
  const std::optional<std::string> family = std::exchange(spec.family, std::nullopt);
  if (family && !is_older_than(machine.family_stamp)) {
    machine.family_stamp = stamp_;
    if (std::exchange(machine.family, family) != family) {
      machine.step.clear();
      changed();
    }
  }
  set_entries(spec, redefine_calendar(machine.changes, entries_of(spec), entries_of(machine.spec)));
  share_setups(plant_.machines, spec);
  if (is_new || machine.spec != spec) changed();
  if (is_new || machine.spec.capabilities != spec.capabilities || machine.spec.efficiency != spec.efficiency)
    shop_.lessons_.machine = spec.id;
  machine.spec = std::move(spec);
  machine.removed = false;
  warn_of_unmet(machine.spec.needs);
  if (is_new) introduce_machine(machine.spec.id);
}

void Handling::remove_machine() {
  const auto found = plant_.machines.find(machine_);
  if (found == plant_.machines.end()) throw NotYetKnown{"machine", machine_};
  MachineState& machine = found->second;
  if (!claim(machine.spec_stamp)) return;
  shop_.changes_.machines.insert(machine_);
  machine.spec = {.id = machine_};
  machine.changes = {};
  if (!std::exchange(machine.removed, true)) changed();
}

}  // namespace batsched
