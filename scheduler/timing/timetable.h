#pragma once

#include <vector>

#include "scheduler/timing/lane_schedule.h"
#include "scheduler/timing/plan.h"

// Builds a plan task by task, by the rule of rule.h. It defines what a Plan means.
//
// A plan is a sequence of tasks, each with an option. A timetable takes them in that sequence, and starts each as early
// as it can go behind those before it: when its order is ready for it, its machine is free and set up, its people and
// tools have a gap, and all of their calendars are open. A task joins the last batch of its oven if it can. The batch
// waits for it only if the plan's hint asks for that, and nothing has been placed behind a member.
//
// A Graph holds a plan that is built, so that moves can change it. Property tests hold it against this.
namespace batsched {

class Timetable {
 public:
  /// What a task has beside its slot.
  struct Booking {
    int option = kNone;
    int previous = kNone;  ///< On its machine.
    Time setup = 0;
    Interval setup_slot;  ///< For a task with no modes, only `finish` sets it.
    Time first_made = 0;  ///< When its first transfer batch is done.
    LaneChoice lanes = kNoLanes;
    bool joined = false;  ///< It shares the batch of `previous`.
  };
  /// How far `roll_back` can go. A task with modes can always be undone if it is the last.
  enum class Undo { kNo, kLast, kPossible };

  explicit Timetable(const Problem& problem, Undo undo = Undo::kNo);
  Timetable(const Problem& problem, const Plan& plan);
  void clear();

  /// Announces a task with a hint from an earlier timing, before any is appended.
  void expect(int task, int option, const PlacementHint& hint);
  void expect(const Plan& plan);
  void expect_frozen();

  /// When the task's own order lets it start. Its predecessors must have been appended.
  Time ready(int task) const { return supply_of(task).first; }
  Time setup(int task, int option) const;
  /// Where `append` would put it. If it has modes, `booking` then tells the rest.
  Interval try_slot(int task, int option, const PlacementHint& hint = kNoHint);
  void append(int task, int option, const PlacementHint& hint = kNoHint);
  /// Takes back the last tasks until `size` are left.
  void roll_back(int size);
  /// Ends the timetable for show: each setup moves as close to its work as it can go. It gives, by task, when the
  /// setup and the work pause for a lane while the machine is open.
  std::vector<std::vector<Interval>> finish();

  int size() const { return size_; }
  Interval slot(int task) const { return slots_[task]; }
  const Booking& booking(int task) const { return bookings_[task]; }
  /// The machine time that it adds, setup included.
  Time busy(int task) const {
    const Booking& own = bookings_[task];
    return own.joined ? 0 : problem_.tasks[task].options[own.option].duration + own.setup;
  }
  std::uint64_t crew_of(int task) const {
    return problem_.crew_of(task, bookings_[task].option, bookings_[task].lanes);
  }
  /// The hint that repeats its place.
  PlacementHint hint_of(int task) const;
  const LaneSchedule& lanes() const { return lanes_; }
  /// Lets others have the lanes with which the task is being set up.
  void end_claims(int task) { lanes_.set_claims(task, false); }
  Time machine_free(int machine) const { return machines_[machine].free; }
  int last_on(int machine) const { return machines_[machine].last; }
  Time job_end(int job) const { return jobs_[job].end; }
  double pin_delay() const { return pin_delay_; }

  /// Without moves, which only the whole plan shows.
  CostTerms terms() const;
  Cost cost() const { return cost_of(problem_, terms()); }
  /// `plan` must be what was appended.
  Cost cost_with_moves(const Plan& plan) const;

 private:
  struct MachineEnd {
    Time free = 0;
    SetupState setup_state;
    int last = kNone;
  };
  struct JobEnd {
    Time end = 0;
    int last = kNone;
  };
  /// What an append has replaced.
  struct Step {
    int task;
    std::size_t next_expected;
    std::size_t lane_mark;
    std::size_t retimed_mark;
    MachineEnd machine;
    JobEnd job;
    double pin_delay;
    double foresight;
  };
  struct Retimed {
    int task;
    Interval slot;
    Booking booking;
    JobEnd job;
  };
  /// A batch as it was when a member had joined it.
  struct Batch {
    Request request;
    SetupState setup_state_before;
    double load = 0;
    int opener = kNone;
  };
  struct Expected {
    Interval setup;
    int task;
    int lane;
  };

  Supply supply_of(int task) const {
    return problem_.supply_of(task, jobs_[problem_.tasks[task].job].last, [&](int feeder) {
      return Supply{bookings_[feeder].first_made, slots_[feeder].to};
    });
  }

  // timetable.cpp
  Interval slot_on_machine(int task, const Option& option, Time setup) const;
  void enter(int task);
  void account(int task, double sign);

  // crewed_placing.cpp
  Request request_for(int task, int option) const;
  void place_crewed(int task, int option, const PlacementHint& hint);
  void spare_expected(int task, int option, const PlacementHint& hint);
  Fit fit_alone(int task, int option, const PlacementHint& hint, const Request& request);
  bool join_batch(int task, int option, const PlacementHint& hint, const Request& own);
  bool may_retime(int member, int joiner) const;
  /// Of the batch whose last member is `last`.
  void gather_reservations(int last);
  std::vector<Interval> pauses_of(const Calendar* machine, const Fit& fit) const;
  void take_reservations(int opener, const Fit& fit);
  void release_reservations(int opener);
  void note_fit(int task, const Fit& fit, Time setup);

  const Problem& problem_;
  Undo undo_;
  int size_ = 0;
  std::vector<Interval> slots_;
  std::vector<Booking> bookings_;
  std::vector<MachineEnd> machines_;
  std::vector<JobEnd> jobs_;
  double pin_delay_ = 0;
  double foresight_ = 0;
  std::vector<Step> steps_;

  LaneSchedule lanes_;
  std::vector<Reservation> reservations_;
  std::vector<Batch> batches_;  ///< By task, if there are ovens.
  std::vector<Retimed> retimed_;
  std::vector<int> turn_;  ///< By task: kNone until it is appended.
  std::vector<Expected> expected_;
  std::size_t next_expected_ = 0;
};

}  // namespace batsched
