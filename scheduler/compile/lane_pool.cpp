#include "scheduler/compile/lane_pool.h"

#include <fmt/format.h>

#include "scheduler/model/needs.h"

namespace batsched {

LanePool::LanePool(const Plant& plant, Moment now, Period window, MachinePool& machines)
    : plant_(plant), now_(now), window_(window), machines_(machines), benches_(machines.states.size()) {
  WorkingHours hours(plant.zone, window);
  for (const auto& [id, resource] : plant.resources) {
    if (resource.plannable(now)) add_resource(resource, hours);
  }
  for (int machine = 0; machine < std::ssize(benches_); ++machine) {
    const Machine& spec = machines.states[machine]->spec;
    for (int place = 0; place < spec.capacity && spec.capacity > 1 && !spec.unlimited; ++place) {
      benches_[machine].push_back(static_cast<int>(lanes.size()));
      lanes.push_back({.resource = kNone});
      units.push_back({nullptr, place});
    }
  }
  taken_.resize(lanes.size());
  for (const bool stalled_only : {true, false}) {
    for_batches_.clear();
    for (const auto& [id, order] : plant.orders) {
      if (order.progress.empty()) continue;
      for (const Operation& operation : order.spec.routing.operations) {
        const Progress& progress = order.progress_of(operation);
        if (progress.is_on_machine() && !progress.holds.empty() && !begun_.contains(&progress))
          add_begun(id + '/' + operation.id, progress, stalled_only);
      }
    }
  }
}

void LanePool::add_resource(const ResourceState& resource, WorkingHours& hours) {
  const std::vector<Headcount> headcount = hours.headcount(resource.spec);
  std::vector<int>& own = by_resource_[&resource];
  std::shared_ptr<const Calendar> calendar;
  for (int unit = 0; unit < resource.spec.count; ++unit) {
    const auto first_without = [&](const Headcount& step) { return step.count == unit; };
    if (unit == 0 || std::any_of(headcount.begin(), headcount.end(), first_without))
      calendar = machines_.calendar_of(joined(hours.closed(headcount, unit), hours.down(resource)));
    own.push_back(static_cast<int>(lanes.size()));
    lanes.push_back({.calendar = calendar, .resource = static_cast<int>(by_resource_.size()) - 1});
    units.push_back({&resource, unit});
  }
}

std::span<const int> LanePool::lanes_of(const ResourceState& resource) const {
  const auto found = by_resource_.find(&resource);
  return found == by_resource_.end() ? std::span<const int>() : found->second;
}

void LanePool::add_begun(const std::string& name, const Progress& progress, bool stalled_only) {
  Begun work{progress};
  const int machine = machines_.index_of(progress.machine);
  if (const MachineState* state = plant_.machine(progress.machine);
      state != nullptr && progress.phase == Phase::kSetup) {
    const RunClock clock(plant_, *state, progress, window_);
    if (clock.worked({progress.setup_start.value_or(now_), now_}) >= progress.setup + progress.stopped) {
      std::erase_if(work.progress.holds, [](const Hold& hold) { return hold.during == During::kSetup; });
      work.progress.setup_start =
          std::min(now_, clock.after_working(progress.setup_start.value_or(now_),
                                             std::max<Time>(0, progress.setup + progress.stopped)));
      work.progress.setup = work.progress.stopped = 0;
    }
  }
  for (const Hold& hold : work.progress.holds) {
    const auto resource = plant_.resources.find(hold.resource);
    if (resource == plant_.resources.end() || !resource->second.plannable(now_))
      work.stall = fmt::format("{}, which {}", hold.resource,
                               absence_of(resource == plant_.resources.end() ? nullptr : &resource->second));
  }
  const bool stalled = machine == kNone || !work.stall.empty();
  if (stalled != stalled_only) return;
  for (Hold& hold : work.progress.holds) work.lanes.push_back(share_or_take_unit(hold, progress));
  if (stalled) block(name, machine, work);
  begun_.emplace(&progress, std::move(work));
}

/// What a running batch holds for its oven, all its members have in the same unit.
int LanePool::share_or_take_unit(Hold& hold, const Progress& progress) {
  const MachineState* machine = plant_.machine(progress.machine);
  if (machine == nullptr || !machine->spec.is_oven() || progress.phase != Phase::kRunning ||
      !serves_machine(plant_, machine->spec, hold))
    return take_unit(hold, progress);
  for (const BatchHold& known : for_batches_) {
    if (known.member == &progress || known.member->machine != progress.machine || known.reported != hold) continue;
    hold.unit = units[known.lane].number;
    return known.lane;
  }
  Hold reported = hold;
  const int lane = take_unit(hold, progress);
  if (lane != kNone) for_batches_.push_back({&progress, std::move(reported), lane});
  return lane;
}

/// It keeps its unit, unless other work has that, or it is away while a free one is there.
int LanePool::take_unit(Hold& hold, const Progress& progress) {
  const ResourceState* resource = plant_.resource(hold.resource);
  const std::span<const int> own = resource != nullptr ? lanes_of(*resource) : std::span<const int>();
  if (own.empty()) return kNone;
  hold.unit = std::min(hold.unit, static_cast<int>(own.size()) - 1);
  const auto rank = [&](int lane) {
    const bool away = lanes[lane].calendar && lanes[lane].calendar->open_time({0, 1}) == 0;
    return std::tuple(static_cast<bool>(taken_[lane]), away && progress.off_shift.empty(),
                      units[lane].number != hold.unit);
  };
  const int lane = *std::min_element(own.begin(), own.end(), [&](int a, int b) { return rank(a) < rank(b); });
  if (taken_[lane]) return kNone;
  taken_[lane] = true;
  hold.unit = units[lane].number;
  return lane;
}

void LanePool::block(const std::string& name, int machine, const Begun& work) {
  std::vector<int> kept = work.lanes;
  if (machine != kNone) {
    const auto free = std::find_if(benches_[machine].begin(), benches_[machine].end(),
                                   [&](int lane) { return units[lane].blocked_by.empty(); });
    if (free != benches_[machine].end()) kept.push_back(*free);
    const bool last_bench = free != benches_[machine].end() && *free == benches_[machine].back();
    if (last_bench || machines_.states[machine]->spec.has_queue())
      machines_.block(machine, fmt::format("is taken by {}, paused for {}", name, work.stall));
  }
  for (const int lane : kept) {
    if (lane == kNone) continue;
    units[lane].blocked_by = name;
    lanes[lane].free_from = kNever;
  }
}

const LanePool::Begun* LanePool::begun(const Progress& progress) const {
  const auto found = begun_.find(&progress);
  return found == begun_.end() ? nullptr : &found->second;
}

RunClock LanePool::clock_of(int machine, const Progress& progress) const {
  const Begun* work = begun(progress);
  if (work == nullptr && progress.off_shift.empty()) return {machines_.workplaces[machine].calendar, now_};
  return {plant_, *machines_.states[machine], work != nullptr ? work->progress : progress, window_};
}

void LanePool::occupy(int machine, const Progress& progress, Moment end, Row& row) {
  if (progress.phase == Phase::kRunning && !benches_[machine].empty())
    without_lane_.emplace_back(benches_[machine], end - now_);
  const Begun* work = begun(progress);
  if (work == nullptr) return;
  row.holds = work->progress.holds;
  WorkingHours hours(plant_.zone, {now_, std::max(now_, end)});
  row.pauses = without(hours.away(plant_, row.holds, phase_of(progress), progress.off_shift),
                       hours.unavailable(*machines_.states[machine], progress.off_shift));
  for (std::size_t index = 0; index < row.holds.size(); ++index) {
    if (const int lane = work->lanes[index]; lane != kNone) {
      lanes[lane].free_from = std::max(lanes[lane].free_from, end - now_);
    } else {
      without_lane_.emplace_back(lanes_of(plant_.resources.at(row.holds[index].resource)), end - now_);
    }
  }
}

void LanePool::claim(const Progress& progress, int task) {
  const Begun& work = begun_.at(&progress);
  for (std::size_t index = 0; index < work.lanes.size(); ++index) {
    if (work.lanes[index] != kNone && work.progress.holds[index].during == During::kAll)
      lanes[work.lanes[index]].claimed_by = task;
  }
}

/// The lanes end up with the latest ends of all, so one is free just when fewer are at work than there are lanes.
void LanePool::settle() {
  for (const auto& [own, end] : without_lane_) {
    Lane& first = lanes[*std::min_element(own.begin(), own.end(),
                                          [&](int a, int b) { return lanes[a].free_from < lanes[b].free_from; })];
    first.free_from = std::max(first.free_from, end);
  }
}

void LanePool::book(std::span<const Row* const> rows) {
  std::unordered_map<std::string_view, std::span<const int>> by_id;
  for (const auto& [resource, own] : by_resource_) by_id[resource->spec.id] = own;
  for (const Row* row : rows) {
    for (const Hold& hold : row->holds) {
      const std::span<const int> own = by_id[hold.resource];
      const Period held = row->held(hold.during);
      if (hold.unit < std::ssize(own)) lanes[own[hold.unit]].booked.push_back({held.from - now_, held.to - now_});
    }
  }
  for (Lane& lane : lanes) lane.booked = merged(std::move(lane.booked));
}

}  // namespace batsched
