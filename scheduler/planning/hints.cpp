#include "scheduler/planning/hints.h"

#include "scheduler/timing/timetable.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

/// The lanes of the option that stand for the holds: the same unit, or else another of the same resource.
LaneChoice lanes_like(const KeyedProblem& keyed, int task, int option, std::span<const HoldKey> holds) {
  LaneChoice lanes = kNoLanes;
  const std::span<const Want> wants = keyed.problem.wants(task, option);
  std::size_t next = 0;  // Holds come in the sequence of the wants.
  for (std::size_t want = 0; want < wants.size(); ++want) {
    for (std::size_t turn = 0; turn < holds.size() && lanes[want] == kNone; ++turn) {
      const HoldKey& hold = holds[(next + turn) % holds.size()];
      if (hold.during != wants[want].during) continue;
      for (const int lane : keyed.problem.crews.pools[wants[want].pool].lanes) {
        const LaneKey& key = keyed.lane_keys[lane];
        if (key.resource == hold.lane.resource && (lanes[want] == kNone || key.unit == hold.lane.unit))
          lanes[want] = static_cast<std::int16_t>(lane);
      }
      if (lanes[want] != kNone) next += turn + 1;
    }
  }
  return lanes;
}

Hint hint_of(const KeyedProblem& keyed, int task, std::uint64_t machine, Period slot, Period setup,
             std::span<const HoldKey> holds) {
  Hint hint{option_for(keyed, task, machine), slot.from - keyed.now, slot.to - keyed.now};
  if (!keyed.problem.crewed || hint.option == kNone) return hint;
  const auto& options = keyed.problem.tasks[task].options;
  const int first = hint.option;
  for (int option = first; option < std::ssize(options) && options[option].machine == options[first].machine;
       ++option) {
    const LaneChoice lanes = lanes_like(keyed, task, option, holds);
    // The options of one machine differ in who does the work, which is their first want.
    const bool same_person = lanes[0] != kNone && keyed.lane_keys[lanes[0]].resource == holds[0].lane.resource;
    if (option != first && !same_person) continue;
    hint.option = option;
    hint.wish.lanes = lanes;
    if (same_person) break;
  }
  hint.batch = hint.wish.start = hint.start;
  if (setup.to > std::max(setup.from, keyed.now)) {
    hint.wish.setup_by = std::max<Time>(0, setup.from - keyed.now);
    hint.wish.setup_end = setup.to - keyed.now;
  }
  return hint;
}

}  // namespace

Hint hint_from(const KeyedProblem& keyed, int task, const Row& row, Time lag) {
  std::vector<HoldKey> holds;
  holds.reserve(row.holds.size());
  for (const Hold& hold : row.holds) holds.push_back({{fingerprint(hold.resource), hold.unit}, hold.during});
  return hint_of(keyed, task, fingerprint(row.machine), {row.start, row.end},
                 {row.setup_start + lag, row.setup_end + lag}, holds);
}

Sketch sketch_of(const KeyedProblem& keyed, const Plan& plan) {
  const Problem& problem = keyed.problem;
  const Timetable timetable(problem, plan);
  const auto period = [&](Interval interval) { return Period{keyed.now + interval.from, keyed.now + interval.to}; };
  std::vector<int> tasks = plan.sequence;
  std::sort(tasks.begin(), tasks.end(), [&](int a, int b) { return keyed.task_keys[a] < keyed.task_keys[b]; });
  Sketch sketch;
  sketch.strokes.reserve(tasks.size());
  sketch.crews.reserve(problem.crewed ? tasks.size() : 0);
  for (const int task : tasks) {
    const int machine = problem.tasks[task].options[plan.option[task]].machine;
    sketch.strokes.push_back({keyed.task_keys[task], keyed.machine_keys[machine], period(timetable.slot(task))});
    if (!problem.crewed) continue;
    const Timetable::Booking& booking = timetable.booking(task);
    const std::span<const Want> wants = problem.wants(task, booking.option);
    for (std::size_t want = 0; want < wants.size(); ++want) {
      if (booking.lanes[want] != kNone)
        sketch.holds.push_back({keyed.lane_keys[booking.lanes[want]], wants[want].during});
    }
    sketch.crews.push_back({period(booking.setup_slot), sketch.holds.size()});
  }
  sketch.holds.shrink_to_fit();
  return sketch;
}

int option_for(const KeyedProblem& keyed, int task, std::uint64_t machine_key) {
  const auto& options = keyed.problem.tasks[task].options;
  for (int option = 0; option < std::ssize(options); ++option) {
    if (keyed.machine_keys[options[option].machine] == machine_key) return option;
  }
  return kNone;
}

std::vector<Hint> hints_from(const KeyedProblem& keyed, const Sketch& sketch, const Plan& fallback,
                             std::span<const std::uint64_t> keys) {
  std::optional<Timetable> timetable;
  std::vector<Hint> hints(keyed.problem.size());
  for (int task = 0; task < keyed.problem.size(); ++task) {
    const std::uint64_t key = keys.empty() ? keyed.task_keys[task] : keys[task];
    const auto stroke = std::partition_point(sketch.strokes.begin(), sketch.strokes.end(),
                                             [&](const auto& at) { return at.task < key; });
    if (stroke != sketch.strokes.end() && stroke->task == key) {
      const std::size_t index = stroke - sketch.strokes.begin();
      const Sketch::Crew crew = sketch.crews.empty() ? Sketch::Crew() : sketch.crews[index];
      const std::size_t first = sketch.crews.empty() || index == 0 ? 0 : sketch.crews[index - 1].holds_end;
      hints[task] = hint_of(keyed, task, stroke->machine, stroke->slot, crew.setup,
                            std::span(sketch.holds).subspan(first, crew.holds_end - first));
    }
    if (hints[task].option != kNone) continue;
    if (!timetable) timetable.emplace(keyed.problem, fallback);
    hints[task] = {fallback.option[task], timetable->slot(task).from, timetable->slot(task).to};
    hints[task].batch = hints[task].start;
    if (keyed.problem.crewed) hints[task].wish = timetable->wish_of(task);
  }
  return hints;
}

}  // namespace batsched
