#pragma once

#include <string>
#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/model/plant.h"

namespace batsched {

using FieldsById = std::map<std::string, std::set<std::string>>;
/// By capability and machine: its speed.
using Capabilities = std::map<std::string, std::map<std::string, double>>;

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
  std::vector<Event> progress;
  bool lists_orders = false;  ///< It has a place for them, even if that is empty.
  bool is_live = false;  ///< It was written from a daemon's shop, so it has the planner's values and not the source's.

  bool from_sheets = false;
  std::vector<std::string> product_places;
  /// The fields that its sheets speak for. A daemon keeps its own values of the others.
  FieldsById machine_fields;
  FieldsById resource_fields;
  /// Closings and openings for a daemon, of machines and resources that the file does not list. With their places.
  std::vector<std::pair<Event, std::string>> calendar_changes;
  /// The same for orders, of which it has only some columns.
  std::vector<std::pair<Event, std::string>> order_changes;
  std::map<std::string, Bookings> bookings;  ///< By order.
  /// By "order", "operation" and "product", and by id: what an earlier release made of the same cell.
  std::map<std::string, std::map<std::string, std::string>> former_spellings;
  std::vector<std::string> notes;  ///< How its sheets were understood.
  bool has_guesses = false;        ///< Not all of their headings are the fields' own names.

  /// Adds a bare machine for each that the orders name.
  void imply_machines();
};

/// The plant as a file would define it, with all that has happened to it as `progress`.
ProblemFile problem_of(const Plant& plant, Moment now);

/// By the value of the numbers in them: M2 before M10.
bool natural_less(std::string_view a, std::string_view b);

}  // namespace batsched
