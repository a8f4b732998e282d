#pragma once

#include "scheduler/model/plant.h"

// What an operation needs beside its machine's time: people and tools, and a setup.
namespace batsched {

/// In this sequence: who does it, if its time there depends on that; its own needs; the machine's.
std::vector<Need> needs_on(const Operation& operation, const Machine& machine);

/// The id by which the plant knows the resource: the same, or its only namesake.
std::string resource_named(const Plant& plant, const std::string& id);
bool can_meet(const Plant& plant, const Resource& resource, const Need& need);
/// Those that are not removed, whether they are there or not.
std::vector<const ResourceState*> able_to_meet(const Plant& plant, const Need& need);
/// Whether it meets a need of the machine itself, and so counts once for a batch.
bool serves_machine(const Plant& plant, const Machine& machine, const Hold& hold);

/// Equal for operations behind which an own setup is saved: those of one product and id.
std::string step_of(const Order& order, const Operation& operation);

struct StepParts {
  std::string product;
  std::string order;  ///< If it has no product.
  std::string operation;
};
StepParts parts_of_step(const std::string& step);

/// The setup that the operation needs behind work of that family and step.
Time setup_needed(const Machine& machine, const std::optional<std::string>& family, const std::string& step,
                  const Order& order, const Operation& operation);
inline Time setup_needed(const MachineState& machine, const Order& order, const Operation& operation) {
  return setup_needed(machine.spec, machine.family, machine.step, order, operation);
}

/// Throws InputError if a shift or a calendar entry is for more units than the resource has.
void check_part_of(const Resource& resource, std::optional<int> part, const char* field);

}  // namespace batsched
