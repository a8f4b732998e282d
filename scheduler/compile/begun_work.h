#pragma once

#include "scheduler/compile/lane_pool.h"
#include "scheduler/compile/readiness.h"
#include "scheduler/compile/snapshot.h"

namespace batsched {

/// Enters in a snapshot the work that is done, running or being set up: its rows, and what it keeps busy.
class BegunWork {
 public:
  BegunWork(const Plant& plant, Moment now, const Policy& policy, MachinePool& machines, LanePool& lanes,
            Snapshot& snapshot);

  /// The work that is done or running. By operation, it gives what each passes on.
  std::vector<Readiness> add(const OrderState& order, Job& job);
  Readiness after_finished(const OrderState& order, const Operation& operation) const;
  /// For a task that is being set up: the part of its row that tells of the setup.
  Row add_setup(const Progress& progress);
  /// Why a setup cannot go on, if something that it holds is the cause.
  std::string stall_of_setup(const Progress& progress) const;

 private:
  /// Of running work from earlier steps.
  struct LastPieces {
    Moment come = kLongAgo;
    double count = 1;
  };
  struct Load {
    const std::string* family;
    Period run;
  };

  Readiness add_running(const OrderState& order, const Operation& operation, LastPieces pieces, Job& job);
  Moment batch_end(int machine, const std::string& family, Moment start) const;

  const Plant& plant_;
  Moment now_;
  const Policy& policy_;
  MachinePool& machines_;
  LanePool& lanes_;
  Snapshot& snapshot_;
  std::vector<int> last_running_;  ///< By machine: the running row that started last, which sets the family.
  std::multimap<int, Load> in_ovens_;
};

}  // namespace batsched
