#include "scheduler/check/feasibility_check.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/pieces.h"

namespace batsched {

std::vector<Period> FeasibilityCheck::working_in(const Row& row, Period period) {
  if (period.to <= period.from) return {};
  std::vector<Period> parts{period};
  if (const auto closed = calendars_.at(row.machine).closed_within(period); !closed.empty())
    parts = without(parts, closed);
  if (!row.pauses.empty()) parts = without(parts, row.pauses);
  return parts;
}

Time FeasibilityCheck::working_time(const Row& row, Period period) {
  if (row.pauses.empty()) return calendars_.at(row.machine).open_time(period);
  Time time = 0;
  for (const Period& stretch : working_in(row, period)) time += stretch.length();
  return time;
}

void FeasibilityCheck::check_machine(const std::string& id, std::vector<Work>& work) {
  const MachineState* machine = plant_.machine(id);
  if (machine == nullptr || !machine->plannable(schedule_.now))
    return require(false, *work[0].row, "is on a machine that is not there");
  std::stable_sort(work.begin(), work.end(), [](const Work& a, const Work& b) {
    return std::tuple(a.row->state != RowState::kRunning, a.row->start, a.row->end) <
           std::tuple(b.row->state != RowState::kRunning, b.row->start, b.row->end);
  });
  check_queue(*machine, work);
  if (!machine->spec.unlimited && (machine->spec.capacity > 1 || stalled_.contains(id)))
    check_places(machine->spec, work);
}

void FeasibilityCheck::check_places(const Machine& machine, const std::vector<Work>& work) {
  std::vector<Use> uses(stalled_[machine.id], {{schedule_.now, kEndOfTime}, nullptr});
  for (const Work& item : work)
    uses.push_back({{item.row->start, item.row->end}, item.row->state == RowState::kRunning ? nullptr : item.row});
  check_room(uses, {{schedule_.now, machine.capacity}}, "finds no place on its machine");
}

void FeasibilityCheck::check_queue(const MachineState& machine, const std::vector<Work>& work) {
  const Machine& spec = machine.spec;
  Moment free = schedule_.now;
  const Work* last = nullptr;
  bool mixed = false;  // The last batch was of several steps.
  for (auto first = work.begin(); first != work.end();) {
    const Row& row = *first->row;
    const bool runs = row.state == RowState::kRunning;
    const auto goes_alone = [&](const Work& other) {
      if (!spec.is_oven() || row.start == row.end || runs != (other.row->state == RowState::kRunning)) return true;
      return !runs && (other.row->start != row.start || other.row->end != row.end);
    };
    const Batch batch(first, std::find_if(first + 1, work.end(), goes_alone));
    first += std::ssize(batch);
    note_holds(batch, spec);
    const bool planned =
        std::all_of(batch.begin(), batch.end(), [](const Work& at) { return at.row->state == RowState::kPlanned; });
    if (!runs && (planned || batch.size() > 1)) check_time(batch, spec);
    if (row.start == row.end || !spec.has_queue()) continue;
    if (!runs) require(row.start >= free, row, "overlaps other work on its machine");
    Time setup = 0;
    for (const Work& item : batch) {
      setup = std::max(
          setup, last == nullptr
                     ? setup_needed(machine, item.order->spec, *item.operation)
                     : setup_needed(spec, last->order->spec.family_of(*last->operation),
                                    item.operation->setup && !mixed ? step_of(last->order->spec, *last->operation) : "",
                                    item.order->spec, *item.operation));
    }
    // A setup that has begun stands, unless planned work goes first and undoes it.
    const bool undone = setup > 0 && last != nullptr && last->row->state != RowState::kRunning;
    if (!runs && batch.size() == 1 && !setups_passed_.contains(&row) &&
        batch[0].order->progress_of(*batch[0].operation).phase == Phase::kSetup)
      require(planned == undone, row, undone ? "lacks the setup that it needs again" : "has the wrong state");
    for (const Work& item : planned && !setups_passed_.contains(&row) ? batch : Batch()) {
      const Row& own = *item.row;
      require(own.setup == setup, own, "states the wrong setup");
      require(own.setup_start >= free && own.setup_end <= own.start &&
                  working_time(own, {own.setup_start, own.setup_end}) == setup,
              own, "has no time for its setup");
    }
    for (const Work& item : batch) {
      if (item.row->start == item.row->end) continue;
      free = std::max(free, item.row->end);
      last = &item;
    }
    mixed = !runs && std::any_of(batch.begin() + 1, batch.end(), [&](const Work& item) {
      return step_of(item.order->spec, *item.operation) != step_of(batch[0].order->spec, *batch[0].operation);
    });
  }
}

void FeasibilityCheck::check_time(Batch batch, const Machine& machine) {
  Time needed = 0;
  double load = 0;
  for (const auto [row, order, operation] : batch) {
    if (!order->progress_of(*operation).is_on_machine() && !time_on(order->spec, *operation, machine))
      return require(false, *row, "cannot run on its machine");
    needed = std::max(needed, time_to_plan(*order, *operation, {machine, row->holds}));
    if (batch.size() == 1) break;
    load += load_of(order->spec, *operation, pieces_left(*order, *operation));
    require(fits_a_batch(load, machine.batch * (1 + 1e-9)), *row, "overfills its batch");
    require(order->spec.family_of(*operation) == batch[0].order->spec.family_of(*batch[0].operation), *row,
            "shares a batch with another family");
  }
  for (const Work& work : batch) {
    const Row& row = *work.row;
    if (needed == 0) return require(row.start == row.end, row, "takes no time and is given some");
    require(working_time(row, {row.start, row.end}) == needed, row, "does not get its time");
    require(working_time(row, {row.start, row.start + 1}) == 1, row, "starts while its machine is closed");
    require(!work.operation->no_pause || row.end - row.start == needed, row, "pauses");
  }
}

}  // namespace batsched
