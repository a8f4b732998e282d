#pragma once

#include <unordered_map>

#include "scheduler/compile/machine_pool.h"
#include "scheduler/model/run_clock.h"
#include "scheduler/model/schedule.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

/// The lanes of the resources and benches that work can be planned with, and what begun work has of them.
///
/// Work is *stalled* if its machine or something that it holds is gone with no estimate. It keeps all else that it
/// has for an unknown time, so that is blocked.
class LanePool {
 public:
  struct Unit {
    const ResourceState* resource = nullptr;  ///< Null for a bench.
    int number = 0;
    std::string blocked_by;  ///< The stalled work that has it.
  };
  /// Work on a machine.
  struct Begun {
    Progress progress;       ///< With the units that it has now, which need not be those that it began with.
    std::vector<int> lanes;  ///< By hold; kNone where the floor has taken more than there are.
    std::string stall;       ///< If it is stalled by a resource: "Anna, which is down".
  };

  /// Blocks the machines of stalled work.
  LanePool(const Plant& plant, Moment now, Period window, MachinePool& machines);

  /// Null for work that holds nothing.
  const Begun* begun(const Progress& progress) const;
  RunClock clock_of(int machine, const Progress& progress) const;
  /// Gives the row what the work holds and when that makes it pause, and keeps the lanes until `end`.
  void occupy(int machine, const Progress& progress, Moment end, Row& row);
  /// For a task that is being set up: what it holds until its work ends.
  void claim(const Progress& progress, int task);
  /// Once all begun work has its lanes, counts in what has none of its own.
  void settle();
  /// Keeps the lanes for what rows hold that are no tasks.
  void book(std::span<const Row* const> rows);

  /// None for a resource that cannot be planned with.
  std::span<const int> lanes_of(const ResourceState& resource) const;
  std::span<const int> benches_of(int machine) const { return benches_[machine]; }

  std::vector<Lane> lanes;
  std::vector<Unit> units;

 private:
  struct BatchHold {
    const Progress* member;
    Hold reported;
    int lane;
  };

  void add_resource(const ResourceState& resource, WorkingHours& hours);
  void add_begun(const std::string& name, const Progress& progress, bool stalled_only);
  int share_or_take_unit(Hold& hold, const Progress& progress);
  int take_unit(Hold& hold, const Progress& progress);
  void block(const std::string& name, int machine, const Begun& work);

  const Plant& plant_;
  Moment now_;
  Period window_;
  MachinePool& machines_;
  std::unordered_map<const ResourceState*, std::vector<int>> by_resource_;
  std::vector<std::vector<int>> benches_;
  std::unordered_map<const Progress*, Begun> begun_;
  std::vector<bool> taken_;  ///< By lane.
  std::vector<BatchHold> for_batches_;
  std::vector<std::pair<std::span<const int>, Time>> without_lane_;
};

}  // namespace batsched
