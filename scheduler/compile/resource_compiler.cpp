#include "scheduler/compile/resource_compiler.h"

#include <fmt/format.h>

#include <numeric>

#include "scheduler/model/needs.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/plant_time.h"

namespace batsched {

ResourceCompiler::ResourceCompiler(const Plant& plant, Moment now, Period window, const MachinePool& machines,
                                   const LanePool& lanes)
    : plant_(plant),
      now_(now),
      window_(window),
      machines_(machines),
      lanes_(lanes),
      compiled_(machines.states.size()),
      usual_(machines.states.size()),
      pool_by_need_(machines.states.size()),
      lane_later_(lanes.lanes.size(), kNone) {}

std::string ResourceCompiler::equip(const OrderState& order, const Operation& operation, double transfer, Task& task) {
  const auto by_person = [](const MachineChoice& choice) { return !choice.time_by.empty(); };
  const bool personal = std::any_of(operation.machines.begin(), operation.machines.end(), by_person);
  const auto is_plain = [&](const Option& option) {
    const Machine& machine = machines_.states[option.machine]->spec;
    return machine.needs.empty() && !machine.is_oven() && lanes_.benches_of(option.machine).empty();
  };
  if (!personal && operation.needs.empty() && transfer == 0 && operation.transfer == 0 &&
      std::all_of(task.options.begin(), task.options.end(), is_plain))
    return "";

  std::vector<int> kept;
  if (const LanePool::Begun* begun = lanes_.begun(order.progress_of(operation))) {
    for (std::size_t index = 0; index < begun->lanes.size(); ++index) {
      if (begun->lanes[index] != kNone && begun->progress.holds[index].during == During::kAll)
        kept.push_back(begun->lanes[index]);
    }
  }
  std::vector<std::string> lacks;
  const auto offer = [&](Option option, const std::string& person) {
    const Machine& machine = machines_.states[option.machine]->spec;
    const Hold hold{person, During::kWork};
    const Equipment means{machine, {&hold, person.empty() ? 0U : 1U}};
    if (!person.empty()) option.duration = time_to_plan(order, operation, means);
    const bool usual =
        person.empty() && operation.needs.empty() && !operation.no_pause && option.duration > 0 && kept.empty();
    const Compiled* compiled = usual ? usual_[option.machine] : nullptr;
    if (compiled == nullptr) {
      Request request{option.machine, needs_on(operation, machine), 0,
                      stretch_needed(option.duration, operation.no_pause), kept};
      request.own_needs = request.needs.size() - machine.needs.size();
      if (!person.empty()) request.needs[0].resources = {person};
      compiled = &resource_set_for(request);
      if (usual) usual_[option.machine] = compiled;
    }
    if (!compiled->lack.empty() &&
        !(compiled->no_setups && (option.duration == 0 || never_sets_up(option.machine, order, operation)))) {
      if (std::find(lacks.begin(), lacks.end(), compiled->lack) == lacks.end()) lacks.push_back(compiled->lack);
      return;
    }
    task.options.push_back(option);
    task.modes.push_back({compiled->resource_set, time_after_transfer(order, operation, means),
                          transfer > 0 ? time_for_transfer(order, operation, means, transfer) : 0});
  };
  const std::vector<Option> plain = std::exchange(task.options, {});
  task.options.reserve(plain.size());
  task.modes.reserve(plain.size());
  for (const Option& option : plain) {
    const MachineChoice* choice = personal ? choice_of(operation, machines_.states[option.machine]->spec.id) : nullptr;
    if (choice == nullptr || choice->time_by.empty()) {
      offer(option, "");
    } else {
      for (const auto& [person, time] : choice->time_by) offer(option, person);
    }
  }
  task.load = load_of(order.spec, operation, pieces_left(order, operation));
  task.claims_lanes = !kept.empty();
  constexpr std::size_t kNamed = 4;
  if (lacks.size() > kNamed) lacks.resize(kNamed);
  return task.options.empty() ? fmt::to_string(fmt::join(lacks, "; ")) : "";
}

/// Whatever else may still be planned on a machine that nobody can set up.
bool ResourceCompiler::never_sets_up(int machine, const OrderState& order, const Operation& operation) const {
  const MachineState& state = *machines_.states[machine];
  const bool has_table = state.spec.default_setup > 0 || !state.spec.setups.empty();
  if (!state.spec.has_queue() || operation.setup.value_or(has_table ? 1 : 0) == 0) return true;
  const auto for_setup = [](const Need& need) { return need.during == During::kSetup; };
  if (order.progress_of(operation).phase == Phase::kSetup) return true;
  return std::none_of(operation.needs.begin(), operation.needs.end(), for_setup) &&
         state.family == order.spec.family_of(operation) && setup_needed(state, order.spec, operation) == 0;
}

const ResourceCompiler::Compiled& ResourceCompiler::resource_set_for(const Request& request) {
  std::map<Request, Compiled>& compiled = compiled_[request.machine];
  auto found = compiled.find(request);
  if (found == compiled.end()) found = compiled.emplace(request, make(request)).first;
  return found->second;
}

int ResourceCompiler::pool_for(const Request& request, const Need& need, std::vector<int>& kept) {
  const auto meets = [&](int lane) { return can_meet(plant_, lanes_.units[lane].resource->spec, need); };
  if (const auto own = std::find_if(kept.begin(), kept.end(), meets);
      own != kept.end() && need.during == During::kAll) {
    const int lane = *own;
    kept.erase(own);
    return pool_of({lane});
  }
  const Time stretch = need.during == During::kSetup ? 1 : request.stretch;
  const auto [known, is_new] = pool_by_need_[request.machine].try_emplace({stretch, need});
  if (!is_new) return known->second;
  std::vector<int> lanes;
  for (const ResourceState* resource : able_to_meet(plant_, need)) {
    for (const int lane : lanes_.lanes_of(*resource)) {
      const Reservation reservation{lane, During::kAll};
      if (lanes_.units[lane].blocked_by.empty() && can_work(request.machine, {&reservation, 1}, During::kAll, stretch))
        lanes.push_back(lane);
    }
  }
  return known->second = pool_of(std::move(lanes));
}

int ResourceCompiler::pool_of(std::vector<int> lanes) {
  std::sort(lanes.begin(), lanes.end());
  const auto [entry, is_new] = pools_.try_emplace(lanes, pools_.size());
  if (is_new) crews_.pools.push_back({std::move(lanes)});
  return entry->second;
}

ResourceCompiler::Compiled ResourceCompiler::make(const Request& request) {
  Compiled compiled;
  ResourceSet resource_set;
  std::vector<int> kept = request.kept;
  for (const Need& need : request.needs) {
    const int pool = pool_for(request, need, kept);
    const bool unmet = crews_.pools[pool].lanes.empty();
    if (unmet) compiled.lack = lack_of(request.machine, need);
    if (unmet && need.during != During::kSetup) return compiled;
    resource_set.requirements.push_back({pool, need.during, resource_set.requirements.size() >= request.own_needs});
  }
  std::vector<int> benches(lanes_.benches_of(request.machine).begin(), lanes_.benches_of(request.machine).end());
  std::erase_if(benches, [&](int lane) { return !lanes_.units[lane].blocked_by.empty(); });
  if (!benches.empty()) resource_set.requirements.push_back({pool_of(std::move(benches)), During::kWork, true});
  if (resource_set.requirements.empty()) return compiled;

  resource_set.turns.resize(resource_set.requirements.size());
  std::iota(resource_set.turns.begin(), resource_set.turns.end(), 0);
  const auto rank = [&](int turn) {
    const Requirement& requirement = resource_set.requirements[turn];
    const std::size_t choices = crews_.pools[requirement.pool].lanes.size();
    const bool is_bench = turn == std::ssize(request.needs);
    return std::tuple(is_bench, requirement.during == During::kWork && choices > 1, choices);
  };
  std::stable_sort(resource_set.turns.begin(), resource_set.turns.end(),
                   [&](int a, int b) { return rank(a) < rank(b); });
  std::vector<Reservation> reservations;
  const auto can_be_had = [&](bool with_setup) {
    constexpr int kMostTries = 2000;
    int tries = kMostTries;
    return find_sure(request, resource_set, 0, with_setup, reservations, tries);
  };
  if (!can_be_had(true)) {
    if (compiled.lack.empty()) {
      std::vector<std::string> names;
      names.reserve(request.needs.size());
      for (const Need& need : request.needs)
        names.push_back(need.resources.empty() ? fmt::format("the capability '{}'", need.capability)
                                               : fmt::to_string(fmt::join(need.resources, " or ")));
      compiled.lack = fmt::format("on {} it needs {} at once, and so many are never there together{}",
                                  machines_.states[request.machine]->spec.id, fmt::join(names, " and "),
                                  request.stretch > 1 ? " for long enough (no_pause)" : "");
    }
    compiled.no_setups = can_be_had(false);
    if (!compiled.no_setups) return compiled;
  }
  compiled.resource_set = static_cast<int>(crews_.resource_sets.size());
  crews_.resource_sets.push_back(std::move(resource_set));
  longest_stretch_later.push_back(stretch_later(request.machine, reservations, During::kWork));
  return compiled;
}

bool ResourceCompiler::find_sure(const Request& request, ResourceSet& resource_set, std::size_t turn, bool with_setup,
                                 std::vector<Reservation>& reservations, int& tries) {
  if (turn == resource_set.turns.size()) return true;
  const Requirement& requirement = resource_set.requirements[resource_set.turns[turn]];
  if (requirement.during == During::kSetup && !with_setup)
    return find_sure(request, resource_set, turn + 1, with_setup, reservations, tries);
  int tried_resource = kNone - 1;
  for (const int lane : crews_.pools[requirement.pool].lanes) {
    // Of one resource, the first unit that is free is there whenever any other is.
    if (clashes(reservations, lane, requirement.during) ||
        std::exchange(tried_resource, lanes_.lanes[lane].resource) == lanes_.lanes[lane].resource)
      continue;
    if (--tries < 0) return false;
    reservations.push_back({lane, requirement.during});
    if (can_work(request.machine, reservations, During::kWork, request.stretch) &&
        (!with_setup || can_work(request.machine, reservations, During::kSetup, 1)) &&
        find_sure(request, resource_set, turn + 1, with_setup, reservations, tries)) {
      resource_set.sure[resource_set.turns[turn]] = static_cast<std::int16_t>(lane);
      return true;
    }
    reservations.pop_back();
  }
  return false;
}

bool ResourceCompiler::can_work(int machine, std::span<const Reservation> reservations, During phase, Time stretch) {
  JointCalendar calendar;
  calendar.reset(machines_.workplaces[machine].calendar.get());
  for (const Reservation& reservation : reservations) {
    if (overlap(reservation.during, phase)) calendar.add(lanes_.lanes[reservation.lane].calendar.get());
  }
  if (now_ + calendar.place(0, stretch, true).to <= window_.to) return true;
  if (stretch_later(machine, reservations, phase) < stretch) return false;
  const Machine& spec = machines_.states[machine]->spec;
  std::vector<std::vector<Shift>> plans;
  const auto no_overtime_later = [&](const auto& open) {
    return std::none_of(open.begin(), open.end(), [&](const auto& extra) { return extra.to > window_.to; });
  };
  if (no_overtime_later(spec.open)) plans.push_back(spec.shifts);
  for (const Reservation& reservation : reservations) {
    const LanePool::Unit& unit = lanes_.units[reservation.lane];
    if (overlap(reservation.during, phase) && unit.resource != nullptr && no_overtime_later(unit.resource->spec.open))
      plans.push_back(shifts_of(unit.resource->spec, unit.number));
  }
  return longest_common_shift(plans) >= stretch;
}

Time ResourceCompiler::stretch_later(int machine, std::span<const Reservation> reservations, During phase) {
  Time longest = machines_.longest_stretch_later[machine];
  for (const Reservation& reservation : reservations) {
    const LanePool::Unit& unit = lanes_.units[reservation.lane];
    if (!overlap(reservation.during, phase) || unit.resource == nullptr) continue;
    Time& own = lane_later_[reservation.lane];
    if (own == kNone)
      own = WorkingHours(plant_.zone, window_)
                .longest_stretch_later(*unit.resource, unit.number, now_ + limits::kHorizon);
    longest = std::min(longest, own);
  }
  return longest;
}

std::string ResourceCompiler::lack_of(int machine, const Need& need) const {
  constexpr std::size_t kNamed = 4;
  const auto obstacle = [&](const std::string& id) -> std::string {
    const auto found = plant_.resources.find(resource_named(plant_, id));
    if (found == plant_.resources.end()) return absence_of(nullptr);
    const ResourceState& resource = found->second;
    if (!resource.plannable(now_)) return absence_of(&resource);
    if (!can_meet(plant_, resource.spec, need)) return fmt::format("lacks the capability '{}'", need.capability);
    const std::string& holder = lanes_.units[lanes_.lanes_of(resource)[0]].blocked_by;
    if (!holder.empty()) return fmt::format("is held by {}, which is paused", holder);
    return fmt::format("is never there for long enough while {} is open", machines_.states[machine]->spec.id);
  };
  const std::string subject = need.during == During::kSetup ? "its setup" : "it";
  std::vector<std::string> ids = need.resources;
  if (ids.size() == 1) return fmt::format("{} needs {}, which {}", subject, ids[0], obstacle(ids[0]));
  if (ids.empty()) {
    for (const ResourceState* resource : able_to_meet(plant_, need)) ids.push_back(resource->spec.id);
  }
  std::vector<std::string> parts;
  for (std::size_t index = 0; index < std::min(ids.size(), kNamed); ++index)
    parts.push_back(ids[index] + ' ' + obstacle(ids[index]));
  if (ids.size() > kNamed) parts.push_back(fmt::format("{} more cannot do it either", ids.size() - kNamed));
  if (ids.empty()) parts.emplace_back("no resource has it");
  const std::string what =
      need.resources.empty() ? fmt::format("the capability '{}'", need.capability) : "one of several resources";
  return fmt::format("{} needs {}, but {}", subject, what, fmt::join(parts, ", "));
}

/// Lanes are of one kind if they have one calendar and stand in the same pools. Kinds rise with the work that could use
/// them and with their hours, so that placing spends first what is least missed.
Crews ResourceCompiler::finish(const Problem& problem, std::vector<Lane> lanes) {
  crews_.lanes = std::move(lanes);
  crews_.horizon = window_.to - now_;
  std::vector<double> pool_work(crews_.pools.size());
  for (const Task& task : problem.tasks) {
    for (std::size_t option = 0; option < task.modes.size(); ++option) {
      if (task.modes[option].resource_set == kNone) continue;
      for (const Requirement& requirement : crews_.resource_sets[task.modes[option].resource_set].requirements)
        pool_work[requirement.pool] +=
            static_cast<double>(task.options[option].duration) / static_cast<double>(task.options.size());
    }
  }
  struct Traits {
    double work = 0;
    Time open = 0;
    std::vector<int> pools;
    std::size_t calendar = 0;
    bool operator==(const Traits&) const = default;
    bool operator<(const Traits& other) const {
      return std::tie(work, open, pools, calendar) < std::tie(other.work, other.open, other.pools, other.calendar);
    }
  };
  std::vector<Traits> traits(crews_.lanes.size());
  for (int pool = 0; pool < std::ssize(crews_.pools); ++pool) {
    for (const int lane : crews_.pools[pool].lanes) {
      traits[lane].work += pool_work[pool] / static_cast<double>(crews_.pools[pool].lanes.size());
      traits[lane].pools.push_back(pool);
    }
  }
  std::map<const Calendar*, std::pair<std::size_t, Time>> calendars;
  for (std::size_t lane = 0; lane < traits.size(); ++lane) {
    const Calendar* calendar = crews_.lanes[lane].calendar.get();
    const auto [entry, is_new] = calendars.try_emplace(calendar, calendars.size(), crews_.horizon);
    if (is_new && calendar != nullptr) entry->second.second = calendar->open_time({0, crews_.horizon});
    std::tie(traits[lane].calendar, traits[lane].open) = entry->second;
  }
  std::vector<Traits> kinds = traits;
  std::sort(kinds.begin(), kinds.end());
  for (std::size_t lane = 0; lane < traits.size(); ++lane)
    crews_.lanes[lane].kind =
        static_cast<int>(std::lower_bound(kinds.begin(), kinds.end(), traits[lane]) - kinds.begin());
  for (Pool& pool : crews_.pools) {
    for (const int lane : pool.lanes) {
      pool.alike &= crews_.lanes[lane].kind == crews_.lanes[pool.lanes[0]].kind;
      pool.one_resource &= crews_.lanes[lane].resource == crews_.lanes[pool.lanes[0]].resource;
    }
  }
  return std::move(crews_);
}

}  // namespace batsched
