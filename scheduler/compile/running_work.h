#pragma once

#include "scheduler/model/run_clock.h"
#include "scheduler/model/schedule.h"

// When running work is expected to end.
//
// Work that is past its planned end is expected to need as long again as it has overrun, in working time. So the
// longer a machine has waited for the workpiece, the longer the work that it may take meanwhile, and it never idles
// for longer than that work would have taken.
namespace batsched {

/// A row with all that does not depend on its place.
Row blank_row(const OrderState& order, const Operation& operation);

struct RunningWork {
  const OrderState& order;
  const Operation& operation;
  const MachineState& machine;
  RunClock clock;
  Moment last_piece_comes = kLongAgo;  ///< From earlier steps that overlap it.
  double last_pieces = 1;              ///< That come then.
  Moment batch_end = kLongAgo;         ///< Of what shares its oven.
};

/// An overrun is expected to last at least a tenth of the work, up to `least_overrun`. It is estimated as
/// at the end of the `lead`, so that it does not grow before then.
Row running_row(const RunningWork& work, Moment now, Time lead, Time least_overrun);

}  // namespace batsched
