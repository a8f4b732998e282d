#include "scheduler/events/erp/bookings.h"

#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/events/irregular_work.h"
#include "scheduler/events/piece_counts.h"
#include "scheduler/events/setups.h"
#include "scheduler/model/pieces.h"

namespace batsched {
namespace {

/// Most steps of an export are open and have no pieces, which needs no memory.
Booking worth_keeping(Booking booking) {
  if (booking.status == OrderStatus::kOpen) booking.status.reset();
  for (std::optional<double>* count : {&booking.done, &booking.scrap}) {
    if (*count == 0) count->reset();
  }
  return booking;
}

/// What is not said stays as it was said last.
Booking updated(const Booking& last, const Booking& said) {
  return worth_keeping({said.status ? said.status : last.status, said.done ? said.done : last.done,
                        said.scrap ? said.scrap : last.scrap, said.remaining ? said.remaining : last.remaining});
}

bool has_other_counts(const Booking& one, const Booking& other) {
  return std::tie(one.done, one.scrap, one.remaining) != std::tie(other.done, other.scrap, other.remaining);
}

void raise_counts(EventContext& ctx, const OperationEdit& step, const Booking& said) {
  Progress& progress = step.progress;
  Pieces totals{std::max(progress.pieces_done, said.done.value_or(0)),
                std::max(progress.scrap, said.scrap.value_or(0))};
  if (said.remaining) {
    const double gone = add_pieces(pieces_received(step.order, step.operation), -*said.remaining);
    totals.done = std::max(totals.done, add_pieces(gone, -totals.scrap));
  }
  if (totals == progress.pieces()) return;
  if (progress.phase == Phase::kRunning) {
    progress.counted_at = std::max(ctx.when, progress.start.value_or(ctx.when));
    progress.remaining.reset();
    progress.stopped_since_count = 0;
  } else if (!progress.start) {
    progress.booked = progress.booked + (totals - progress.pieces());
  }
  progress.pieces_done = totals.done;
  progress.scrap = progress.scrap_at_count = totals.scrap;
  progress.begun_at = progress.begun_at.value_or(ctx.when);
  recount(ctx, step);
  ctx.changed();
}

/// It ended at some time since the source last spoke. To take that for now lets no `wait_after` end too soon.
void close_step(EventContext& ctx, const OperationEdit& step, bool has_just_ended) {
  Progress& progress = step.progress;
  if (progress.phase == Phase::kDone) return;
  if (progress.phase == Phase::kSetup) drop_setup(ctx, step);
  if (has_just_ended || progress.phase == Phase::kRunning)
    progress.end = std::max(ctx.when, progress.start.value_or(ctx.when));
  progress.phase = Phase::kDone;
  progress.skipped = true;
  ctx.changed();
}

void close_order(EventContext& ctx, OrderState& order, bool has_just_ended) {
  for (const int index : order.precedence.sorted) {
    const OperationEdit step = edit_operation(order, index);
    if (step.progress.phase == Phase::kDone) continue;
    close_step(ctx, step, has_just_ended);
    step.progress.closed_with_order = true;
  }
}

bool later_work_has_begun(const OrderState& order, int index) {
  for (int other = 0; other < std::ssize(order.spec.routing.operations); ++other) {
    const Progress& progress = order.progress_of(order.spec.routing.operations[other]);
    if (progress.has_begun() && all_before(order.precedence, other)[index]) return true;
  }
  return false;
}

class Bookkeeper {
 public:
  Bookkeeper(EventContext& ctx, OrderState& order) : ctx_(ctx), order_(order) {}

  /// `last` is what the source had said before.
  void book_step(int index, const Booking& said, const Booking& last) {
    const OperationEdit step = edit_operation(order_, index);
    Progress& progress = step.progress;
    if (progress.is_reported_done()) return;
    const bool counts = has_other_counts(updated(last, said), last);
    if (counts) raise_counts(ctx_, step, said);
    const bool closes = said.is_closed() && !last.is_closed();
    if (said.status == OrderStatus::kFinished && (closes || counts) && (said.done || said.remaining))
      hand_on_what_is_done(step);
    if (progress.phase == Phase::kDone) return;
    const bool is_full = counts && progress.phase != Phase::kRunning && pieces_left(order_, step.operation) == 0;
    if (closes || (is_full && (!said.status || said.is_closed()))) {
      closed_.push_back(index);
      if (said.status != OrderStatus::kCancelled) made_.push_back(index);
    } else if (is_full) {
      ctx_.warn(fmt::format("progress: operation '{}' has no pieces left, and stays open until its status is finished",
                            step.operation.id));
    }
  }

  /// An order's good pieces have passed all its steps. Its scrap goes to the first, as far as no step has it yet.
  void book_counts_of_order(Booking said, const Booking& last) {
    if (!has_other_counts(updated(last, said), last)) return;
    double on_steps = 0;
    for (const auto& [id, progress] : order_.progress) on_steps = add_pieces(on_steps, progress.scrap);
    double unbooked = std::max(0.0, add_pieces(said.scrap.value_or(0), -on_steps));
    if (said.remaining) {
      const double not_good = add_pieces(*said.remaining, add_pieces(on_steps, unbooked));
      said.done = std::max(said.done.value_or(0), add_pieces(order_.spec.quantity, -not_good));
    }
    for (const int index : order_.precedence.sorted) {
      const OperationEdit step = edit_operation(order_, index);
      if (step.progress.is_reported_done()) continue;
      // The order's status closes its steps, so that order.reopen finds them.
      const auto status = said.is_closed() ? std::nullopt : said.status;
      const Booking own{status, said.done, add_pieces(step.progress.scrap, std::exchange(unbooked, 0))};
      said.is_closed() ? raise_counts(ctx_, step, own) : book_step(index, own, {});
    }
    if (said.status == OrderStatus::kFinished)
      hand_on_what_is_done(edit_operation(order_, order_.precedence.sorted.back()));
  }

  /// After all counts, since those tell whether the work has gone on.
  void close_steps() {
    const bool is_known = !ctx_.redefined.is_new_order;
    for (auto index = closed_.rbegin(); index != closed_.rend(); ++index)
      close_step(ctx_, edit_operation(order_, *index), is_known && !later_work_has_begun(order_, *index));
  }

  /// A step that only its count has closed is not done with a larger lot.
  void open_steps_with_pieces_left(double former_quantity) {
    for (const int index : order_.precedence.sorted) {
      const Operation& operation = order_.spec.routing.operations[index];
      const Progress& progress = order_.progress_of(operation);
      const double left = pieces_left(order_, operation);
      if (progress.skipped && !progress.handed_on && progress.pieces_done > 0 && left > 0 &&
          left <= add_pieces(order_.spec.quantity, -former_quantity))
        requeue(ctx_, edit_operation(order_, index), Keep::kAll);
    }
  }

  void book_status(const Booking& said, const Booking& last) {
    const OrderStatus was = last.status.value_or(OrderStatus::kOpen);
    const std::string id = order_.spec.id;
    if (said.status.value_or(was) == was || order_.closed()) return;
    if (said.status == OrderStatus::kFinished) {
      close_order(ctx_, order_, !ctx_.redefined.is_new_order);
    } else if (said.status == OrderStatus::kCancelled) {
      handle(ctx_, event::CancelOrder{id});
    } else if (said.status == OrderStatus::kHeld) {
      handle(ctx_, event::HoldOrder{id});
    } else if (was == OrderStatus::kHeld) {
      handle(ctx_, event::ResumeOrder{id});
    }
  }

  /// As at a report from the floor.
  void settle_steps_before() {
    for (const int index : made_) {
      if (!order_.closed()) settle_skipped(ctx_, edit_operation(order_, index));
    }
  }

 private:
  /// As at a finish, a count of 0 is no count.
  void hand_on_what_is_done(const OperationEdit& step) {
    Progress& progress = step.progress;
    if (progress.is_reported_done() || progress.pieces_done == 0 || progress.handed_on == progress.pieces_done) return;
    progress.handed_on = progress.pieces_done;
    recount(ctx_, step);
    ctx_.changed();
  }

  EventContext& ctx_;
  OrderState& order_;
  std::vector<int> closed_;
  std::vector<int> made_;  ///< Those of them that were not cancelled.
};

}  // namespace

void book_progress(EventContext& ctx, const std::string& id, const Bookings& said, double former_quantity,
                   const FormerIds& formerly) {
  const OrderState& stored = ctx.plant.orders.at(id);
  const bool has_grown = stored.spec.quantity > former_quantity && !stored.bookings.empty();
  const auto is_news = [&](const auto& entry) {
    const Booking last = booking_in(stored.bookings, entry.first);
    return updated(last, entry.second) != last;
  };
  if (!has_grown && std::ranges::none_of(said, is_news)) return;

  OrderState& order = ctx.records.edit_order(id);
  const Bookings last = order.bookings;
  ctx.outcome.noted = true;
  for (const auto& [key, booking] : said) order.bookings[key] = updated(booking_in(last, key), booking);
  std::erase_if(order.bookings, [](const auto& entry) { return entry.second == Booking(); });
  if (order.closed()) return;

  std::map<int, std::string> keys;
  for (const auto& [key, booking] : said) {
    if (key.empty()) continue;
    auto index = find_operation(order.spec.routing, key);
    if (!index && formerly.contains(key)) index = find_operation(order.spec.routing, formerly.at(key));
    index ? void(keys[*index] = key) : ctx.warn(fmt::format("progress: the order has no operation '{}'", key));
  }
  Bookkeeper keeper(ctx, order);
  if (has_grown) keeper.open_steps_with_pieces_left(former_quantity);
  for (const int index : order.precedence.sorted) {
    if (const auto key = keys.find(index); key != keys.end())
      keeper.book_step(index, said.at(key->second), booking_in(last, key->second));
  }
  keeper.book_counts_of_order(booking_in(said, ""), booking_in(last, ""));
  keeper.close_steps();
  keeper.book_status(booking_in(said, ""), booking_in(last, ""));
  keeper.settle_steps_before();
}

void handle(EventContext& ctx, const event::FinishOrder& finish) {
  OrderState& order = known_order(ctx, finish.id);
  if (order.cancelled) return ctx.warn("the order is cancelled and stays so");
  if (ctx.claim(order.cancel_stamp)) close_order(ctx, order, /*has_just_ended=*/true);
}

}  // namespace batsched
