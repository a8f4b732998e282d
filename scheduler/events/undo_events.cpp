#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/events/piece_counts.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/record_fields.h"

namespace batsched {
namespace {

enum class Verdict { kLeave, kRestore, kChangedAgain };

template <class Fact>
Verdict judge(const Fact& present, const Fact& before, const Fact& after) {
  if (before == after || present == before) return Verdict::kLeave;
  return present == after ? Verdict::kRestore : Verdict::kChangedAgain;
}

/// For the facts that an event was about.
template <class Fact>
bool must_restore(const Fact& present, const Fact& before, const Fact& after, const std::string& what) {
  const Verdict verdict = judge(present, before, after);
  if (verdict == Verdict::kChangedAgain) throw InputError("of", fmt::format("{} has changed again since", what));
  return verdict == Verdict::kRestore;
}

/// What the floor has said. The pin is the planner's.
Progress with_pin_of(Progress progress, const Progress& other = {}) {
  progress.pin = other.pin;
  progress.pin_stamp = other.pin_stamp;
  return progress;
}

auto stop_of(auto& availability) {
  return std::tie(availability.down, availability.down_since, availability.down_until, availability.outages);
}

auto setup_of(auto& machine) { return std::tie(machine.family, machine.step, machine.family_stamp); }

Order former_spec(const Order& present, const Order& before, const Order& after) {
  Order spec = present;
  for_each_field(fields_of(spec), [&](const auto& field) {
    if (must_restore(present.*field.member, before.*field.member, after.*field.member,
                     fmt::format("the order's {}", field.name)))
      spec.*field.member = before.*field.member;
  });
  return spec;
}

/// What is left of that event's closing or opening makes way for what it had covered.
CalendarChanges former_changes(const CalendarChanges& present, const CalendarChanges& before, std::int64_t seq) {
  CalendarChanges changes = present;
  std::erase_if(changes.all, [&](const CalendarChange& change) { return change.stamp.seq == seq; });
  for (const CalendarChange& own : present.all) {
    if (own.stamp.seq != seq) continue;
    for (CalendarChange old : before.all) {
      old.entry.from = std::max(old.entry.from, own.entry.from);
      old.entry.to = std::min(old.entry.to, own.entry.to);
      if (old.entry.from < old.entry.to) changes.add(old);
    }
  }
  changes.join_parts();
  return changes;
}

/// Throws unless all that the event was about can be restored.
void check_undo(EventContext& ctx, const UndoRecord& record) {
  const auto check_stop = [&](const std::string& id, const Availability* present, const Availability& before,
                              const Availability& after) {
    if (present != nullptr)
      must_restore(stop_of(*present), stop_of(before), stop_of(after), fmt::format("the state of {}", id));
  };
  for (const auto& [id, before] : record.before.machines)
    check_stop(id, ctx.plant.machine(id), before, record.after.machines.at(id));
  for (const auto& [id, before] : record.before.resources)
    check_stop(id, ctx.plant.resource(id), before, record.after.resources.at(id));
  for (const auto& [id, after] : record.after.orders) {
    const OrderState* order = ctx.records.find_order(id);
    if (order == nullptr || order->pruned() || order->arrived_at != after.arrived_at)
      throw InputError("of", fmt::format("order '{}' is gone", id));
    if (!record.before.orders.contains(id)) {
      if (order->spec != after.spec) throw InputError("of", fmt::format("order '{}' has been amended since", id));
      continue;
    }
    const OrderState& former = record.before.orders.at(id);
    // A step that it has both added and finished could not be dropped again.
    if (former.spec != after.spec && former.bookings != after.bookings)
      throw InputError("of", "it has both amended the order and booked progress; send the right values in its place");
    for (const auto& [operation, before] : former.progress) {
      const Progress& present = order->progress_of({.id = operation});
      const Progress& left = after.progress.at(operation);
      const std::string name = fmt::format("{}/{}", id, operation);
      must_restore(present.pin, before.pin, left.pin, "the pin of " + name);
      if (id != record.order || operation != record.operation) continue;
      must_restore(with_pin_of(present), with_pin_of(before), with_pin_of(left), name);
      if (!find_operation(order->spec.routing, operation))
        throw InputError("of", fmt::format("{} is no longer in its order", name));
    }
  }
}

template <class State>
void restore_availability(EventContext& ctx, State& state, const State& before, const State& after, std::int64_t seq) {
  if (judge(stop_of(std::as_const(state)), stop_of(before), stop_of(after)) == Verdict::kRestore) {
    stop_of(state) = stop_of(before);
    ctx.changed();
  }
  if (before.changes == after.changes || state.changes.all.empty()) return;
  state.changes = former_changes(state.changes, before.changes, seq);
  set_entries(state.spec, state.changes.settle());
  ctx.changed();
}

/// The work is back on its machine, which may have gone on to other work since event `seq`.
void meet_later_work(EventContext& ctx, const OperationEdit& subject, std::int64_t seq) {
  const std::string id = subject.progress.machine;
  const MachineState* machine = ctx.plant.machine(id);
  if (machine == nullptr || !machine->spec.has_queue() || machine->spec.is_oven()) return;
  for (const OperationView& other : work_using<Machine>(ctx.plant, id)) {
    if (other.progress.phase_stamp.seq <= seq) continue;
    const bool in_setup = subject.progress.phase == Phase::kSetup;
    ctx.warn(fmt::format("{} has gone on to {}/{}, so {}", id, other.order.spec.id, other.operation.id,
                         in_setup ? "the setup does not come back" : "both now stand as begun"));
    if (in_setup) requeue(ctx, subject, Keep::kAll);
    return;
  }
}

void restore_definition(EventContext& ctx, OrderState& order, const OrderState& before, const OrderState& after) {
  const bool has_same_overrides = order.overrides == after.overrides;
  if (before.spec != after.spec)
    handle(ctx, event::SetOrder{.spec = former_spec(order.spec, before.spec, after.spec), .as_override = true});
  if (has_same_overrides && std::exchange(order.overrides, before.overrides) != before.overrides)
    ctx.outcome.noted = true;
}

void restore_order(EventContext& ctx, const std::string& id, const UndoRecord& record) {
  OrderState& order = known_order(ctx, id);
  const OrderState& before = record.before.orders.at(id);
  const OrderState& after = record.after.orders.at(id);
  const auto restore = [&](auto fact) {
    if (judge(order.*fact, before.*fact, after.*fact) != Verdict::kRestore) return;
    order.*fact = before.*fact;
    ctx.changed();
  };
  // Amending it back has placed it anew.
  if (before.spec != after.spec) order.placed_at = after.placed_at;
  for (const auto flag : {&OrderState::held, &OrderState::cancelled}) restore(flag);
  restore(&OrderState::bookings);
  for (const auto time : {&OrderState::placed_at, &OrderState::held_at, &OrderState::ages_from}) restore(time);

  std::vector<OperationEdit> restored;
  for (int index = 0; index < std::ssize(order.spec.routing.operations); ++index) {
    const auto old = before.progress.find(order.spec.routing.operations[index].id);
    if (old == before.progress.end()) continue;
    const OperationEdit subject = edit_operation(order, index);
    Progress& progress = subject.progress;
    const Progress& left = after.progress.at(old->first);
    if (judge(progress.pin, old->second.pin, left.pin) == Verdict::kRestore) {
      progress.pin = old->second.pin;
      ctx.changed();
    }
    if (judge(with_pin_of(progress), with_pin_of(old->second), with_pin_of(left)) != Verdict::kRestore) continue;
    ctx.run_log(subject).go_back_to(old->second.last_run);
    progress = with_pin_of(old->second, progress);
    restored.push_back(subject);
    ctx.changed();
  }
  // If nothing else has come between, later steps have just got their old runs back, and need no correction.
  if (restored.size() == before.progress.size() && before.progress.size() > 1) order.yield = yield_of(order);
  for (const OperationEdit& subject : restored) {
    recount(ctx, subject);
    if (subject.progress.is_on_machine()) meet_later_work(ctx, subject, record.seq);
  }
  ctx.records.link(order.spec, /*is_reopened=*/true);
}

void take_back(EventContext& ctx, const std::string& of, bool only_reports) {
  std::map<std::string, UndoRecord> namesakes = ctx.records.find_undo_records(of);
  if (namesakes.empty())
    throw InputError("of", fmt::format("no undoable event '{}' was applied within the last day", of));
  auto own = namesakes.find(undo_key(of, ctx.event.topic));
  if (own == namesakes.end() && namesakes.size() > 1) {
    throw InputError("of", fmt::format("events on {} other topics have the id '{}'; send the undo on its event's topic",
                                       namesakes.size(), of));
  }
  if (own == namesakes.end()) own = namesakes.begin();
  UndoRecord* record = &own->second;
  if (only_reports && !record->from_the_floor)
    throw InputError("of", fmt::format("'{}' is no report from the floor; the event `undo` takes it back", of));
  if (record->undone) return ctx.warn("it has been undone already");

  check_undo(ctx, *record);
  for (const auto& [id, after] : record->after.orders) {
    const auto before = record->before.orders.find(id);
    before == record->before.orders.end() ? handle(ctx, event::Remove<Order>{id})
                                          : restore_definition(ctx, known_order(ctx, id), before->second, after);
  }
  for (const auto& [id, before] : record->before.machines) {
    if (ctx.plant.machine(id) == nullptr) continue;
    MachineState& machine = ctx.records.edit<Machine>(id);
    const MachineState& after = record->after.machines.at(id);
    if (judge(setup_of(std::as_const(machine)), setup_of(before), setup_of(after)) == Verdict::kRestore)
      setup_of(machine) = setup_of(before);
    restore_availability(ctx, machine, before, after, record->seq);
  }
  for (const auto& [id, before] : record->before.resources) {
    if (ctx.plant.resource(id) != nullptr)
      restore_availability(ctx, known_asset<Resource>(ctx, id), before, record->after.resources.at(id), record->seq);
  }
  for (const auto& [id, before] : record->before.orders) restore_order(ctx, id, *record);
  record->undone = true;
  ctx.outcome.undone = own->first;
  ctx.records.keep(own->first, std::move(*record));
}

}  // namespace

void handle(EventContext& ctx, const event::Undo& undo) { take_back(ctx, undo.of, false); }
void handle(EventContext& ctx, const event::UndoReport& undo) { take_back(ctx, undo.of, true); }

}  // namespace batsched
