#include "scheduler/compile/machine_pool.h"

#include <fmt/format.h>

#include "scheduler/model/limits.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

MachinePool::MachinePool(const Plant& plant, Moment now, Period window) : plant_(plant), now_(now), window_(window) {
  for (const auto& [id, order] : plant.orders) {
    for (const Operation& operation : order.spec.routing.operations) own_setups_ |= operation.setup.has_value();
  }
  WorkingHours hours(plant.zone, window);
  for (const auto& [id, machine] : plant.machines) {
    if (!machine.plannable(now)) continue;
    add(machine, hours.unavailable(machine));
    longest_stretch_later.push_back(hours.longest_stretch_later(machine, now + limits::kHorizon));
  }
}

void MachinePool::add(const MachineState& machine, const std::vector<Period>& closed) {
  const Machine& spec = machine.spec;
  const int index = static_cast<int>(workplaces.size());
  by_id_[spec.id] = index;
  for (const auto& [capability, speed] : spec.capabilities) by_capability_[capability].push_back(index);
  states.push_back(&machine);
  Workplace& workplace = workplaces.emplace_back();
  workplace.has_queue = spec.has_queue();
  workplace.batch = spec.batch;
  workplace.calendar = calendar_of(closed);
  workplace.setups = spec.setups;
  workplace.default_setup = spec.default_setup;
  if (machine.family) workplace.setup_state = {number_of(*machine.family), setup_row(index, *machine.family)};
  if (!machine.step.empty()) workplace.setup_state.step = number_of(machine.step);
}

int MachinePool::index_of(const std::string& id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? kNone : found->second;
}

int MachinePool::number_of(const std::string& name) {
  return numbers_.try_emplace(name, numbers_.size()).first->second;
}

std::shared_ptr<const Calendar> MachinePool::calendar_of(const std::vector<Period>& closed) {
  if (closed.empty()) return nullptr;
  auto& shared = calendars_[closed];
  if (!shared) shared = counted_from(now_, closed);
  return shared;
}

int MachinePool::setup_row(int machine, const std::string& family_name) const {
  return states[machine]->spec.setup_row(family_name);
}

SetupState MachinePool::setup_state(const Order& order, const Operation& operation) {
  return {.family = number_of(order.family_of(operation)),
          .step = own_setups_ ? number_of(step_of(order, operation)) : kNone,
          .family_given = operation.family.has_value(),
          .own_setup = operation.setup.value_or(kNone)};
}

void MachinePool::set_up(int machine, const Order& order, const Operation& operation) {
  workplaces[machine].setup_state = setup_state(order, operation);
  workplaces[machine].setup_state.row = setup_row(machine, order.family_of(operation));
}

int MachinePool::add_stretch(int machine, Moment end, const Order& order, const Operation& operation) {
  const int index = static_cast<int>(workplaces.size());
  workplaces.push_back(workplaces[machine]);
  states.push_back(states[machine]);
  longest_stretch_later.push_back(longest_stretch_later[machine]);
  workplaces.back().ready = std::max(workplaces.back().ready, end - now_);
  set_up(index, order, operation);
  return index;
}

bool MachinePool::fits(int machine, Time release, Time duration, bool no_pause) const {
  if (duration > limits::kHorizon) return false;
  const Calendar* calendar = workplaces[machine].calendar.get();
  const Time unbroken = stretch_needed(duration, no_pause);
  if (calendar == nullptr || unbroken <= longest_stretch_later[machine]) return true;
  return now_ + calendar->place(release, unbroken, true).to <= window_.to;
}

std::vector<Option> MachinePool::options(const OrderState& order, const Operation& operation, Time release) const {
  std::vector<Option> options;
  const std::string& family_name = order.spec.family_of(operation);
  const Progress& progress = order.progress_of(operation);
  const bool as_routed = progress.phase == Phase::kQueued && pieces_left(order, operation) == order.spec.quantity &&
                         progress.pieces().both() == 0 && order.factors.empty();
  const auto offer = [&](int machine, std::optional<Time> whole) {
    if (machine == kNone || blocked_.contains(machine)) return;
    const Machine& spec = states[machine]->spec;
    if (!whole || spec.is_oven() || spec.efficiency != 1) whole = time_on(order.spec, operation, spec);
    if (!whole && progress.phase != Phase::kSetup) return;
    const Time duration = as_routed ? whole.value_or(0) : time_to_plan(order, operation, {spec});
    if (fits(machine, release, duration, operation.no_pause))
      options.push_back({machine, setup_row(machine, family_name), duration});
  };
  if (progress.phase == Phase::kSetup || progress.pin) {
    offer(index_of(progress.phase == Phase::kSetup ? progress.machine : progress.pin->machine), std::nullopt);
  } else if (!operation.machines.empty()) {
    options.reserve(operation.machines.size());
    for (const MachineChoice& choice : operation.machines)
      offer(index_of(choice.machine), choice.per_piece == 0 ? choice.time : std::nullopt);
  } else if (const auto able = by_capability_.find(operation.capability); able != by_capability_.end()) {
    options.reserve(able->second.size());
    for (const int machine : able->second) offer(machine, std::nullopt);
  }
  return options;
}

std::string MachinePool::absence(const std::string& id) const {
  const auto machine = plant_.machines.find(id);
  return absence_of(machine == plant_.machines.end() ? nullptr : &machine->second);
}

std::string absence_of(const Availability* availability) {
  return availability == nullptr ? "is not known" : availability->removed ? "was removed" : "is down";
}

std::string MachinePool::why_none(const OrderState& order, const Operation& operation) const {
  const auto obstacle = [&](const std::string& id) -> std::string {
    const int machine = index_of(id);
    if (machine == kNone) return absence(id);
    if (const auto blocked = blocked_.find(machine); blocked != blocked_.end()) return blocked->second;
    const Machine& spec = states[machine]->spec;
    if (!time_on(order.spec, operation, spec))
      return operation.capability.empty() ? "cannot run it"
                                          : fmt::format("lacks the capability '{}'", operation.capability);
    const Time time = time_to_plan(order, operation, {spec});
    if (time > limits::kHorizon) return "would take longer than the planning horizon";
    if (!operation.no_pause) return "has no open time for it within the planning horizon";
    return fmt::format("is never open for the {} that it needs without a pause (no_pause)", duration_text(time));
  };
  const Progress& progress = order.progress_of(operation);
  if (progress.phase == Phase::kSetup)
    return fmt::format("it is being set up on {}, which {}", progress.machine, obstacle(progress.machine));
  if (progress.pin)
    return fmt::format("it is pinned to {}, which {}", progress.pin->machine, obstacle(progress.pin->machine));

  constexpr std::size_t kNamed = 4;
  std::vector<std::string> ids;
  std::ranges::transform(operation.machines, std::back_inserter(ids), &MachineChoice::machine);
  if (ids.empty()) {
    for (const auto& [id, machine] : plant_.machines) {
      if (!machine.removed && machine.spec.capabilities.contains(operation.capability)) ids.push_back(id);
    }
  }
  if (ids.empty()) return fmt::format("no machine has the capability '{}'", operation.capability);
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < std::min(ids.size(), kNamed); ++index) {
    parts.push_back(fmt::format("machine {} {}", ids[index], obstacle(ids[index])));
  }
  if (ids.size() > kNamed) parts.push_back(fmt::format("{} more cannot take it either", ids.size() - kNamed));
  return fmt::to_string(fmt::join(parts, "; "));
}

}  // namespace batsched
