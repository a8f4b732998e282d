#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "scheduler/model/calendar.h"
#include "scheduler/simulation/routing_errors.h"

namespace batsched {

/// A plant to simulate: its machines, and the orders that arrivals are drawn from.
struct PlantModel {
  const date::time_zone* zone = nullptr;
  std::vector<Machine> machines;
  std::vector<Order> orders;  ///< With their routings filled in.
  std::vector<Resource> resources;
};

enum class BuiltIn {
  kJobShop,   ///< Ten machines in five groups, with setups between four families, and routes in any direction.
  kFlowLine,  ///< Four stages of unlike machines that every order passes in turn, with long setups and a wait.
  kCrewShop,  ///< Eight machines on two shifts, with fewer operators than machines, one setter and shared fixtures.
};
constexpr std::array<std::string_view, 3> kBuiltInNames{"job-shop", "flow-line", "crew-shop"};
PlantModel built_in_plant(BuiltIn which = BuiltIn::kJobShop);

struct Conditions {
  int orders = 200;
  double load = 0.87;
  double noise = 0.15;       ///< Real times are the planned ones times a log-normal factor of this spread.
  double allowance = 3.5;    ///< An order is due this many times its own work after it arrives, give or take 40%.
  double downtime = 0.02;    ///< The share of time that each machine or resource is down.
  double rush_share = 0.02;  ///< Rush orders have half the allowance and four times the weight.
  bool products = false;     ///< Each kind of order is a product, so that its times can be learned.
  double wrong = 1;          ///< For these two, see RoutingErrors. They need `products`.
  double drift = 0;
  double sloppy = 0;  ///< See Reporter.
};

/// Everything that chance decides in one run, so that every policy meets the same days. Times count from the start.
struct Scenario {
  struct Arrival {
    Time at;
    Order order;  ///< Its due date is as if the run began at kEpoch.
  };
  struct Breakdown {
    std::string id;
    Interval span;
    Time estimate;  ///< Of its end, as the floor first reports it.
    bool of_resource = false;
  };

  const date::time_zone* zone = nullptr;
  std::vector<Machine> machines;
  std::vector<Arrival> arrivals;      ///< In order of time.
  std::vector<Breakdown> breakdowns;  ///< Likewise.
  std::uint64_t seed = 0;
  double noise = 0;
  std::vector<Resource> resources;
  RoutingErrors misjudgement;
  double sloppy = 0;

  /// Of work that starts `at`.
  Time real_time(const Order& order, const Operation& operation, const std::string& machine, Time at,
                 Time planned) const;
};

/// Closed while every machine is. An unlimited one, such as a drying rack, keeps no plant open.
WallCalendar calendar_of(const date::time_zone* zone, const std::vector<Machine>& machines);

/// Draws a scenario. Orders arrive and fall due by a clock that stops while every machine is closed. It has arrivals so
/// dense that the ATC rule keeps the machines, or the busiest resource, busy for the share `load`. Throws InputError if
/// an order of the model has an operation that no machine can run, or with a need that no resource meets.
Scenario make_scenario(const PlantModel& model, const Conditions& conditions, std::uint64_t seed);

/// The same plant with all its times divided by `speed`, and always open: for a daemon on the real clock.
PlantModel sped_up(PlantModel model, double speed);

}  // namespace batsched
