#include "scheduler/events/handling.h"

#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

/// A sender's clock against ours, and times cut to whole seconds.
constexpr Time kClockSkew = 2 * kSecond;

}  // namespace

Handling::Handling(Shop& shop, const Event& event, const Schedule& plan)
    : shop_(shop),
      plant_(shop.plant_),
      event_(event),
      plan_(plan),
      stamp_{event.received, false, event.seq},
      when_(event.received) {
  if (!event.at) return;
  if (*event.at < event.received - limits::kPlausiblePast || *event.at > event.received + limits::kPlausibleFuture) {
    warn(fmt::format("at: {} is implausible, so the arrival time is used; check the sender's clock",
                     utc_text(*event.at)));
    return;
  }
  stamp_ = {*event.at, true, event.seq};
  when_ = std::min(*event.at, event.received);
}

Outcome Handling::run() {
  try {
    const std::size_t runs = shop_.changes_.runs.size();
    if (!event_.undo_record.empty()) undo_record_ = {event_.seq, is_from_the_floor(event_.type)};
    dispatch();
    // What is booked to a run that has ended is not the present one's to make.
    if (shop_.changes_.runs.size() != runs) changed();
    keep_undo_record();
    if (shop_.learn(runs)) changed();
  } catch (const InputError& error) {
    outcome_.status = Status::kRejected;
    outcome_.reason = error.what();
  } catch (const NotYetKnown& missing) {
    outcome_.status = Status::kWaiting;
    outcome_.reason = fmt::format("{0}: {0} '{1}' is not known", missing.kind, missing.id);
    outcome_.awaits = missing.kind + ' ' + missing.id;
  }
  return std::move(outcome_);
}

void Handling::dispatch() {
  outcome_.subject = machine_ = machine_named(event_.machine);
  const auto opening = event_.usual ? CalendarChange::Kind::kUsual : CalendarChange::Kind::kOpen;
  switch (event_.type) {
    case EventType::kMachineSet: return set_machine(std::get<Machine>(event_.definition));
    case EventType::kMachineDown: return take_down(known_machine(), "machine");
    case EventType::kMachineUp: return bring_up(known_machine(), work_on(machine_));
    case EventType::kMachineRemove: return remove_machine();
    case EventType::kProductSet: return set_product();
    case EventType::kOrderSet: return set_order(std::get<Order>(event_.definition));
    case EventType::kOrderQuote: return check_quote();
    case EventType::kOrderCancel: return cancel_order();
    case EventType::kOrderHold: return hold_order(true);
    case EventType::kOrderResume: return hold_order(false);
    case EventType::kOrderReopen: return reopen_order();
    case EventType::kOperationSetup: return begin_operation(Phase::kSetup);
    case EventType::kOperationStart: return begin_operation(Phase::kRunning);
    case EventType::kOperationProgress: return count_progress();
    case EventType::kOperationFinish: return finish_operation();
    case EventType::kOperationAbort: return abort_operation();
    case EventType::kOperationReopen: return reopen_operation();
    case EventType::kOperationPin: return pin_operation();
    case EventType::kOperationUnpin: return unpin_operation();
    case EventType::kResourceSet: return set_resource(std::get<Resource>(event_.definition));
    case EventType::kResourceDown: return take_down(known_resource(), "resource");
    case EventType::kResourceUp: return bring_up(known_resource(), work_holding(resource_called(event_.resource)));
    case EventType::kResourceRemove: return remove_resource();
    case EventType::kMachineUpdate: return update_machine();
    case EventType::kMachineClose: return change_machine_hours(CalendarChange::Kind::kClosed);
    case EventType::kMachineOpen: return change_machine_hours(opening);
    case EventType::kResourceUpdate: return update_resource();
    case EventType::kResourceClose: return change_resource_hours(CalendarChange::Kind::kClosed);
    case EventType::kResourceOpen: return change_resource_hours(opening);
    case EventType::kOrderUpdate: return update_order();
    case EventType::kOrderRemove: return remove_order(known_order());
    case EventType::kProductRemove: return remove_product();
    case EventType::kWhatIf: return;
    case EventType::kOperationUndo:
    case EventType::kUndo: return undo();
  }
}

void Handling::keep_undo_record() {
  if (!undo_record_) return;
  complete(*undo_record_, plant_);
  shop_.changes_.undo_records[undo_key(event_.undo_record, event_.topic)] = std::move(*undo_record_);
}

OrderState& Handling::touch(OrderState& order) {
  shop_.changes_.orders.insert(order.spec.id);
  shop_.lessons_.touched.insert(order.spec.id);
  if (undo_record_) undo_record_->before.orders.try_emplace(order.spec.id, order);
  return order;
}

MachineState& Handling::touch_machine(const std::string& id) {
  shop_.changes_.machines.insert(id);
  MachineState& machine = plant_.machines.at(id);
  if (undo_record_) undo_record_->before.machines.try_emplace(id, machine);
  return machine;
}

/// Unless both say when they happened, the one that came later is the newer.
bool Handling::waited_past(const Stamp& last) const {
  if (!event_.waited || (stamp_.reported && last.reported)) return false;
  return last.seq != 0 ? last.seq > event_.seq : last.at > event_.received;
}

/// An event without a time of its own is the latest word. A stamp in the future has seen the clock step back.
bool Handling::is_older_than(const Stamp& last) const {
  const bool plausible = event_.waited || last.at <= event_.received + limits::kPlausibleFuture;
  return waited_past(last) || (stamp_.reported && plausible && stamp_.at < last.at - (last.reported ? 0 : kClockSkew));
}

bool Handling::is_latest(const Stamp& last) {
  if (!is_older_than(last)) return true;
  warn(fmt::format("at: an event of {} is newer, so this one has no effect", utc_text(last.at)));
  return false;
}

bool Handling::claim(Stamp& last) {
  if (!is_latest(last)) return false;
  last = stamp_;
  return true;
}

void Handling::warn(std::string warning) {
  auto& warnings = outcome_.warnings;
  if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) warnings.push_back(std::move(warning));
}

MachineState& Handling::known_machine() {
  if (plant_.machine(machine_) == nullptr) throw NotYetKnown{"machine", machine_};
  return touch_machine(machine_);
}

ResourceState& Handling::known_resource(const std::string& name) {
  const std::string id = outcome_.subject = resource_called(name);
  if (plant_.resource(id) == nullptr) throw NotYetKnown{"resource", id};
  shop_.changes_.resources.insert(id);
  if (undo_record_) undo_record_->before.resources.try_emplace(id, plant_.resources.at(id));
  return plant_.resources.at(id);
}

OrderState& Handling::known_order(const std::string& name) {
  const std::string id = outcome_.subject = order_named(name);
  OrderState* order = shop_.find_order(id);
  if (order == nullptr) throw NotYetKnown{"order", id};
  if (order->pruned())
    throw InputError("order", fmt::format("'{}' was {} long ago and is no longer kept", id, name_of(order->status())));
  return touch(*order);
}

Handling::Subject Handling::known_operation() {
  OrderState& order = known_order();
  const auto index = find_operation(order.spec.routing, event_.operation);
  if (!index) {
    throw InputError("operation", fmt::format("order '{}' has no operation '{}'", order.spec.id, event_.operation));
  }
  const std::string& own_machine = order.progress_of(order.spec.routing.operations[*index]).machine;
  if (!machine_.empty() && machine_ != own_machine && !plant_.machines.contains(machine_))
    throw NotYetKnown{"machine", machine_};
  if (undo_record_ && is_report(event_.type)) {
    undo_record_->order = order.spec.id;
    undo_record_->operation = order.spec.routing.operations[*index].id;
  }
  return subject_at(order, *index);
}

Handling::Subject Handling::subject_at(OrderState& order, int index) {
  const Operation& operation = order.spec.routing.operations[index];
  return {order, index, operation, order.progress[operation.id]};
}

template <class Fits>
std::vector<Handling::Subject> Handling::begun_work(Fits fits) {
  std::vector<Subject> work;
  for (auto& [id, order] : plant_.orders) {
    for (const auto& [operation, progress] : order.progress) {
      if (!progress.is_on_machine() || !fits(progress)) continue;
      const auto index = find_operation(order.spec.routing, operation);
      if (index && order.spec.routing.operations[*index].id == operation) work.push_back(subject_at(order, *index));
    }
  }
  return work;
}

std::vector<Handling::Subject> Handling::work_on(const std::string& machine) {
  return begun_work([&](const Progress& progress) { return progress.machine == machine; });
}

std::vector<Handling::Subject> Handling::work_holding(const std::string& resource) {
  return begun_work([&](const Progress& progress) {
    return std::any_of(progress.holds.begin(), progress.holds.end(),
                       [&](const Hold& hold) { return hold.resource == resource; });
  });
}

}  // namespace batsched
