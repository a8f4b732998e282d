#include "scheduler/planning/carry.h"

#include <map>
#include <queue>

#include "scheduler/timing/timetable.h"

namespace batsched {
namespace {

class Carrier {
 public:
  Carrier(const Problem& problem, const std::vector<Position>& positions, Entry entry)
      : problem_(problem),
        positions_(positions),
        entry_(entry),
        any_yield_(
            std::any_of(positions.begin(), positions.end(), [](const Position& position) { return position.yields; })),
        timetable_(problem, any_yield_ ? Timetable::Undo::kPossible : Timetable::Undo::kNo),
        unmet_(problem.size()),
        placed_(problem.size()),
        frozen_(problem.machines.size()),
        parked_(problem.machines.size()),
        job_work_(problem.jobs.size()) {
    plan_.option.resize(problem.size());
    timetable_.expect_frozen();
    for (int task = 0; task < problem.size(); ++task) {
      unmet_[task] = static_cast<int>(problem.tasks[task].before.size());
      job_work_[problem.tasks[task].job] += shortest_stay(problem.tasks[task]);
      any_claim_ |= problem.tasks[task].claims_lanes;
      if (positions[task].option != kNone && !problem.tasks[task].frozen)
        timetable_.expect(task, positions[task].option, positions[task].hint);
      if (!positions[task].frozen) continue;
      if (problem.queues(placed_before(task))) frozen_[placed_before(task).machine].push_back(task);
      if (!problem.requirements(task, positions[task].option).empty())
        lanes_frozen_until_ = std::max(lanes_frozen_until_, positions[task].start);
    }
    for (auto& line : frozen_)
      std::sort(line.begin(), line.end(), [&](int a, int b) { return positions[a].start > positions[b].start; });
  }

  Plan run() {
    for (int task = 0; task < problem_.size(); ++task) {
      if (unmet_[task] == 0) offer(task);
    }
    for (const Placement& frozen : problem_.frozen)
      place(frozen.task, frozen.option, problem_.frozen_hint(frozen.task));
    while (std::ssize(plan_.sequence) < problem_.size()) {
      while (ready_.empty()) break_deadlock();
      if (const int task = take_next(); !placed_[task]) place_or_park(task);
    }
    settle(problem_, plan_, timetable_);
    return std::move(plan_);
  }

 private:
  const Option& placed_before(int task) const { return problem_.tasks[task].options[positions_[task].option]; }

  void offer(int id) {
    const Task& task = problem_.tasks[id];
    Time turn = positions_[id].start;
    if (turn == kNever) {
      turn = timetable_.ready(id);
      const Time due = problem_.jobs[task.job].due;
      if (entry_ == Entry::kInTime && due != kNever) turn = std::max(turn, due - 2 * job_work_[task.job]);
      if (entry_ == Entry::kLast || (entry_ == Entry::kInTime && due == kNever)) turn += kNever;
      if (entry_ == Entry::kAtOnce && turn == 0) turn = -kNever / 2;
      // Frozen work takes its people and tools first. The gaps that it leaves can still be had.
      if (!task.modes.empty()) turn = std::max(turn, lanes_frozen_until_ + 1);
    }
    // Of two that start together, the one that takes no time came first; if neither does, the one with no wait.
    const bool is_only_a_wait = positions_[id].start != kNever && positions_[id].end == turn && task.wait.length > 0;
    ready_.push({turn, positions_[id].end + (is_only_a_wait ? 1 : 0), id});
    if (any_yield_) offered_.push_back(id);
  }

  bool in_one_batch(int a, int b) const {
    return positions_[a].option != kNone && positions_[b].option != kNone &&
           placed_before(a).machine == placed_before(b).machine &&
           problem_.machines[placed_before(a).machine].batch > 0 && positions_[a].batch == positions_[b].batch &&
           positions_[a].batch != kNever && placed_before(a).duration > 0 && placed_before(b).duration > 0;
  }

  /// A batch gets its setters with its first member, so that must be the one with the longest setup.
  int take_next() {
    Turn first = ready_.top();
    ready_.pop();
    const auto setup = [&](const Turn& turn) {
      return timetable_.setup(std::get<2>(turn), positions_[std::get<2>(turn)].option);
    };
    const int leader = std::get<2>(first);
    if (!in_one_batch(leader, leader) || in_last_batch(leader)) return leader;
    std::vector<Turn> passed;
    for (; !ready_.empty() && std::get<0>(ready_.top()) == std::get<0>(first); ready_.pop()) {
      Turn& other = passed.emplace_back(ready_.top());
      if (in_one_batch(leader, std::get<2>(other)) && setup(other) > setup(first)) std::swap(first, other);
    }
    for (const Turn& turn : passed) ready_.push(turn);
    return std::get<2>(first);
  }

  /// By its opener: a member that has slipped into an earlier batch does not pull the others after it.
  bool in_last_batch(int task) const {
    int opener = timetable_.last_on(placed_before(task).machine);
    while (opener != kNone && timetable_.booking(opener).joined) opener = timetable_.booking(opener).previous;
    return opener != kNone && in_one_batch(opener, task);
  }

  /// The first task in the machine's queue that can go before `waiting` without delaying it; kNone if there is none.
  int filler_before(int waiting, int option, const PlacementHint& hint) {
    std::erase_if(offered_, [&](int task) { return placed_[task]; });
    const Option& place = problem_.tasks[waiting].options[option];
    const Time end = timetable_.try_slot(waiting, option, hint).to;
    int first = kNone;
    for (const int other : offered_) {
      const Position& position = positions_[other];
      if (position.option == kNone || placed_before(other).machine != place.machine ||
          !problem_.queues(placed_before(other)))
        continue;
      if (other == waiting || !may_enter(other, placed_before(other)) ||
          (first != kNone && positions_[first].start <= position.start))
        continue;
      if (!is_next_of_its_order(other)) continue;
      timetable_.append(other, position.option, position.hint);
      if (claimant_against(other) == kNone && timetable_.try_slot(waiting, option, hint).to <= end) first = other;
      timetable_.roll_back(timetable_.size() - 1);
    }
    return first;
  }

  bool is_next_of_its_order(int task) const {
    const Job& job = problem_.jobs[problem_.tasks[task].job];
    for (int other = job.first; other < job.last && !job.parallel; ++other) {
      if (!placed_[other] && positions_[other].start < positions_[task].start) return false;
    }
    return true;
  }

  bool may_enter(int task, const Option& option) const {
    return !problem_.queues(option) || is_let_in(option.machine, task);
  }

  bool is_let_in(int machine, int task) const {
    const std::vector<int>& line = frozen_[machine];
    return line.empty() || line.back() == task || in_one_batch(line.back(), task);
  }

  void place_or_park(int id) {
    const Task& task = problem_.tasks[id];
    int option = positions_[id].option;
    if (option == kNone) {
      Time least = 0;
      for (int candidate = 0; candidate < std::ssize(task.options); ++candidate) {
        const Option& choice = task.options[candidate];
        Time cost = timetable_.try_slot(id, candidate).to + choice.duration;
        if (!may_enter(id, choice))
          cost = std::max(cost, positions_[frozen_[choice.machine].front()].end + 2 * choice.duration);
        if (option != kNone && cost >= least) continue;
        least = cost;
        option = candidate;
      }
    }
    if (!may_enter(id, task.options[option])) return parked_[task.options[option].machine].push_back(id);
    PlacementHint hint = option == positions_[id].option ? positions_[id].hint : kNoHint;
    if (!task.modes.empty()) {
      if (option == positions_[id].option && keeps_its_position(id)) return note_placed(id, option);
      if (option == positions_[id].option) restaff(id, option, hint);
      if (any_claim_) timetable_.try_slot(id, option, hint);
      if (const int claimant = claimant_against(id); claimant != kNone) return awaiting_tools_[claimant].push_back(id);
    }
    while (positions_[id].yields && problem_.queues(task.options[option])) {
      const int filler = filler_before(id, option, hint);
      if (filler == kNone) break;
      place(filler, positions_[filler].option, positions_[filler].hint);
    }
    place(id, option, hint);
  }

  bool is_much_later(int id, Interval slot) const {
    return slot.to - placed_before(id).duration / 2 > positions_[id].end;
  }

  /// Most tasks do, and are then appended without a trial.
  bool keeps_its_position(int id) {
    const Position& position = positions_[id];
    if (position.yields || problem_.machines[placed_before(id).machine].batch > 0) return false;
    timetable_.append(id, position.option, position.hint);
    if (!is_much_later(id, timetable_.slot(id)) && claimant_against(id) == kNone) return true;
    timetable_.roll_back(timetable_.size() - 1);
    return false;
  }

  /// A task keeps its batch unless it comes only when that would have ended, and its people and tools unless others
  /// would have it done much sooner.
  void restaff(int id, int& option, PlacementHint& hint) {
    const Position& position = positions_[id];
    const std::vector<Option>& options = problem_.tasks[id].options;
    const int machine = options[option].machine;
    const bool same_batch = in_last_batch(id);
    hint.batching = same_batch ? Batching::kJoins : Batching::kIfItFits;
    Interval slot = timetable_.try_slot(id, option, hint);
    if (same_batch && slot.from > position.batch && slot.from >= timetable_.machine_free(machine)) {
      hint.batching = Batching::kIfItFits;
      slot = timetable_.try_slot(id, option, hint);
    }
    if (!is_much_later(id, slot) && claimant_against(id) == kNone) return;
    Time to_beat = slot.to - options[option].duration / 2;
    PlacementHint anyone = hint;
    anyone.lanes = kNoLanes;
    for (int other = 0; other < std::ssize(options); ++other) {
      if (options[other].machine != machine) continue;
      const Time end = timetable_.try_slot(id, other, anyone).to;
      if (end >= to_beat) continue;
      to_beat = end;
      option = other;
      hint = anyone;
    }
  }

  /// The task that is being set up with a lane which this one has just been given; kNone if there is none.
  int claimant_against(int id) const {
    if (!any_claim_) return kNone;
    for (const int lane : timetable_.booking(id).lanes) {
      if (lane != kNone && timetable_.lanes().is_claimed(lane, id)) return problem_.crews.lanes[lane].claimed_by;
    }
    return kNone;
  }

  void end_claims(int claimant) {
    timetable_.end_claims(claimant);
    for (const int task : awaiting_tools_[claimant]) offer(task);
    awaiting_tools_.erase(claimant);
  }

  /// Frozen work waits for work that is parked behind it, so a turn has become impossible to keep.
  void break_deadlock() {
    for (int machine = 0; machine < std::ssize(parked_); ++machine) {
      if (!parked_[machine].empty() && !frozen_[machine].empty()) return release(machine);
    }
    if (!awaiting_tools_.empty()) end_claims(awaiting_tools_.begin()->first);
  }

  void release(int machine) {
    frozen_[machine].pop_back();
    auto& parked = parked_[machine];
    const auto waiting =
        std::partition(parked.begin(), parked.end(), [&](int task) { return !is_let_in(machine, task); });
    std::for_each(waiting, parked.end(), [&](int task) { offer(task); });
    parked.erase(waiting, parked.end());
  }

  void place(int id, int option, const PlacementHint& hint) {
    timetable_.append(id, option, hint);
    note_placed(id, option);
  }

  void note_placed(int id, int option) {
    const Task& task = problem_.tasks[id];
    if (task.claims_lanes) end_claims(id);
    plan_.sequence.push_back(id);
    plan_.option[id] = option;
    placed_[id] = true;
    const int machine = task.options[option].machine;
    std::vector<int>& line = frozen_[machine];
    if (!line.empty() && is_let_in(machine, id)) {
      if (const auto own = std::find(line.rbegin(), line.rend(), id); own != line.rend()) {
        std::iter_swap(own, line.rbegin());
        release(machine);
      }
    }
    for (const Arc& arc : task.after) {
      if (--unmet_[arc.task] == 0) offer(arc.task);
    }
  }

  using Turn = std::tuple<Time, Time, int>;

  const Problem& problem_;
  const std::vector<Position>& positions_;
  Entry entry_;
  bool any_yield_;
  Timetable timetable_;
  Plan plan_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> ready_;
  std::vector<int> unmet_;
  std::vector<bool> placed_;
  std::vector<std::vector<int>> frozen_;  ///< By machine, the next at the back.
  Time lanes_frozen_until_ = -kNever;
  std::vector<std::vector<int>> parked_;
  std::vector<Time> job_work_;
  std::map<int, std::vector<int>> awaiting_tools_;  ///< By the task that is being set up with them.
  bool any_claim_ = false;
  std::vector<int> offered_;  ///< Kept only if any task yields.
};

}  // namespace

Plan carry(const Problem& problem, const std::vector<Position>& positions, Entry entry) {
  return Carrier(problem, positions, entry).run();
}

}  // namespace batsched
