#include "daemon/formats/problem.h"

#include <algorithm>
#include <cstring>
#include <set>

#include "daemon/formats/progress_export.h"

namespace batsched {

void ProblemFile::imply_machines() {
  std::set<std::string> ids;
  for (const Order& order : orders) {
    for (const Operation& operation : order.routing.operations) {
      for (const MachineChoice& choice : operation.machines) ids.insert(choice.machine);
    }
  }
  for (const std::string& id : ids) machines.push_back({.id = id});
  machines_implied = true;
}

ProblemFile problem_of(const Plant& plant, Moment now) {
  ProblemFile file{.now = now,
                   .now_given = true,
                   .zone = plant.zone,
                   .progress = progress_of(plant, now),
                   .lists_orders = true,
                   .is_live = true};
  const auto list = [](const auto& states, auto& specs) {
    for (const auto& [id, state] : states) {
      if (!was_removed(state)) specs.push_back(state.spec);
    }
    std::ranges::sort(specs, [](const auto& a, const auto& b) { return natural_less(a.id, b.id); });
  };
  list(plant.machines, file.machines);
  // Work may still run on a machine that is removed.
  for (const Event& report : file.progress) {
    if (const auto* remove = std::get_if<event::Remove<Machine>>(&report.body))
      file.machines.push_back({.id = remove->id});
  }
  list(plant.resources, file.resources);
  list(plant.products, file.products);
  list(plant.orders, file.orders);
  return file;
}

bool natural_less(std::string_view a, std::string_view b) {
  return strverscmp(std::string(a).c_str(), std::string(b).c_str()) < 0;
}

}  // namespace batsched
