#pragma once

#include <span>
#include <vector>

#include "scheduler/timing/plan.h"

// A rough cut of any shop: whole orders in one sequence.
//
// Each order in turn puts its steps behind all work on their machines, each on the machine where it ends first. People,
// tools and batches are left out. All that the first orders mean to the later ones is then one *front*: when each
// machine is free, and what it is set up for. On a line that loses next to nothing, and to move an order is one step.
// In a job shop it leaves machines idle, and other walks win.
namespace batsched {

class RoughCut {
 public:
  struct Choice {
    int machine = 0;  ///< The place in a front.
    int option = 0;
    Time duration = 0;
    const Workplace* workplace = nullptr;  ///< Null if it stands in no queue.
    const Calendar* calendar = nullptr;
    SetupState setup_state;
  };
  struct Step {
    std::span<const Choice> choices;
    Time release = 0;
    Wait wait;      ///< After it.
    Interval slot;  ///< In the plan that it was cut from.
    int task = 0;
    int job = 0;
    bool no_pause = false;
  };
  /// All that there is to most steps.
  struct Load {
    Time duration = 0;
    int machine = 0;
  };
  struct Order {
    std::span<const Step> steps;
    std::span<const Load> loads;  ///< By step, unless any has a choice, a setup, a calendar or a wait.
    const Job* job = nullptr;
    int id = 0;  ///< Its turn in the plan that it was cut from.
  };
  /// One machine's part of a front. With time reversed, `time` is how long all work that follows takes.
  struct Edge {
    Time time = 0;
    const SetupState* setup_state = nullptr;
  };

  struct Timed {
    Time start = 0;
    int option = 0;
  };

  /// Which of a task's options become choices.
  enum class Options { kAll, kNoSlowerThanPlanned, kAsPlanned };
  /// To place so many takes about as long as an iteration of another walk.
  static constexpr std::int64_t kStepsPerIteration = 1000;

  /// Whether a front for each order fits in a few megabytes.
  static bool has_room_for_all_fronts(const Problem& problem) {
    return (problem.jobs.size() + 1) * (problem.machines.size() + 1) <= 1 << 17;
  }
  /// The orders come in the plan's sequence, and so do the steps of each.
  RoughCut(const Problem& problem, const Scale& scale, const Plan& plan, Options options);
  RoughCut(const RoughCut&) = delete;
  RoughCut& operator=(const RoughCut&) = delete;

  const std::vector<Order>& orders() const { return orders_; }
  /// Those of an order follow each other.
  const std::vector<Step>& steps() const { return steps_; }
  /// Behind the frozen work.
  const std::vector<Edge>& first_front() const { return first_front_; }
  std::size_t width() const { return first_front_.size(); }
  bool has_setups() const { return has_setups_; }

  Time setup(const Choice& choice, const SetupState* from, const SetupState* to) const {
    return has_setups_ && choice.workplace != nullptr ? choice.workplace->setup(*from, *to) : 0;
  }
  /// The same with time reversed.
  Time setup_before(const Choice& choice, const Edge& later) const {
    return later.setup_state == nullptr ? 0 : setup(choice, &choice.setup_state, later.setup_state);
  }
  Interval slot_of(const Step& step, const Choice& choice, Time ready, const Edge* front) const {
    const Edge& edge = front[choice.machine];
    return earliest_slot(choice.calendar, ready, edge.time, setup(choice, edge.setup_state, &choice.setup_state),
                         choice.duration, step.no_pause);
  }
  /// The same with time reversed, and without calendars.
  Interval slot_before(const Choice& choice, Time ready, const Edge& later) const {
    return earliest_slot(nullptr, ready, later.time, setup_before(choice, later), choice.duration, false);
  }
  /// Puts the order behind the front, and gives its end. `note` gets each step with its choice, when its order was
  /// ready for it, and its end, before the front takes it.
  template <class Note>
  Time append(const Order& order, Edge* front, Note note) const;
  Time append(const Order& order, Edge* front) const;
  /// The same with time reversed, on each step's first choice, and without calendars.
  void prepend(const Order& order, Edge* tail) const;

  /// The whole shop's plan for these orders, evaluated. What the rough cut leaves out is as in `plan`, or chosen anew.
  Plan plan_of(std::span<const Order> orders, const Plan& plan) const;
  Plan plan_of(std::span<const Timed> steps, const Plan& plan) const;

 private:
  void add_step(int id, const Plan& plan, Options options, Time release, Interval slot);
  std::span<const Load> add_loads(std::span<const Step> steps);

  const Problem& problem_;
  std::vector<Choice> choices_;
  std::vector<Step> steps_;
  std::vector<Load> loads_;
  std::vector<Order> orders_;
  std::vector<SetupState> first_states_;
  std::vector<Edge> first_front_;
  bool has_setups_;
};

template <class Note>
inline Time RoughCut::append(const Order& order, Edge* front, Note note) const {
  Time ready = 0;
  Time end = 0;
  for (const Step& step : order.steps) {
    ready = std::max(ready, step.release);
    const Choice* best = step.choices.data();
    end = slot_of(step, *best, ready, front).to;
    // Of machines that end it equally soon, it takes the one that would idle least.
    for (const Choice& choice : step.choices.subspan(1)) {
      const Time here = slot_of(step, choice, ready, front).to;
      const bool better = here < end || (here == end && front[choice.machine].time > front[best->machine].time);
      best = better ? &choice : best;
      end = std::min(end, here);
    }
    note(step, *best, ready, end);
    if (best->workplace != nullptr) front[best->machine] = {end, &best->setup_state};
    ready = step.wait.after(end);
  }
  return end;
}

inline Time RoughCut::append(const Order& order, Edge* front) const {
  if (order.loads.empty()) return append(order, front, [](const Step&, const Choice&, Time, Time) {});
  Time end = order.steps[0].release;
  for (const Load& load : order.loads) {
    Time& free = front[load.machine].time;
    free = end = earliest_slot(nullptr, end, free, 0, load.duration, false).to;
  }
  return end;
}

inline void RoughCut::prepend(const Order& order, Edge* tail) const {
  Time rest = -order.steps.back().wait.length;
  for (auto step = order.steps.rbegin(); step != order.steps.rend(); ++step) {
    const Choice& choice = step->choices[0];
    Edge& later = tail[choice.machine];
    rest = slot_before(choice, step->wait.after(rest), later).to;
    if (choice.workplace != nullptr) later = {rest, &choice.setup_state};
  }
}

}  // namespace batsched
