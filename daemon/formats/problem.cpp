#include "daemon/formats/problem.h"

#include <algorithm>
#include <cstring>
#include <set>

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

void ProblemFile::imply_resources(std::vector<std::string>& warnings_out) {
  constexpr std::size_t kNamed = 20;
  std::set<std::string> ids;
  for (const Order& order : orders) {
    for (const Operation& operation : order.routing.operations) {
      for (const Need& need : operation.needs) ids.insert(need.resources.begin(), need.resources.end());
      for (const MachineChoice& choice : operation.machines) {
        for (const auto& [id, time] : choice.time_by) ids.insert(id);
      }
    }
  }
  std::string names;
  for (const std::string& id : ids) {
    resources.push_back({.id = id});
    names += resources.size() > kNamed + 1 ? ""
             : resources.size() > kNamed   ? " and more"
                                           : (names.empty() ? "" : ", ") + id;
  }
  resources_implied = true;
  if (!ids.empty())
    warnings_out.push_back("unless they are defined already, these resources count as one each that is always there: " +
                           names);
}

bool natural_less(std::string_view a, std::string_view b) {
  return strverscmp(std::string(a).c_str(), std::string(b).c_str()) < 0;
}

}  // namespace batsched
