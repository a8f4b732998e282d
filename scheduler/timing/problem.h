#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "scheduler/model/setup_matrix.h"
#include "scheduler/timing/lanes.h"
#include "scheduler/timing/rule.h"

// What the search sees of a shop: indices for names, and times counted from now.
//
// A *task* is an operation that is still to be planned, and a *job* is an order. A task has *options*, each a machine
// with a time. *Arcs* tie it to the tasks that must come before it. Work that is done or running is no task: it has
// become release times, and times until which machines and people are busy. A task has *modes* if it needs people,
// tools, a bench or an oven, or has transfer batches. Only such a task pays for those rules.
//
// A Problem is not changed while a search runs, so threads share it freely.
namespace batsched {

/// What a machine is set up for, or must be.
struct SetupState {
  int family = kNone;
  int row = 0;       ///< In the machine's own table of setup times.
  int step = kNone;  ///< See `step_of`. Only work with an own setup needs one.
  bool family_given = false;
  Time own_setup = kNone;
};

struct Option {
  int machine = 0;
  int setup_row = 0;
  Time duration = 0;
};

/// What an option needs beside its machine and its time.
struct Mode {
  int resource_set = kNone;
  Time after_transfer = 0;  ///< Its work that is left when its first transfer batch is done.
  Time for_transfer = 0;    ///< Its work that must be left when the last transfer batch comes.
};

/// An operation that is still to be planned.
struct Task {
  int job = 0;
  SetupState setup_state;
  Time release = 0;
  Wait wait;  ///< After it.
  Time pinned_start = kNever;
  double delay_price = 0;  ///< Foresight: the price of each millisecond until it ends.
  bool no_pause = false;
  std::vector<Option> options;
  std::vector<Arc> before;
  std::vector<Arc> after;
  int home_machine = kNone;  ///< Where settled work stands now; moving it has a price.
  int home_turn = 0;
  std::uint64_t home_crew = 0;  ///< See `crew_of`.

  std::vector<Mode> modes;  ///< By option. None for work that has no needs, oven or transfer.
  double load = 0;
  bool claims_lanes = false;  ///< It is being set up with some.
  bool frozen = false;
  Time last_pieces = 0;  ///< When they come from work that has begun.

  Mode mode(int option) const { return modes.empty() ? Mode() : modes[option]; }
  SetupState setup_state_on(const Option& option) const {
    SetupState needed = setup_state;
    needed.row = option.setup_row;
    return needed;
  }
};

/// An order: the tasks from `first` up to `last`.
struct Job {
  int first = 0;
  int last = 0;
  Time due = kNever;
  double weight = 1;
  Time busy_until = 0;  ///< The end of its running work.
  bool parallel = false;
  Time margin = 0;          ///< Foresight: ending this close to the due date has a price already.
  double margin_price = 0;  ///< Of each millisecond, on average. It rises from nothing toward the due date.
  double ageing = 1;        ///< The factor in `weight` that comes from waiting long.
  Time promise = kNever;    ///< The end that it was quoted.
  double promise_price = 0;
  const Calendar* plant_hours = nullptr;  ///< The Problem's.

  double tardiness(Time end) const { return end > due ? weight * static_cast<double>(end - due) : 0; }
  double risk(Time end) const {
    double price = end > promise ? promise_price * static_cast<double>(end - promise) : 0;
    if (margin == 0 || due == kNever) return price;
    const Time left = open_clock(plant_hours, due) - open_clock(plant_hours, end);
    if (const auto within = static_cast<double>(std::min(margin - left, margin)); within > 0)
      price += margin_price * within * within / static_cast<double>(margin);
    return price;
  }
};

struct Workplace {
  Time ready = 0;
  SetupState setup_state;
  bool has_queue = true;                     ///< Else it is unlimited, or its places are lanes.
  std::shared_ptr<const Calendar> calendar;  ///< Null if always open.
  SetupMatrix setups;
  Time default_setup = 0;
  double batch = 0;

  Time setup(const SetupState& from, const SetupState& to) const {
    if (to.own_setup != kNone) [[unlikely]]
      return from.step == to.step || (to.family_given && from.family == to.family) ? 0 : to.own_setup;
    if (from.family == to.family || from.family == kNone) return 0;
    return setups.at(from.row, to.row, default_setup);
  }
};

struct Placement {
  int task = 0;
  int option = 0;
};

struct Problem {
  std::vector<Task> tasks;  ///< Predecessors come first.
  std::vector<Job> jobs;
  std::vector<Workplace> machines;
  Time busy_until = 0;            ///< The end of all running work.
  std::vector<Placement> frozen;  ///< Every plan begins with these.
  double move_price = 0;          ///< What moving one settled task must gain, in milliseconds.
  double home_penalty = 0;        ///< Of the plan that moves nothing.
  double busy_price = 0;          ///< Foresight: the price of each millisecond of work and setups.
  double move_caution = 1;        ///< Foresight: a factor on the price of a move.
  /// Foresight counts only the time in which some machine is open. Null if that is always, or there is no foresight.
  std::shared_ptr<const Calendar> plant_hours;
  /// Foresight may not buy its gains with more tardiness than this.
  double tardiness_cap = std::numeric_limits<double>::infinity();

  /// Some task has modes. Only then do plans have hints, and a Graph its side arrays.
  bool crewed = false;
  Crews crews;
  std::vector<PlacementHint> frozen_hints;  ///< By task, if crewed work is frozen.

  int size() const { return static_cast<int>(tasks.size()); }
  /// What `Task::delay_price` is paid for.
  double priced_time(Time end) const { return static_cast<double>(open_clock(plant_hours.get(), end)); }

  /// Zero-time work stands in no queue.
  bool queues(const Option& option) const { return option.duration > 0 && machines[option.machine].has_queue; }

  std::span<const Requirement> requirements(int task, int option) const {
    const std::vector<Mode>& modes = tasks[task].modes;
    if (modes.empty() || modes[option].resource_set == kNone) return {};
    return crews.resource_sets[modes[option].resource_set].requirements;
  }
  /// Tells one set of people and tools for a task's work from another.
  std::uint64_t crew_of(int task, int option, const LaneChoice& lanes) const;
  const PlacementHint& frozen_hint(int task) const { return frozen_hints.empty() ? kNoHint : frozen_hints[task]; }

  /// When the task's order has its pieces there. `previous` is the order's last task so far, or kNone. `made` gives
  /// the Supply that a task has made.
  template <class Made>
  Supply supply_of(int task, int previous, Made made) const {
    const Task& spec = tasks[task];
    Supply supply{spec.release, spec.last_pieces};
    for_each_feeder(spec.before, jobs[spec.job].parallel ? kNone : previous, [&](const Arc& arc) {
      if (arc.task != kNone) supply.join(handed_on(made(arc.task), tasks[arc.task].wait, arc.transfer));
    });
    return supply;
  }

  void add_arc(const Arc& from, int to) {
    tasks[from.task].after.push_back({to, from.transfer});
    tasks[to].before.push_back(from);
  }
};

/// Magnitudes that let the search's parameters be free of units.
struct Scale {
  explicit Scale(const Problem& problem);

  double duration = 1;         ///< The mean of each task's shortest time.
  double weight = 1;           ///< Of a usual job.
  double options = 1;          ///< Of a task, on average.
  double requirements = 0;     ///< Likewise.
  bool has_deadlines = false;  ///< Due dates, promises or pinned starts.
  bool has_setups = false;
  bool has_homes = false;
};

Time shortest_time(const Task& task);
/// With its wait.
inline Time shortest_stay(const Task& task) { return task.wait.after(shortest_time(task)); }

}  // namespace batsched
