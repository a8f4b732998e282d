#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "scheduler/model/calendar.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/resource.h"

// People, tools and benches as the search sees them.
//
// A *lane* is one unit of anything: one of a crew of two, one of three benches. It serves one task at a time and has a
// calendar of its own. A *requirement* is for one lane out of a *pool*, during the setup, the work or both. A *resource
// set* is all the requirements of a task on one machine.
//
// Say that a mill needs a setter for its setups, and Anna or Ben for its work. Its resource set has two requirements,
// with pools of one lane and of two. The combinations are never multiplied out: placing chooses the lanes, unless the
// plan has a hint.
namespace batsched {

constexpr int kNone = -1;
/// One more than an operation can hold, for its bench.
constexpr std::size_t kMostRequirements = limits::kHolds + 1;

/// By requirement.
using LaneChoice = std::array<std::int16_t, kMostRequirements>;
constexpr LaneChoice kNoLanes = [] {
  LaneChoice lanes{};
  lanes.fill(kNone);
  return lanes;
}();

struct Lane {
  std::shared_ptr<const Calendar> calendar;  ///< Null if always there.
  int resource = 0;                          ///< kNone for a bench.
  int kind = 0;  ///< Equal for lanes that can stand in for each other. Of two that serve equally, the lower is spent.
  Time free_from = 0;            ///< The end of the begun work that holds it.
  int claimed_by = kNone;        ///< The task that is being set up with it.
  std::vector<Interval> booked;  ///< Merged. By work that is no task. Only a problem that is not searched has any.
};

struct Pool {
  std::vector<int> lanes;
  bool alike = true;  ///< All are of one kind.
  bool one_resource = true;
};

struct Requirement {
  int pool = 0;
  During during = During::kAll;
  bool of_machine = false;  ///< A batch needs it once.
};

struct ResourceSet {
  std::vector<Requirement> requirements;
  std::vector<int> turns;  ///< In which the requirements choose: those with the least choice first, and a bench last.
  LaneChoice sure = kNoLanes;  ///< Lanes that are known to work together, for when choosing one by one finds none.
};

struct Crews {
  std::vector<Lane> lanes;
  std::vector<Pool> pools;
  std::vector<ResourceSet> resource_sets;
  Time horizon = kNever;  ///< Where the calendars end.
};

/// How a task goes into an oven.
enum class Batching : std::uint8_t {
  kIfItFits,  ///< It joins the last batch if that need not wait for it, or last longer.
  kJoins,     ///< That batch waits for it.
  kOpens,     ///< It begins a batch.
};

/// What a plan says of a task beyond its option and its turn.
struct PlacementHint {
  LaneChoice lanes = kNoLanes;
  Time setup_by = kNone;  ///< The setup is put as late as it can be, up to this start. kNone leaves it to placing.
  /// Where an earlier timing had them. Setups that begin before this task's start are then spared their places, and so
  /// a plan that is sorted by start loses nothing, though its setups come in another sequence.
  Time setup_end = 0;
  Time start = kNone;
  Batching batching = Batching::kIfItFits;

  bool operator==(const PlacementHint&) const = default;
};

constexpr PlacementHint kNoHint;

}  // namespace batsched
