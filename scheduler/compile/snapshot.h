#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "scheduler/compile/fragment.h"
#include "scheduler/compile/policy.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"
#include "scheduler/timing/problem.h"

// From the shop to the search's problem.
//
// A snapshot sorts each unfinished operation into one of three kinds. Running work is timed at once and becomes a row.
// Work that cannot be planned gets its reason, as when its only machine is down. All the rest become tasks. A
// KeyedProblem also has a key for each task, machine and lane, which stays the same from one snapshot to the next, so
// that a plan can be carried over.
//
// An operation can also be *absent*, by the Scope. It is then no task, and what follows it waits for what was before
// it. So no search needs to know of absent work, and a plan carries between problems that lack different operations.
namespace batsched {

/// A unit of a resource, by a name that outlives a problem.
struct LaneKey {
  std::uint64_t resource = 0;  ///< 0 for a bench.
  int unit = 0;
};

/// A problem, and names for its tasks and machines that outlive it. It refers to nothing else.
struct KeyedProblem {
  Problem problem;
  Moment now;
  std::vector<std::uint64_t> task_keys;
  std::vector<std::uint64_t> machine_keys;
  std::vector<LaneKey> lane_keys;
};

/// The plant at one moment, split into what runs, what cannot be planned, and a problem for the rest.
/// It points into the plant, so it is good until the next event.
struct Snapshot {
  struct Source {
    const OrderState* order;
    const Operation* operation;
  };

  std::shared_ptr<KeyedProblem> keyed;
  Time horizon = 0;  ///< How far from now the calendars reach.
  Time lead = 0;
  std::vector<Source> sources;
  std::vector<bool> overdue;  ///< By task: its workpiece comes from work that overruns.
  std::vector<const MachineState*> machines;
  std::vector<Time> longest_stretch_later;       ///< By machine, beyond the horizon.
  std::vector<Time> resource_set_stretch_later;  ///< The same by resource set.
  std::vector<const ResourceState*> resources;   ///< By lane; null for a bench.
  std::map<int, Row> setting_up;                 ///< By task: the part of its row that tells of the setup.
  std::vector<Row> running;
  std::vector<Unscheduled> unscheduled;
};

/// Orders whose work is to stay unplanned, with the reason.
using SetAside = std::map<std::string, std::string>;

/// What is to be planned, and from when. For the last three, see planning/patch.h.
struct Scope {
  SetAside set_aside;
  Time lead = 0;
  const Fragment* fragment = nullptr;  ///< If set, all work outside it is absent.
  std::set<std::string> placed_last;   ///< Orders whose rows only stand in until they get a place.
};

Snapshot take_snapshot(const Plant& plant, Moment now, Time horizon, const Policy& policy, const Scope& scope);

}  // namespace batsched
