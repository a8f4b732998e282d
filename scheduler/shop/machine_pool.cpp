#include "scheduler/shop/machine_pool.h"

#include <fmt/format.h>

#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

MachinePool::MachinePool(const Plant& plant, Time now, Interval window)
    : plant_(plant), now_(now), horizon_(window.to - now) {
  WorkingHours hours(plant.zone, window);
  for (const auto& [id, machine] : plant.machines) {
    if (machine.plannable(now)) add(machine, hours.unavailable(machine));
  }
}

void MachinePool::add(const MachineState& machine, std::vector<Interval> closed) {
  const Machine& spec = machine.spec;
  const int index = static_cast<int>(resources.size());
  by_id_[spec.id] = index;
  for (const auto& [capability, speed] : spec.capabilities) by_capability_[capability].push_back(index);
  states.push_back(&machine);
  Resource& resource = resources.emplace_back();
  resource.unlimited = spec.unlimited;

  Time open_since = 0;
  Time longest = 0;
  for (Interval& interval : closed) {
    interval = {interval.from - now_, interval.to - now_};
    longest = std::max(longest, interval.from - open_since);
    open_since = std::max<Time>(0, interval.to);
  }
  // Until the calendar is laid out to the end, only weekly shifts are known to bound a stretch.
  const bool may_open_later =
      !spec.open.empty() || !spec.closed.empty() || machine.down || open_since < horizon_ - 7 * kDay;
  longest_stretch_.push_back(may_open_later && horizon_ < limits::kHorizon ? kNever
                                                                           : std::max(longest, horizon_ - open_since));
  if (!closed.empty()) {
    auto& shared = calendars_[closed];
    if (!shared) shared = std::make_shared<const Calendar>(std::move(closed));
    resource.calendar = shared;
  }

  auto& rows = setup_rows_.emplace_back();  // Row 0 serves every family that no pair names.
  for (const auto& [pair, time] : spec.setups) {
    rows.emplace(pair.first, rows.size() + 1);
    rows.emplace(pair.second, rows.size() + 1);
  }
  resource.setup_rows = static_cast<int>(rows.size()) + 1;
  resource.setups.assign((rows.size() + 1) * (rows.size() + 1), spec.default_setup);
  for (const auto& [pair, time] : spec.setups)
    resource.setups[rows[pair.first] * resource.setup_rows + rows[pair.second]] = time;
  if (machine.family) resource.tooling = tooling(index, *machine.family);
}

int MachinePool::index_of(const std::string& id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? kNone : found->second;
}

int MachinePool::family(const std::string& name) { return families_.try_emplace(name, families_.size()).first->second; }

int MachinePool::setup_row(int machine, const std::string& family_name) const {
  const auto found = setup_rows_[machine].find(family_name);
  return found == setup_rows_[machine].end() ? 0 : found->second;
}

Tooling MachinePool::tooling(int machine, const std::string& family_name) {
  return {family(family_name), setup_row(machine, family_name)};
}

bool MachinePool::fits(int machine, Time duration, bool no_pause) const {
  return duration <= limits::kHorizon && (!no_pause || duration <= longest_stretch_[machine]);
}

std::vector<Option> MachinePool::options(const OrderState& order, const Operation& operation) {
  std::vector<Option> options;
  const std::string& family_name = order.spec.family_of(operation);
  const Progress& progress = order.progress_of(operation);
  const auto offer = [&](int machine, std::optional<Time> whole) {
    if (machine == kNone) return;
    if (!whole) whole = time_on(order.spec, operation, states[machine]->spec);
    if (progress.phase == Phase::kSetup && !whole) whole = nominal_time(order.spec, operation);
    if (!whole) return;
    const Time duration = order.time_left(operation, *whole);
    if (fits(machine, duration, operation.no_pause))
      options.push_back({machine, setup_row(machine, family_name), duration});
  };
  if (progress.phase == Phase::kSetup || progress.pin) {
    offer(index_of(progress.phase == Phase::kSetup ? progress.machine : progress.pin->machine), std::nullopt);
  } else if (!operation.machines.empty()) {
    options.reserve(operation.machines.size());
    for (const MachineChoice& choice : operation.machines) offer(index_of(choice.machine), choice.time);
  } else if (const auto able = by_capability_.find(operation.capability); able != by_capability_.end()) {
    options.reserve(able->second.size());
    for (const int machine : able->second) offer(machine, std::nullopt);
  }
  return options;
}

std::string MachinePool::absence(const std::string& id) const {
  const auto machine = plant_.machines.find(id);
  if (machine == plant_.machines.end()) return "is not known";
  return machine->second.removed ? "was removed" : "is down";
}

std::string MachinePool::why_none(const OrderState& order, const Operation& operation) const {
  const auto obstacle = [&](const std::string& id) -> std::string {
    const int machine = index_of(id);
    if (machine == kNone) return absence(id);
    const auto time = time_on(order.spec, operation, states[machine]->spec);
    if (!time)
      return operation.capability.empty() ? "cannot run it"
                                          : fmt::format("lacks the capability '{}'", operation.capability);
    if (*time > limits::kHorizon) return "would take longer than the planning horizon";
    return fmt::format("is never open for the {} that it needs without a pause (no_pause)", duration_text(*time));
  };
  const Progress& progress = order.progress_of(operation);
  if (progress.phase == Phase::kSetup)
    return fmt::format("it is being set up on {}, which {}", progress.machine, obstacle(progress.machine));
  if (progress.pin)
    return fmt::format("it is pinned to {}, which {}", progress.pin->machine, obstacle(progress.pin->machine));

  constexpr std::size_t kNamed = 4;
  std::vector<std::string> ids;
  for (const MachineChoice& choice : operation.machines) ids.push_back(choice.machine);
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
