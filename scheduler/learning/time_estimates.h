#pragma once

#include <map>
#include <set>

#include "scheduler/learning/pooling.h"
#include "scheduler/learning/timing.h"
#include "scheduler/model/plant.h"

// How real times compare with the routings', as far as the floor has shown.
//
// Each step keeps its last runs, so an undo or a late count can take one back; samples.h reads them, and pooling.h
// weighs that against what other steps show. A machine that wears or is overhauled changes all its steps at once,
// sooner than each could tell from its own few runs. So each machine has a drift, which every surprise moves a little.
namespace batsched {

struct StepEstimate {
  struct Version {
    int number = 0;
    Timing timing;
    double excess = 0;  ///< Its error, less that of the present routing.
    bool operator==(const Version&) const = default;
  };

  std::uint64_t like = 0;           ///< Names its capability and family.
  std::string speed_of;             ///< See `speed_that_counts`.
  double quantity = 1;              ///< Of its last order.
  std::vector<Version> routings;    ///< The present one first. Orders that are open may still have an earlier one.
  std::vector<TimeSample> samples;  ///< As they were reported, which no wrong clock can upset.
  std::int64_t earlier_runs = 0;

  // What follows from those, and from similar steps.
  Evidence evidence;
  Contribution contribution;
  double error = 0;  ///< The logarithm of its factor, without the drift, and
  double doubt = 0;  ///< the variance of that.
  bool operator==(const StepEstimate&) const = default;

  /// Those that it has learned from.
  std::int64_t runs() const { return earlier_runs + std::ranges::count(samples, false, &TimeSample::outlier); }
};

struct MachineEstimate {
  double drift = 0;  ///< A logarithm.
  std::uint64_t last_step = 0;
  double last_surprise = 0;  ///< In spreads.
  Moment seen_since = kEndOfTime;
  bool operator==(const MachineEstimate&) const = default;
};

struct Expectation {
  double factor = 1;
  double variance = 0;  ///< Of the logarithm of the next run's time.
};

class TimeEstimates {
 public:
  /// What is not stored yet.
  struct Changes {
    std::map<StepKey, std::optional<StepEstimate>> steps;  ///< Nothing for one that is forgotten.
    std::map<std::string, MachineEstimate> machines;
  };

  TimeEstimates() = default;
  TimeEstimates(std::map<StepKey, StepEstimate> steps, std::map<std::string, MachineEstimate> machines);

  /// Takes in an entry of the run log: new, corrected or withdrawn. False if no estimate has changed.
  bool learn(const Plant& plant, const Order& order, const RunRecord& record);
  /// Each is called when times may have been corrected.
  void note_routing(const Plant& plant, const Product& product);
  void note_routing(const Plant& plant, const Order& order);
  void note_speeds(const Machine& machine);
  void forget(const StepKey& key);

  Expectation expect(const Plant& plant, const Order& order, const Operation& operation, const Machine& machine) const;
  std::int64_t runs() const { return runs_; }

  const std::map<StepKey, StepEstimate>& steps() const { return steps_; }
  const std::map<std::string, MachineEstimate>& machines() const { return machines_; }
  Changes take_changes();

 private:
  using Entry = std::map<StepKey, StepEstimate>::value_type;

  std::vector<Entry*> on_any_machine(const std::string& product, const std::string& operation);
  bool withdraw(const StepKey& key, std::uint64_t run);
  void add_run(const Plant& plant, const Order& order, const Operation& operation, const Machine& machine,
               const Run& run, std::uint64_t name);
  double follow_drift(const Entry& step, double error);
  double drift_of(const std::string& machine) const;

  /// Its place in `routings`, where it is added if need be.
  std::size_t version_of(Entry& step, const Timing& timing, double quantity);
  void adopt(Entry& step, const Timing& timing, double quantity);

  /// Reads its runs and asks similar steps anew. It stays as it is unless its error changes by `least`.
  /// Gives its samples, with those marked that now look like outliers.
  std::vector<TimeSample> revise(Entry& step, double least = 0);
  void revise_others(const StepKey& key);

  std::map<StepKey, StepEstimate> steps_;
  std::map<std::string, MachineEstimate> machines_;
  Pooling pooling_;
  std::int64_t runs_ = 0;  ///< The sum of all steps' `evidence.freedom + 1`.
  StepKey last_revised_;
  std::set<StepKey> changed_steps_;
  std::set<std::string> changed_machines_;
};

}  // namespace batsched
