#include "scheduler/planning/positions.h"

#include "scheduler/timing/timetable.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

/// The lanes of the option that stand for the holds: the same unit, or else another of the same resource.
LaneChoice lanes_like(const KeyedProblem& keyed, int task, int option, std::span<const HoldKey> holds) {
  LaneChoice lanes = kNoLanes;
  const std::span<const Requirement> requirements = keyed.problem.requirements(task, option);
  std::size_t next = 0;  // Holds come in the sequence of the requirements.
  for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
    for (std::size_t turn = 0; turn < holds.size() && lanes[requirement] == kNone; ++turn) {
      const HoldKey& hold = holds[(next + turn) % holds.size()];
      if (hold.during != requirements[requirement].during) continue;
      for (const int lane : keyed.problem.crews.pools[requirements[requirement].pool].lanes) {
        const LaneKey& key = keyed.lane_keys[lane];
        if (key.resource == hold.lane.resource && (lanes[requirement] == kNone || key.unit == hold.lane.unit))
          lanes[requirement] = static_cast<std::int16_t>(lane);
      }
      if (lanes[requirement] != kNone) next += turn + 1;
    }
  }
  return lanes;
}

Position position_of(const KeyedProblem& keyed, int task, std::uint64_t machine, Period slot, Period setup,
                     std::span<const HoldKey> holds) {
  Position position{option_for(keyed, task, machine), slot.from - keyed.now, slot.to - keyed.now};
  if (!keyed.problem.crewed || position.option == kNone) return position;
  const auto& options = keyed.problem.tasks[task].options;
  const int first = position.option;
  for (int option = first; option < std::ssize(options) && options[option].machine == options[first].machine;
       ++option) {
    const LaneChoice lanes = lanes_like(keyed, task, option, holds);
    // The options of one machine differ in who does the work, which is their first requirement.
    const bool same_person = lanes[0] != kNone && keyed.lane_keys[lanes[0]].resource == holds[0].lane.resource;
    if (option != first && !same_person) continue;
    position.option = option;
    position.hint.lanes = lanes;
    if (same_person) break;
  }
  position.batch = position.hint.start = position.start;
  if (setup.to > std::max(setup.from, keyed.now)) {
    position.hint.setup_by = std::max<Time>(0, setup.from - keyed.now);
    position.hint.setup_end = setup.to - keyed.now;
  }
  return position;
}

}  // namespace

Position position_from(const KeyedProblem& keyed, int task, const Row& row, Time lag) {
  std::vector<HoldKey> holds;
  holds.reserve(row.holds.size());
  for (const Hold& hold : row.holds) holds.push_back({{fingerprint(hold.resource), hold.unit}, hold.during});
  return position_of(keyed, task, fingerprint(row.machine), {row.start, row.end},
                     {row.setup_start + lag, row.setup_end + lag}, holds);
}

KeyedPlan keyed_plan_of(const KeyedProblem& keyed, const Plan& plan) {
  const Problem& problem = keyed.problem;
  const Timetable timetable(problem, plan);
  const auto period = [&](Interval interval) { return Period{keyed.now + interval.from, keyed.now + interval.to}; };
  std::vector<int> tasks = plan.sequence;
  std::sort(tasks.begin(), tasks.end(), [&](int a, int b) { return keyed.task_keys[a] < keyed.task_keys[b]; });
  KeyedPlan earlier;
  earlier.entries.reserve(tasks.size());
  earlier.crews.reserve(problem.crewed ? tasks.size() : 0);
  for (const int task : tasks) {
    const int machine = problem.tasks[task].options[plan.option[task]].machine;
    earlier.entries.push_back({keyed.task_keys[task], keyed.machine_keys[machine], period(timetable.slot(task))});
    if (!problem.crewed) continue;
    const Timetable::Booking& booking = timetable.booking(task);
    const std::span<const Requirement> requirements = problem.requirements(task, booking.option);
    for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
      if (booking.lanes[requirement] != kNone)
        earlier.holds.push_back({keyed.lane_keys[booking.lanes[requirement]], requirements[requirement].during});
    }
    earlier.crews.push_back({period(booking.setup_slot), earlier.holds.size()});
  }
  earlier.holds.shrink_to_fit();
  return earlier;
}

int option_for(const KeyedProblem& keyed, int task, std::uint64_t machine_key) {
  const auto& options = keyed.problem.tasks[task].options;
  for (int option = 0; option < std::ssize(options); ++option) {
    if (keyed.machine_keys[options[option].machine] == machine_key) return option;
  }
  return kNone;
}

std::vector<Position> positions_from(const KeyedProblem& keyed, const KeyedPlan& earlier, const Plan& fallback,
                                     std::span<const std::uint64_t> keys) {
  std::optional<Timetable> timetable;
  std::vector<Position> positions(keyed.problem.size());
  for (int task = 0; task < keyed.problem.size(); ++task) {
    const std::uint64_t key = keys.empty() ? keyed.task_keys[task] : keys[task];
    const auto entry = std::partition_point(earlier.entries.begin(), earlier.entries.end(),
                                            [&](const auto& at) { return at.task < key; });
    if (entry != earlier.entries.end() && entry->task == key) {
      const std::size_t index = entry - earlier.entries.begin();
      const KeyedPlan::Crew crew = earlier.crews.empty() ? KeyedPlan::Crew() : earlier.crews[index];
      const std::size_t first = earlier.crews.empty() || index == 0 ? 0 : earlier.crews[index - 1].holds_end;
      positions[task] = position_of(keyed, task, entry->machine, entry->slot, crew.setup,
                                    std::span(earlier.holds).subspan(first, crew.holds_end - first));
    }
    if (positions[task].option != kNone) continue;
    if (!timetable) timetable.emplace(keyed.problem, fallback);
    positions[task] = {fallback.option[task], timetable->slot(task).from, timetable->slot(task).to};
    positions[task].batch = positions[task].start;
    if (keyed.problem.crewed) positions[task].hint = timetable->hint_of(task);
  }
  return positions;
}

}  // namespace batsched
