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

bool natural_less(std::string_view a, std::string_view b) {
  return strverscmp(std::string(a).c_str(), std::string(b).c_str()) < 0;
}

}  // namespace batsched
