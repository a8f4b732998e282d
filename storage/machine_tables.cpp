#include "storage/machine_tables.h"

#include "storage/codec.h"

namespace batsched {
namespace {

std::string_view state_of(const Availability& availability) {
  return availability.removed ? "removed" : availability.down ? "down" : "up";
}

void write_setups(Connection& connection, const std::string& machine, const SetupMatrix& setups) {
  if (setups.empty()) return connection.run("DELETE FROM setup_matrices WHERE machine_id = ?", machine);
  const auto digest = static_cast<std::int64_t>(setups.digest());
  if (connection.integer("SELECT 1 FROM setup_matrices WHERE machine_id = ? AND digest = ?", machine, digest) == 0)
    connection.run("REPLACE INTO setup_matrices VALUES (?, ?, ?)", machine, digest, encode_setups(setups));
}

}  // namespace

void write_machine(Connection& connection, const Plant& plant, const std::string& id, Age age) {
  const auto found = plant.machines.find(id);
  if (found == plant.machines.end()) {
    write_setups(connection, id, {});
    return connection.run("DELETE FROM machines WHERE id = ?", id);
  }
  MachineState machine = found->second;
  write_setups(connection, id, std::exchange(machine.spec.setups, {}));
  connection.run("REPLACE INTO machines VALUES (?, ?, ?, ?, ?, ?, ?)", id, state_of(machine),
                 in_seconds(machine.down_until), machine.family == kSetUpForNothing ? std::nullopt : machine.family,
                 encode_capabilities(machine.spec), encode_state(machine),
                 machine.removed ? std::optional(age) : std::nullopt);
}

void write_resource(Connection& connection, const Plant& plant, const std::string& id, Age age) {
  const auto found = plant.resources.find(id);
  if (found == plant.resources.end()) return connection.run("DELETE FROM resources WHERE id = ?", id);
  const ResourceState& resource = found->second;
  connection.run("REPLACE INTO resources VALUES (?, ?, ?, ?, ?, ?, ?)", id, state_of(resource),
                 in_seconds(resource.down_until), resource.spec.count, encode_capabilities(resource.spec),
                 encode_state(resource), resource.removed ? std::optional(age) : std::nullopt);
}

std::map<std::string, MachineState> read_machine_states(Connection& connection) {
  std::map<std::string, MachineState> machines;
  std::map<std::int64_t, SetupMatrix> by_digest;
  for (Query row = connection.query("SELECT id, machines.body, digest, setup_matrices.body FROM machines "
                                    "LEFT JOIN setup_matrices ON machine_id = id");
       row.next();) {
    MachineState& machine = machines[row.text(0)] = decode_state<MachineState>(row.text(1));
    if (row.text(2).empty()) continue;
    SetupMatrix& setups = by_digest[row.integer(2)];
    if (setups.empty()) setups = decode_state<SetupMatrix>(row.text(3));
    machine.spec.setups = setups;
  }
  return machines;
}

}  // namespace batsched
