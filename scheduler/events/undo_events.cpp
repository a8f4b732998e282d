#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/input_error.h"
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

auto stop_of(auto& presence) {
  return std::tie(presence.down, presence.down_since, presence.down_until, presence.outages);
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
      old.spell.from = std::max(old.spell.from, own.spell.from);
      old.spell.to = std::min(old.spell.to, own.spell.to);
      if (old.spell.from < old.spell.to) changes.add(old);
    }
  }
  changes.join_parts();
  return changes;
}

}  // namespace

void Handling::undo() {
  std::map<std::string, Deed> namesakes = shop_.find_deeds(event_.of);
  if (namesakes.empty())
    throw InputError("of", fmt::format("no undoable event '{}' was applied within the last day", event_.of));
  auto own = namesakes.find(deed_key(event_.of, event_.topic));
  if (own == namesakes.end() && namesakes.size() > 1) {
    throw InputError("of", fmt::format("events on {} other topics have the id '{}'; send the undo on its event's topic",
                                       namesakes.size(), event_.of));
  }
  if (own == namesakes.end()) own = namesakes.begin();
  Deed* deed = &own->second;
  if (event_.type == EventType::kOperationUndo && !deed->from_the_floor)
    throw InputError("of", fmt::format("'{}' is no report from the floor; the event `undo` takes it back", event_.of));
  if (deed->undone) return warn("it has been undone already");

  check_undo(*deed);
  for (const auto& [id, after] : deed->after.orders) {
    if (!deed->before.orders.contains(id)) {
      remove_order(known_order(id));
    } else if (const Order& before = deed->before.orders.at(id).spec; before != after.spec) {
      set_order(former_spec(known_order(id).spec, before, after.spec));
    }
  }
  for (const auto& [id, before] : deed->before.machines) {
    if (plant_.machine(id) == nullptr) continue;
    MachineState& machine = plant_.machines.at(id);
    const MachineState& after = deed->after.machines.at(id);
    if (judge(setup_of(std::as_const(machine)), setup_of(before), setup_of(after)) == Verdict::kRestore)
      setup_of(machine) = setup_of(before);
    restore_presence(machine, before, after, deed->seq);
    shop_.changes_.machines.insert(id);
  }
  for (const auto& [id, before] : deed->before.resources) {
    if (plant_.resource(id) != nullptr)
      restore_presence(known_resource(id), before, deed->after.resources.at(id), deed->seq);
  }
  for (const auto& [id, before] : deed->before.orders) restore_order(id, *deed);
  deed->undone = true;
  outcome_.undone = own->first;
  shop_.changes_.deeds[own->first] = std::move(*deed);
}

/// Throws unless all that the event was about can be restored.
void Handling::check_undo(const Deed& deed) {
  const auto check_stop = [&](const std::string& id, const Presence* present, const Presence& before,
                              const Presence& after) {
    if (present != nullptr)
      must_restore(stop_of(*present), stop_of(before), stop_of(after), fmt::format("the state of {}", id));
  };
  for (const auto& [id, before] : deed.before.machines)
    check_stop(id, plant_.machine(id), before, deed.after.machines.at(id));
  for (const auto& [id, before] : deed.before.resources)
    check_stop(id, plant_.resource(id), before, deed.after.resources.at(id));
  for (const auto& [id, after] : deed.after.orders) {
    const OrderState* order = shop_.find_order(id);
    if (order == nullptr || order->pruned() || order->arrived_at != after.arrived_at)
      throw InputError("of", fmt::format("order '{}' is gone", id));
    if (!deed.before.orders.contains(id)) {
      if (order->spec != after.spec) throw InputError("of", fmt::format("order '{}' has been amended since", id));
      continue;
    }
    for (const auto& [operation, before] : deed.before.orders.at(id).progress) {
      const Progress& present = order->progress_of({.id = operation});
      const Progress& left = after.progress.at(operation);
      const std::string name = fmt::format("{}/{}", id, operation);
      must_restore(present.pin, before.pin, left.pin, "the pin of " + name);
      if (id != deed.order || operation != deed.operation) continue;
      must_restore(with_pin_of(present), with_pin_of(before), with_pin_of(left), name);
      if (!find_operation(order->spec.routing, operation))
        throw InputError("of", fmt::format("{} is no longer in its order", name));
    }
  }
}

template <class State>
void Handling::restore_presence(State& state, const State& before, const State& after, std::int64_t seq) {
  if (judge(stop_of(std::as_const(state)), stop_of(before), stop_of(after)) == Verdict::kRestore) {
    stop_of(state) = stop_of(before);
    changed();
  }
  if (before.changes == after.changes || state.changes.all.empty()) return;
  state.changes = former_changes(state.changes, before.changes, seq);
  set_spells(state.spec, state.changes.settle());
  changed();
}

void Handling::restore_order(const std::string& id, const Deed& deed) {
  OrderState& order = known_order(id);
  const OrderState& before = deed.before.orders.at(id);
  const OrderState& after = deed.after.orders.at(id);
  const auto restore = [&](auto fact) {
    if (judge(order.*fact, before.*fact, after.*fact) != Verdict::kRestore) return;
    order.*fact = before.*fact;
    changed();
  };
  // Amending it back has placed it anew.
  if (before.spec != after.spec) order.placed_at = after.placed_at;
  for (const auto flag : {&OrderState::held, &OrderState::cancelled}) restore(flag);
  for (const auto time : {&OrderState::placed_at, &OrderState::held_at, &OrderState::ages_from}) restore(time);

  std::vector<Subject> restored;
  for (int index = 0; index < std::ssize(order.spec.routing.operations); ++index) {
    const auto old = before.progress.find(order.spec.routing.operations[index].id);
    if (old == before.progress.end()) continue;
    const Subject subject = subject_at(order, index);
    Progress& progress = subject.progress;
    const Progress& left = after.progress.at(old->first);
    if (judge(progress.pin, old->second.pin, left.pin) == Verdict::kRestore) {
      progress.pin = old->second.pin;
      changed();
    }
    if (judge(with_pin_of(progress), with_pin_of(old->second), with_pin_of(left)) != Verdict::kRestore) continue;
    book_of(subject).go_back_to(old->second.last_run);
    progress = with_pin_of(old->second, progress);
    restored.push_back(subject);
    changed();
  }
  // If nothing else has come between, later steps have just got their old runs back, and need no correction.
  if (restored.size() == before.progress.size() && before.progress.size() > 1) order.yield = yield_of(order);
  for (const Subject& subject : restored) {
    recount(subject);
    if (subject.progress.is_on_machine()) meet_later_work(subject, deed.seq);
  }
  shop_.recall_awaited_orders(order.spec);
  shop_.operations_.reset();
}

/// The work is back on its machine, which may have gone on to other work since event `seq`.
void Handling::meet_later_work(const Subject& subject, std::int64_t seq) {
  const std::string id = subject.progress.machine;
  const MachineState* machine = plant_.machine(id);
  if (machine == nullptr || !machine->spec.has_queue() || machine->spec.is_oven()) return;
  for (const Subject& other : work_on(id)) {
    if (other.progress.phase_stamp.seq <= seq) continue;
    const bool in_setup = subject.progress.phase == Phase::kSetup;
    warn(fmt::format("{} has gone on to {}/{}, so {}", id, other.order.spec.id, other.operation.id,
                     in_setup ? "the setup does not come back" : "both now stand as begun"));
    if (in_setup) requeue(subject, Keep::kAll);
    return;
  }
}

}  // namespace batsched
