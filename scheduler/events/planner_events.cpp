#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/events/piece_counts.h"
#include "scheduler/events/setups.h"
#include "scheduler/text/text.h"

// The planner's decisions about an order that is known: to hold it, cancel it, reopen it, or pin its work.
namespace batsched {
namespace {

void hold_order(EventContext& ctx, const std::string& id, bool held) {
  OrderState& order = known_order(ctx, id);
  if (!ctx.claim(order.hold_stamp) || std::exchange(order.held, held) == held) return;
  if (order.closed()) ctx.warn(fmt::format("the order is {} and stays so", name_of(order.status())));
  if (held) {
    drop_setups(ctx, order);
    order.held_at = ctx.event.received;
  } else if (const Moment since = waiting_since(order); ctx.event.received > since) {
    order.ages_from = since + std::max<Time>(0, ctx.event.received - std::max(order.held_at, since));
  }
  order.placed_at = ctx.event.received;
  ctx.changed();
}

}  // namespace

void handle(EventContext& ctx, const event::HoldOrder& hold) { hold_order(ctx, hold.id, true); }
void handle(EventContext& ctx, const event::ResumeOrder& resume) { hold_order(ctx, resume.id, false); }

void handle(EventContext& ctx, const event::CancelOrder& cancel) {
  OrderState& order = known_order(ctx, cancel.id);
  if (order.status() == OrderStatus::kFinished) return ctx.warn("the order is finished and stays so");
  if (!ctx.claim(order.cancel_stamp) || std::exchange(order.cancelled, true)) return;
  drop_setups(ctx, order);
  ctx.changed();
  std::vector<std::string> freed;
  for (const Order* follower : ctx.records.followers_of(order.spec.id)) freed.push_back(follower->id);
  if (!freed.empty()) ctx.warn(fmt::format("what waited for this order is now planned without it: {}", some_of(freed)));
}

void handle(EventContext& ctx, const event::ReopenOrder& reopen) {
  OrderState& order = known_order(ctx, reopen.id);
  if (!ctx.claim(order.cancel_stamp) || !order.closed()) return;
  if (std::exchange(order.cancelled, false)) ctx.changed();
  for (int index = 0; index < std::ssize(order.spec.routing.operations); ++index) {
    if (order.progress_of(order.spec.routing.operations[index]).closed_with_order)
      requeue(ctx, edit_operation(order, index), Keep::kAll);
  }
  if (order.closed()) {
    // The finish to undo is the one that closed the order.
    const auto end_of = [&](int index) { return order.progress_of(order.spec.routing.operations[index]).end; };
    const auto& sorted = order.precedence.sorted;
    const OperationEdit last = edit_operation(
        order, *std::max_element(sorted.rbegin(), sorted.rend(), [&](int a, int b) { return end_of(a) < end_of(b); }));
    if (!ctx.claim(last.progress.phase_stamp)) return;
    requeue(ctx, last, Keep::kNothing);
  }
  ctx.records.link(order.spec, /*is_reopened=*/true);
  order.placed_at = ctx.event.received;
  ctx.changed();
}

void handle(EventContext& ctx, const event::Pin& pin) {
  const OperationEdit subject = known_operation(ctx, pin.on);
  const std::string& id = subject.named_machine;
  Progress& progress = subject.progress;
  const MachineState* machine = ctx.plant.machine(id);
  if (machine == nullptr) throw NotYetKnown{"machine", id};
  if (!time_on(subject.order.spec, subject.operation, machine->spec)) {
    throw InputError("machine", fmt::format("the pin cannot hold: the operation cannot run on {}", id));
  }
  if (!ctx.claim(progress.pin_stamp)) return;
  if (progress.phase != Phase::kQueued) ctx.warn("the pin cannot hold: the operation has begun");
  if (!machine->plannable(ctx.event.received)) ctx.warn(fmt::format("the pin cannot hold while {} is down", id));
  if (pin.start && *pin.start < std::max(ctx.event.received, subject.order.spec.release.value_or(kEpoch))) {
    ctx.warn("start: the pin cannot hold: that is in the past, or before the order's release");
  }
  const Pin pinned{id, pin.start};
  if (std::exchange(progress.pin, pinned) == pinned) return;
  subject.order.placed_at = ctx.event.received;
  ctx.changed();
}

void handle(EventContext& ctx, const event::Unpin& unpin) {
  Progress& progress = known_operation(ctx, unpin.on).progress;
  if (ctx.claim(progress.pin_stamp) && std::exchange(progress.pin, std::nullopt)) ctx.changed();
}

}  // namespace batsched
