#include "scheduler/search/walks/staffing.h"

namespace batsched {
namespace {

/// Of a larger pool, the lanes that the move has freed are tried, and this many others.
constexpr int kLanesTried = 6;
constexpr int kPlacesOnALane = 6;
constexpr int kMostEjections = 4;

}  // namespace

void Staffing::loosen(int task) {
  if (!graph_.has_lanes()) return;
  pending_.push_back(task);
  graph_.give_up_lanes(task);
}

void Staffing::displace(int hold) {
  displaced_ = hold;
  displaced_behind_ = graph_.hold(hold).prev;
  graph_.give_up(hold);
}

void Staffing::forget() {
  pending_.clear();
  displaced_ = kNone;
}

bool Staffing::complete(double allowance) {
  if (graph_.unstaffed().empty()) {
    forget();
    return true;
  }
  allowance_ = allowance;
  ejections_left_ = random_.below(kMostEjections + 1);
  pending_.insert(pending_.end(), graph_.unstaffed().begin(), graph_.unstaffed().end());
  for (const int node : graph_.relocated()) pending_.push_back(node);
  for (int& task : pending_) task = graph_.leader(task);
  std::ranges::sort(pending_, {}, [&](int task) { return graph_.rank(task); });
  pending_.erase(std::unique(pending_.begin(), pending_.end()), pending_.end());
  bool staffed = true;
  // Ejected tasks are appended.
  for (std::size_t next = 0; staffed && next < pending_.size(); ++next) staffed = staff(pending_[next]);
  for (; !saved_.empty(); saved_.pop_back()) {
    Node& node = graph_[saved_.back().node];
    node.start = saved_.back().start;
    node.end = saved_.back().end;
  }
  forget();
  return staffed;
}

inline void Staffing::guess_times(int task) {
  if (const int entry = graph_.entry(task); entry != task) {
    saved_.push_back({entry, graph_[entry].start, graph_[entry].end});
    graph_.time(entry);
  }
  for (int member = task; member != kNone; member = graph_.next_member(member)) {
    saved_.push_back({member, graph_[member].start, graph_[member].end});
    graph_.time(member);
  }
}

bool Staffing::staff(int leader) {
  guess_times(leader);
  if (!graph_[leader].has_annex) return true;
  for (int member = leader; member != kNone; member = graph_.next_member(member)) {
    const Annex& annex = graph_.annex(member);
    if (annex.holds == 0) continue;
    const Problem& problem = graph_.problem();
    for (const int turn :
         problem.crews.resource_sets[problem.tasks[member].modes[graph_[member].option].resource_set].turns) {
      const int hold = annex.first_hold + turn;
      if (graph_.is_needed(hold) == graph_.hold(hold).is_held()) continue;
      if (graph_.hold(hold).is_held()) {
        graph_.give_up(hold);
      } else if (!place(hold)) {
        return false;
      }
      guess_times(leader);
    }
  }
  return true;
}

bool Staffing::place(int hold) {
  const Pool& pool = graph_.problem().crews.pools[graph_.requirement(hold).pool];
  Choice best;
  const int size = static_cast<int>(pool.lanes.size());
  if (size <= kLanesTried + 2) {
    for (const int lane : pool.lanes) try_lane(hold, lane, best);
  } else {
    freed_lanes_.clear();
    for (const int lane : graph_.freed_lanes()) {
      if (std::ranges::count(freed_lanes_, lane) > 0 || std::ranges::find(pool.lanes, lane) == pool.lanes.end())
        continue;
      freed_lanes_.push_back(lane);
      try_lane(hold, lane, best);
    }
    for (int left = kLanesTried, index = random_.below(size); left > 0;
         --left, index = index + 1 < size ? index + 1 : 0)
      try_lane(hold, pool.lanes[index], best);
  }
  if (best.behind == kNone || best.price > allowance_ || !graph_.take(hold, best.behind)) return false;

  const int next = graph_.hold(hold).next;
  const LaneHold& pushed = graph_.hold(next);
  if (ejections_left_ == 0 || pushed.task == kNone || graph_[pushed.taker].start >= best.held_until ||
      graph_.problem().crews.pools[graph_.requirement(next).pool].lanes.size() == 1)
    return true;
  --ejections_left_;
  pending_.push_back(graph_.leader(pushed.task));
  graph_.give_up(next);
  return true;
}

/// Whether the task, or its batch, has the lane for that phase already.
inline bool Staffing::clashes(int hold, int lane) const {
  const During during = graph_.requirement(hold).during;
  for (int member = graph_.leader(graph_.hold(hold).task); member != kNone; member = graph_.next_member(member)) {
    const Annex& annex = graph_.annex(member);
    for (int id = annex.first_hold; id < annex.first_hold + annex.holds; ++id) {
      const LaneHold& other = graph_.hold(id);
      if (other.is_held() && other.lane == lane && overlap(graph_.requirement(id).during, during)) return true;
    }
  }
  return false;
}

/// Whether no hold may go before this one: it is frozen, or its task is being set up with the lane.
inline bool Staffing::stays_ahead(int other) const {
  const LaneHold& hold = graph_.hold(other);
  return graph_[hold.taker].frozen || graph_.problem().crews.lanes[hold.lane].claimed_by == hold.task;
}

void Staffing::try_lane(int hold, int lane, Choice& best) {
  if (clashes(hold, lane)) return;
  const During during = graph_.requirement(hold).during;
  const int leader = graph_.leader(graph_.hold(hold).task);
  const Node& work = graph_[leader];
  const Node& setup = graph_[graph_.entry(leader)];
  const bool sets_up = during != During::kWork && &setup != &work;
  const Calendar* setting_up = sets_up ? graph_.with_hours_of(lane, setup.calendar) : nullptr;
  const Calendar* working = during == During::kSetup ? work.calendar : graph_.with_hours_of(lane, work.calendar);
  // A setup may be done long before its work, but a lane that is kept for the work need not be taken so early.
  const Time wanted = !sets_up ? work.start : during == During::kSetup ? setup.start : work.start - setup.duration;

  const std::vector<int>& holders = graph_.holders(lane);
  const auto first = std::partition_point(holders.begin(), holders.end(),
                                          [&](int other) { return graph_[graph_.hold(other).giver].end <= wanted; });
  int behind = first == holders.begin() ? graph_.first_of_lane(lane) : *(first - 1);
  const std::vector<Lane>& lanes = graph_.problem().crews.lanes;
  const int old_lane = graph_.hold(hold).lane;
  LanePlace place{.leader = leader,
                  .new_crew = during != During::kSetup && old_lane != kNone && old_lane != graph_.nobody() &&
                              lanes[old_lane].resource != lanes[lane].resource};
  if (hold == displaced_ && behind == displaced_behind_ && first != holders.begin()) behind = graph_.hold(behind).prev;
  for (int left = kPlacesOnALane; left > 0;) {
    const LaneHold& before = graph_.hold(behind);
    const LaneHold& after = graph_.hold(before.next);
    const bool last = after.task == kNone;
    // A step of its own order, or a task of its machine, has its side already.
    const Node& rival = graph_[last ? leader : graph_.leader(after.task)];
    const bool is_tied = !last && (rival.job == work.job || (rival.machine == work.machine && work.machine != kNone));
    const bool comes_later = is_tied && graph_.rank(after.taker) > graph_.rank(sets_up ? graph_.entry(leader) : leader);
    if (last || (!stays_ahead(before.next) && (!is_tied || comes_later || during == During::kSetup))) {
      --left;
      Time ready = graph_[before.giver].end;
      if (sets_up) ready = place.held_until = run_from(setting_up, std::max(ready, setup.start), setup.duration).to;
      place.end = run_from(working, std::max(ready, work.start), work.duration, work.no_pause).to;
      if (during != During::kSetup) place.held_until = place.end;
      place.wait = place.end - work.end;
      place.next = after.taker;
      if (hold != displaced_ || behind != displaced_behind_) {
        if (const double price = prices_.price(place); price < best.price) best = {price, behind, place.held_until};
        if (last || place.held_until <= graph_[after.taker].start) return;
      }
      if (last || comes_later) return;
    }
    behind = before.next;
  }
}

}  // namespace batsched
