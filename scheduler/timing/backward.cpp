#include "scheduler/timing/backward.h"

namespace batsched {

std::vector<Time> latest_starts(const Problem& problem, const Plan& plan, const Timetable& timetable,
                                const std::vector<Time>& deadlines) {
  std::vector<Time> starts(problem.jobs.size(), kNever);
  std::vector<Time> ends(problem.size(), kNever);
  std::vector<Time> lane_needed(problem.crews.lanes.size(), kNever);
  for (auto id = plan.sequence.rbegin(); id != plan.sequence.rend(); ++id) {
    const Task& task = problem.tasks[*id];
    const Timetable::Booking& booking = timetable.booking(*id);
    const Option& option = task.options[booking.option];
    const Calendar* calendar = problem.machines[option.machine].calendar.get();
    const std::span<const Requirement> requirements = problem.requirements(*id, booking.option);
    Time end = std::min(ends[*id], deadlines[task.job]);
    if (!problem.jobs[task.job].parallel) end = std::min(end, task.wait.before(starts[task.job]));
    Time start = std::min(task.pinned_start, start_to_end_by(calendar, end, option.duration, task.no_pause));
    for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
      const int lane = booking.lanes[requirement];
      if (lane == kNone) continue;
      start = std::min(start, requirements[requirement].during == During::kSetup
                                  ? lane_needed[lane]
                                  : start_to_end_by(problem.crews.lanes[lane].calendar.get(),
                                                    std::min(end, lane_needed[lane]), option.duration, task.no_pause));
    }
    const Time setup_start = start_to_end_by(calendar, start, booking.setup, false);
    for (std::size_t requirement = 0; requirement < requirements.size(); ++requirement) {
      if (booking.lanes[requirement] != kNone && !booking.joined)
        lane_needed[booking.lanes[requirement]] =
            requirements[requirement].during == During::kWork ? start : setup_start;
    }
    if (booking.previous != kNone)
      ends[booking.previous] = std::min(ends[booking.previous], booking.joined ? end : setup_start);
    for (const Arc& arc : task.before)
      ends[arc.task] = std::min(ends[arc.task], problem.tasks[arc.task].wait.before(start));
    starts[task.job] = std::min(starts[task.job], start);
  }
  return starts;
}

}  // namespace batsched
