#pragma once

#include "scheduler/model/plant.h"
#include "storage/sqlite.h"

// The tables of machines and resources.
namespace batsched {

/// Each deletes the one with that id if the plant has forgotten it.
void write_machine(Connection& connection, const Plant& plant, const std::string& id, Age age);
void write_resource(Connection& connection, const Plant& plant, const std::string& id, Age age);

std::map<std::string, MachineState> read_machine_states(Connection& connection);

}  // namespace batsched
