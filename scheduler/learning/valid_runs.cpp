#include "scheduler/learning/valid_runs.h"

#include "scheduler/model/needs.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/run_clock.h"
#include "scheduler/timing/rule.h"

namespace batsched {
namespace {

template <class Fits>
bool any_other_work(const Plant& plant, const Progress& own, const std::string& machine, Fits fits) {
  return std::ranges::any_of(plant.orders, [&](const auto& order) {
    return std::ranges::any_of(order.second.progress, [&](const auto& entry) {
      return &entry.second != &own && entry.second.machine == machine && fits(order.second, entry.first, entry.second);
    });
  });
}

/// The machine had gone on to other work well before the finish came.
bool was_overtaken(const Plant& plant, const MachineState& machine, const OrderState& order, const Operation& operation,
                   Period span) {
  const auto within = [&](std::optional<Moment> moment) { return moment > span.from && moment < span.to; };
  if (machine.step != step_of(order.spec, operation) && within(machine.family_stamp.at)) return true;
  // The stamp above has every start that is dated, but of the others only those that change the family.
  const auto began_within = [&](const OrderState& /*order*/, const std::string& /*id*/, const Progress& other) {
    return (other.is_on_machine() || !other.phase_stamp.reported) &&
           within(other.setup_start.value_or(other.start.value_or(kLongAgo))) &&
           other.end.value_or(kEndOfTime) > other.start;
  };
  return any_other_work(plant, order.progress_of(operation), machine.spec.id, began_within);
}

/// A batch takes as long as its longest member.
bool shared_with_longer_work(const Plant& plant, const Machine& oven, const OrderState& order,
                             const Operation& operation, Period span) {
  const Time own = pace_on(order.spec, operation, oven).time_for(order.spec.quantity);
  return any_other_work(plant, order.progress_of(operation), oven.id,
                        [&](const OrderState& other, const std::string& id, const Progress& progress) {
                          const auto index = find_operation(other.spec.routing, id);
                          return index && progress.start && progress.start < span.to &&
                                 progress.end.value_or(kEndOfTime) >= span.to &&
                                 time_on(other.spec, other.spec.routing.operations[*index], oven) > own;
                        });
}

/// It ended right behind the step that hands it transfer batches, so that step set the pace.
bool waited_for_pieces(const OrderState& order, const Operation& operation, const Machine& machine, Period span) {
  const Routing& routing = order.spec.routing;
  const int index = static_cast<int>(&operation - routing.operations.data());
  return std::ranges::any_of(order.precedence.before[index], [&](int before) {
    const Operation& feeder = routing.operations[before];
    const std::optional<Moment> fed = order.progress_of(feeder).end;
    return transfers_to(routing, order.precedence, before, index) && fed > span.from &&
           span.to - wait_of(feeder).after(fed.value_or(span.to)) <
               2 * time_of_more(order, operation, {machine}, feeder.transfer);
  });
}

/// It was seen to run on into closed time, which then counts as work, and was next heard of when that was over.
bool was_left_overnight(const Progress& progress, Period span, Time work) {
  return std::ranges::any_of(progress.off_shift, [&](const Period& closed) {
    return closed.to <= span.to && 2 * (closed.to - std::max(closed.from, span.from)) > work;
  });
}

}  // namespace

bool is_in_doubt(const Plant& plant, const OrderState& order, const Operation& operation, const Run& run) {
  const MachineState* machine = plant.machine(run.machine);
  if (machine == nullptr || !run.start || !run.work) return true;
  const Period span{*run.start, run.end};
  // Reports come a little late, and in any sequence.
  const Period last_part{std::max(span.from, span.to - std::max(kMinute, *run.work / 10)), span.to};
  // It ended in a night or a breakdown: either the work went on through that, or it was done before.
  if (RunClock(plant, *machine, order.progress_of(operation), last_part).worked(last_part) == 0) return true;
  if (was_left_overnight(order.progress_of(operation), span, *run.work) ||
      waited_for_pieces(order, operation, machine->spec, span))
    return true;
  const Period but_last_part{span.from, last_part.from};
  if (machine->spec.is_oven()) return shared_with_longer_work(plant, machine->spec, order, operation, but_last_part);
  return machine->spec.has_queue() && was_overtaken(plant, *machine, order, operation, but_last_part);
}

bool is_valid(const Run& run) {
  constexpr Time kMostFactor = 10;
  constexpr Time kTwoTaps = 30 * kSecond;
  constexpr Time kMostFactorOfTwoTaps = 4;
  const Time work = run.work.value_or(0);
  if (run.doubtful || work == 0 || run.pieces.both() == 0) return false;
  return work <= kMostFactor * run.planned_work &&
         run.planned_work <= (work < kTwoTaps ? kMostFactorOfTwoTaps : kMostFactor) * work;
}

}  // namespace batsched
