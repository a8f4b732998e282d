#pragma once

#include "scheduler/compile/fragment.h"
#include "scheduler/compile/machine_pool.h"
#include "scheduler/compile/snapshot.h"
#include "scheduler/model/rows_by_key.h"

// How the tasks of a Fragment keep their turns among its fixed rows.
//
// The stretch of a machine's queue behind a fixed row becomes a workplace of its own. It is ready when that row ends,
// and set up for it. So no timing needs to know of fixed rows. Say that M1 has the rows A, B, C and D, of which B and D
// are free. B is then the only task on "M1 behind A", and D on "M1 behind C". New work goes behind the last fixed row.
namespace batsched {

/// `rows` are the fragment's free ones. With `keep_deferred`, no order begins sooner than it was to.
void keep_turns(const Plant& plant, const Fragment& fragment, const RowsByKey& rows, bool keep_deferred,
                MachinePool& machines, Snapshot& snapshot);

}  // namespace batsched
