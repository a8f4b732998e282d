#pragma once

#include <string>
#include <vector>

#include "scheduler/model/plant.h"

namespace batsched {

/// What a file in any of the formats holds.
struct ProblemFile {
  Moment now;
  bool now_given = false;
  const date::time_zone* zone = nullptr;
  std::vector<Machine> machines;
  bool machines_implied = false;  ///< The file only mentions them, so a daemon's own definitions stand.
  std::vector<Resource> resources;
  bool resources_implied = false;
  std::vector<Product> products;
  std::vector<Order> orders;
  std::vector<std::string> order_places;  ///< Where in the file each order is, for messages.
  std::vector<std::string> warnings;

  /// Adds a bare machine for each that the orders name.
  void imply_machines();
  /// The same for resources, with a warning: one of each is a guess.
  void imply_resources(std::vector<std::string>& warnings_out);
};

/// By the value of the numbers in them: M2 before M10.
bool natural_less(std::string_view a, std::string_view b);

}  // namespace batsched
