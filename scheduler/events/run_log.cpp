#include "scheduler/events/run_log.h"

#include "scheduler/learning/valid_runs.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/run_clock.h"

namespace batsched {
namespace {

/// The floor may name a machine that has gone since.
const MachineState& machine_or_blank(const Plant& plant, const std::string& id) {
  static const MachineState blank;
  const MachineState* machine = plant.machine(id);
  return machine != nullptr ? *machine : blank;
}

}  // namespace

Pieces RunLog::totals() const {
  const bool finished = progress_.phase == Phase::kDone;
  return {std::max(progress_.pieces_done, finished ? pieces_handed_on(order_, operation_) : 0), progress_.scrap};
}

void RunLog::close(Moment end, Pieces totals_then) {
  const Pieces gained = totals_then - progress_.booked;
  correct(gained.below_zero());
  const Run before = progress_.last_run.value_or(Run());
  Run& run = progress_.last_run.emplace(Run{.number = before.number + 1,
                                            .machine = progress_.machine,
                                            .setup_start = progress_.setup_start,
                                            .start = progress_.start,
                                            .end = std::max(end, progress_.start.value_or(end)),
                                            .earliest_start = before.end,
                                            .earlier_work = before.earlier_work + before.work.value_or(0),
                                            .unreported_setup = progress_.setup_start ? 0 : progress_.unreported_setup,
                                            .pieces = gained - gained.below_zero(),
                                            .finished = progress_.phase == Phase::kDone});
  progress_.booked = totals_then;
  run.doubtful = follows_unknown_work(before);
  time(run);
  enter(run);
}

void RunLog::complete_start(Moment start, const std::string& machine) {
  if (!progress_.last_run) return;
  Run& run = *progress_.last_run;
  run.start = std::min(start, run.end);
  if (!machine.empty()) run.machine = machine;
  time(run);
  enter(run);
}

void RunLog::correct(Pieces change) {
  if (change == Pieces()) return;
  progress_.booked = progress_.booked + change;
  if (!progress_.last_run) return;
  Pieces& pieces = progress_.last_run->pieces;
  pieces = pieces + change - (pieces + change).below_zero();
  enter(*progress_.last_run);
}

void RunLog::square() {
  const bool finished = progress_.phase == Phase::kDone;
  if (progress_.last_run && std::exchange(progress_.last_run->finished, finished) != finished)
    enter(*progress_.last_run);
  correct(totals() - progress_.booked);
}

void RunLog::go_back_to(const std::optional<Run>& run) {
  if (run == progress_.last_run) return;
  RunRecord record{order_.spec.id, order_.arrived_at, order_.spec.product, operation_.id, run.value_or(Run())};
  if (run) entries_.push_back(record);
  record.withdrawn = true;
  while (++record.run.number <= progress_.last_run.value_or(Run()).number) entries_.push_back(record);
}

void RunLog::time(Run& run) const {
  if (!run.start) return;
  run.work = time_worked(plant_, machine_or_blank(plant_, run.machine), progress_, {*run.start, run.end});
  run.doubtful |= is_in_doubt(plant_, order_, operation_, run);
}

void RunLog::enter(Run& run) {
  run.planned_work = time_by_routing(order_, operation_, {machine_or_blank(plant_, run.machine).spec, progress_.holds},
                                     run.pieces.both());
  entries_.push_back({order_.spec.id, order_.arrived_at, order_.spec.product, operation_.id, run});
}

}  // namespace batsched
