#include <fmt/format.h>

#include "scheduler/check/feasibility_check.h"
#include "scheduler/model/needs.h"

// Resources are checked by their numbers alone: which unit a row has is the search's affair.
namespace batsched {

void FeasibilityCheck::note_stalled(const Progress& progress) {
  const MachineState* machine = plant_.machine(progress.machine);
  const bool shares_a_batch = machine != nullptr && machine->spec.is_oven() && stalled_.contains(progress.machine);
  ++stalled_[progress.machine];
  if (shares_a_batch) return;
  for (const Hold& hold : progress.holds) {
    uses_[hold.resource].held.push_back({{schedule_.now, kEndOfTime}, nullptr});
    ++uses_[hold.resource].begun;
  }
}

/// What the members of a batch hold for their machine counts once.
void FeasibilityCheck::note_holds(Batch batch, const Machine& machine) {
  std::vector<Hold> counted;
  std::vector<Work> longest_first(batch.begin(), batch.end());
  std::stable_sort(longest_first.begin(), longest_first.end(), [](const Work& a, const Work& b) {
    return std::pair(b.row->end, a.row->state) < std::pair(a.row->end, b.row->state);
  });
  for (const Work& work : longest_first) {
    const Row& row = *work.row;
    if (row.state == RowState::kPlanned) check_needs(work, machine);
    if (row.state == RowState::kPlanned) check_pauses(row);
    std::vector<Hold> shared = counted;
    for (const Hold& hold : row.holds) {
      const auto known = std::find_if(shared.begin(), shared.end(), [&](const Hold& other) {
        return other.resource == hold.resource && other.unit == hold.unit && overlap(other.during, hold.during);
      });
      // A setup that began without what its machine needs throughout has that for the work only.
      const bool came_late = row.state == RowState::kSetup && serves_machine(plant_, machine, {hold.resource});
      if (known != shared.end() && (came_late || serves_machine(plant_, machine, hold))) {
        shared.erase(known);
        continue;
      }
      note_hold(work, hold);
      if (batch.size() > 1) counted.push_back(hold);
    }
  }
}

void FeasibilityCheck::note_hold(const Work& work, const Hold& hold) {
  const Row& row = *work.row;
  Uses& uses = uses_[hold.resource];
  const bool runs_on = !work.order->progress_of(*work.operation).off_shift.empty();
  const auto note = [&](Period period, bool begun, bool held) {
    period.from = std::max(period.from, schedule_.now);
    if (held) uses.held.push_back({period, begun ? nullptr : &row});
    uses.begun += begun && period.from < period.to ? 1 : 0;
    if (begun && runs_on) return;
    for (const Period& stretch : working_in(row, period)) uses.working.push_back({stretch, begun ? nullptr : &row});
  };
  // Other work may have to come between a setup that has begun and its work.
  const bool as_a_whole = row.state == RowState::kPlanned;
  if (as_a_whole) uses.held.push_back({row.held(hold.during), &row});
  if (hold.during != During::kWork && row.state != RowState::kRunning)
    note({row.setup_start, row.setup_end}, row.state == RowState::kSetup, !as_a_whole);
  if (hold.during != During::kSetup) note({row.start, row.end}, row.state == RowState::kRunning, !as_a_whole);
}

void FeasibilityCheck::check_needs(const Work& work, const Machine& machine) {
  const Row& row = *work.row;
  auto hold = row.holds.begin();
  for (const Need& need : needs_on(*work.operation, machine)) {
    if (need.during == During::kSetup && row.setup == 0) continue;
    const ResourceState* resource = hold == row.holds.end() ? nullptr : plant_.resource(hold->resource);
    if (resource == nullptr || hold->during != need.during || !can_meet(plant_, resource->spec, need))
      return require(false, row, "does not hold what it needs");
    require(resource->plannable(schedule_.now), row, "holds something that is not there");
    ++hold;
  }
  require(hold == row.holds.end(), row, "holds what it does not need");
}

void FeasibilityCheck::check_pauses(const Row& row) {
  std::vector<Period> unexplained = row.pauses;
  for (const Hold& hold : row.holds) {
    const ResourceState* resource = unexplained.empty() ? nullptr : plant_.resource(hold.resource);
    if (resource == nullptr) continue;
    auto calendar = fully_there_.find(resource->spec.id);
    if (calendar == fully_there_.end())
      calendar = fully_there_.emplace(resource->spec.id, hours_.unavailable(*resource, resource->spec.count - 1)).first;
    unexplained = without(unexplained, calendar->second.closed_within({row.setup_start, row.end}));
  }
  // What the other members of its batch hold makes it pause too.
  require(unexplained.empty() || plant_.machines.at(row.machine).spec.is_oven(), row,
          "pauses while all that it holds is there");
}

void FeasibilityCheck::check_resource(const ResourceState& resource, Uses& uses) {
  const Resource& spec = resource.spec;
  check_room(uses.held, {{schedule_.now, spec.count}}, fmt::format("holds {}, which others hold", spec.id));
  // Where the floor has taken more than there are, nobody knows which of them pause.
  if (uses.begun > spec.count) std::erase_if(uses.working, [](const Use& use) { return use.row == nullptr; });
  for (const Period& down : hours_.down(resource)) uses.working.insert(uses.working.end(), spec.count, {down, nullptr});
  check_room(uses.working, hours_.headcount(spec), fmt::format("works with {}, which is away", spec.id));
}

/// The floor may take more than there is, but no plan may add to that.
void FeasibilityCheck::check_room(const std::vector<Use>& uses, const std::vector<Headcount>& room,
                                  const std::string& otherwise) {
  struct Edge {
    Moment at;
    int taken;
    const Row* row;
  };
  std::vector<Edge> edges;
  edges.reserve(2 * uses.size() + room.size());
  for (const Use& use : uses) {
    if (use.period.to <= std::max(use.period.from, schedule_.now)) continue;
    edges.push_back({std::max(use.period.from, schedule_.now), 1, use.row});
    edges.push_back({use.period.to, -1, use.row});
  }
  int before = 0;
  for (const Headcount& step : room)
    edges.push_back({step.from, std::exchange(before, step.count) - step.count, nullptr});
  std::sort(edges.begin(), edges.end(),
            [](const Edge& a, const Edge& b) { return std::pair(a.at, a.taken) < std::pair(b.at, b.taken); });
  int excess = 0;
  std::vector<const Row*> planned;
  for (const Edge& edge : edges) {
    excess += edge.taken;
    if (edge.row != nullptr && edge.taken > 0) planned.push_back(edge.row);
    if (edge.row != nullptr && edge.taken < 0) planned.erase(std::find(planned.begin(), planned.end(), edge.row));
    if (edge.taken > 0 && excess > 0 && !planned.empty()) return require(false, *planned.back(), otherwise);
  }
}

}  // namespace batsched
