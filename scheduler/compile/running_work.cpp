#include "scheduler/compile/running_work.h"

#include "scheduler/model/limits.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/user_data.h"
#include "scheduler/timing/rule.h"

namespace batsched {
namespace {

/// The last piece must come before it can be made, unless the floor says otherwise.
Moment end_by_supply(const RunningWork& work, const Row& row) {
  const Progress& progress = work.order.progress_of(work.operation);
  const bool floor_knows = progress.remaining && progress.counted_at >= row.start;
  if (work.last_piece_comes <= row.start || floor_knows || pieces_left(work.order, work.operation) == 0)
    return kLongAgo;
  const double last_piece = row.quantity > 1 ? std::min(row.quantity, work.last_pieces) : 0;
  const Time left = time_of_more(work.order, work.operation, {work.machine.spec, progress.holds}, last_piece);
  return run_from(&work.clock, work.last_piece_comes, left).to;
}

}  // namespace

Row blank_row(const OrderState& order, const Operation& operation) {
  const Progress& progress = order.progress_of(operation);
  Row row{.order = order.spec.id,
          .operation = operation.id,
          .quantity = pieces_of_run(order, operation),
          .done = progress.pieces_done,
          .scrap = progress.scrap,
          .product = order.spec.product,
          .due = order.spec.due};
  row.data = user_data_text(order.spec.data, operation.data);
  return row;
}

Row running_row(const RunningWork& work, Moment now, Time lead, Time least_overrun) {
  const Progress& progress = work.order.progress_of(work.operation);
  Row row = blank_row(work.order, work.operation);
  row.machine = progress.machine;
  row.state = RowState::kRunning;
  row.placed_at = row.start = progress.start.value_or(now);
  row.setup = progress.setup;
  row.setup_end = row.start;
  row.setup_start = std::min(row.start, progress.setup_start.value_or(row.start));
  row.end = std::max({planned_end(work.order, work.operation, work.machine.spec, work.clock), end_by_supply(work, row),
                      work.batch_end});
  if (row.end <= now) {
    const Time whole = planned_pace(work.order, work.operation, {work.machine.spec, progress.holds})
                           .time_for(work.order.spec.quantity);
    row.overdue = whole > 0;
    const Time more = std::max(std::min(least_overrun, whole / 10), work.clock.worked({row.end, now + lead}));
    row.end = row.overdue ? work.clock.after_working(now + lead, std::min(more, limits::kDuration)) : now;
  }
  if (work.machine.down) row.end = std::max(row.end, work.machine.down_until.value_or(now));
  row.work = std::max<Time>(0, work.clock.worked({row.start, row.end}) - progress.stopped);
  return row;
}

}  // namespace batsched
