#pragma once

#include "scheduler/model/plant.h"

// The log of runs. Each run is entered when it ends, with the pieces that the operation's totals have gained since
// the run before. So the runs add up to the totals, and a late or corrected count changes the last entry.
namespace batsched {

/// The entries of one operation. What it enters or corrects, it appends to `entries`.
class RunLog {
 public:
  RunLog(const Plant& plant, OrderState& order, const Operation& operation, std::vector<RunRecord>& entries)
      : plant_(plant),
        order_(order),
        operation_(operation),
        progress_(order.progress[operation.id]),
        entries_(entries) {}

  /// Enters the present stay. It counts as finished if the operation is done.
  void close(Moment end) { close(end, totals()); }
  /// The same for a stay that ended when the totals were less.
  void close(Moment end, Pieces totals_then);
  /// Gives the last run the start that came late.
  void complete_start(Moment start, const std::string& machine);
  /// Moves pieces into the last run, or with negative numbers out of it.
  void correct(Pieces change);
  /// Corrects the last run to the operation's present totals and phase.
  void square();
  /// Withdraws the runs after this one, and enters it again as it was.
  void go_back_to(const std::optional<Run>& run);

 private:
  Pieces totals() const;
  void time(Run& run) const;
  void enter(Run& run);

  const Plant& plant_;
  const OrderState& order_;
  const Operation& operation_;
  Progress& progress_;
  std::vector<RunRecord>& entries_;
};

}  // namespace batsched
