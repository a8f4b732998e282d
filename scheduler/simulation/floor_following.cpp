#include <set>

#include "scheduler/simulation/floor.h"

// How the floor works off a plan: each machine, person and tool in the sequence of its list.
namespace batsched {

/// The holds of a plan that the floor has yet to take.
class Floor::Turns {
 public:
  Turns(const Floor& floor, const Schedule& schedule) : floor_(floor) {
    for (const Row& row : schedule.rows) {
      const auto order = row.holds.empty() ? floor.plant().orders.end() : floor.plant().orders.find(row.order);
      if (order == floor.plant().orders.end()) continue;
      for (const Hold& hold : row.holds) holds_.insert({hold.resource, {&row, &order->second, hold.during}});
    }
  }

  /// Whether the row may take what the phase needs: units are left for all that should have them first. People do not
  /// stand about for work that is late, but a tool that stays on a machine might keep that work from ever coming.
  bool allow(const Row& row, During phase) const {
    return std::all_of(row.holds.begin(), row.holds.end(), [&](const Hold& hold) {
      const Moment from = row.held(hold.during).from;
      const bool stays = hold.during == During::kAll && row.setup > 0;
      if (!overlap(hold.during, phase) || (stays && phase == During::kWork) || (!stays && from <= floor_.now_))
        return true;
      int ahead = 0;
      for (auto [entry, last] = holds_.equal_range(hold.resource); entry != last; ++entry) {
        const auto [other, order, during] = entry->second;
        const Phase taken_in = during == During::kWork ? Phase::kRunning : Phase::kSetup;
        if (other->held(during).from < from && order->progress_of({.id = other->operation}).phase < taken_in) ++ahead;
      }
      return ahead < floor_.crew_.free_units(hold.resource);
    });
  }

 private:
  const Floor& floor_;
  std::multimap<std::string_view, std::tuple<const Row*, const OrderState*, During>> holds_;
};

void Floor::follow(const Schedule& schedule) {
  const Turns turns(*this, schedule);
  std::set<std::string_view> machines_met;
  std::set<std::string_view> workpieces_met;
  for (const Row& row : schedule.rows) {
    const auto order = plant().orders.find(row.order);
    if (order == plant().orders.end() || !stations_.contains(row.machine)) continue;
    const Routing& routing = order->second.spec.routing;
    const Phase phase =
        order->second.progress_of(routing.operations[find_operation(routing, row.operation).value_or(0)]).phase;
    if (phase >= Phase::kRunning) continue;
    const bool workpiece_next = workpieces_met.insert(row.order).second || routing.parallel;
    const bool queues = plant().machines.at(row.machine).spec.has_queue();
    if (queues && !machines_met.insert(row.machine).second) continue;
    if (phase == Phase::kSetup) {
      clear_for_start(row, turns);
    } else if ((!queues || make_way(schedule, row)) && has_room(row.machine)) {
      take_up(schedule, row, workpiece_next, turns);
    }
  }
}

void Floor::clear_for_start(const Row& row, const Turns& turns) {
  Station& station = stations_.at(row.machine);
  if (row.holds.empty() || station.activities.empty()) return;
  Activity& activity = station.activities[0];
  if (activity.members.size() == 1) activity.planned = row.holds;
  activity.in_turn = turns.allow(row, During::kWork);
  if (!activity.in_turn) wake_at(row.start);
  run(row.machine, station);
}

/// Gives up a setup if the plan has had to put other work before it. False while the plan has yet to hear of the setup.
bool Floor::make_way(const Schedule& schedule, const Row& row) {
  Station& station = stations_.at(row.machine);
  if (station.activities.empty() || station.activities[0].stage != Stage::kSetUp) return true;
  const Activity& activity = station.activities[0];
  for (const Member& member : activity.members) {
    for (const Row& other : schedule.rows) {
      if (other.order != member.order || other.operation != member.operation) continue;
      if (other.state != RowState::kSetup) return false;
      if (other.start != row.start || !plant().machines.at(row.machine).spec.is_oven()) continue;
      // The plan has added to the batch, which is loaded as it was set up.
      station.activities[0].in_turn = true;
      run(row.machine, station);
      return false;
    }
  }
  for (const Member& member : activity.members) report(event::Abort{{member.order, member.operation, row.machine}});
  crew_.release(activity.holds);
  station.activities.clear();
  return true;
}

void Floor::take_up(const Schedule& schedule, const Row& row, bool workpiece_next, const Turns& turns) {
  std::vector<Waiting> batch;
  std::vector<Hold> planned;
  Moment ready = workpiece_next ? kLongAgo : kEndOfTime;
  const bool is_oven = plant().machines.at(row.machine).spec.is_oven() && row.end > row.start;
  for (const Row& member : is_oven ? std::span(schedule.rows) : std::span(&row, 1)) {
    const auto order = plant().orders.find(member.order);
    if (member.machine != row.machine || member.start != row.start || member.end != row.end ||
        order == plant().orders.end())
      continue;
    const Routing& routing = order->second.spec.routing;
    const int index = find_operation(routing, member.operation).value_or(0);
    if (order->second.progress_of(routing.operations[index]).phase != Phase::kQueued) continue;
    ready = std::max(ready, ready_at(order->second, index));
    batch.push_back({&order->second, &routing.operations[index], ready});
    planned.insert(planned.end(), member.holds.begin(), member.holds.end());
  }
  Activity activity = activity_for(row.machine, batch);
  const bool needs_setup = row.end > row.start && activity.left > 0;
  activity.planned = std::move(planned);
  const bool in_turn = turns.allow(row, needs_setup ? During::kSetup : During::kWork);
  const bool at_hand = in_turn && ready <= now_ && can_begin(row.machine, activity);
  if (at_hand || (in_turn && needs_setup && row.setup_start <= now_)) {
    activity.in_turn = !needs_setup || row.holds.empty();
    return begin(row.machine, std::move(activity));
  }
  wake_at(std::min(ready, needs_setup ? row.setup_start : kEndOfTime));
  if (!in_turn) wake_at(needs_setup ? row.setup_start : row.start);
}

}  // namespace batsched
