#pragma once

#include <span>
#include <vector>

#include "scheduler/timing/joint_calendar.h"
#include "scheduler/timing/lanes.h"
#include "scheduler/timing/rule.h"

// When each lane is taken.
//
// A machine has a queue, and takes work in the plan's sequence. A lane has none: work goes into the first gap that
// holds it. Say that Anna is booked from 10:00 for a task whose machine is busy until then. A task of an hour that
// comes later in the sequence can still have her at 8:00. So work that must wait for its machine keeps nobody from
// other work.
//
// One thread owns a LaneSchedule.
namespace batsched {

struct Reservation {
  int lane = 0;
  During during = During::kAll;
};

inline bool clashes(std::span<const Reservation> reservations, int lane, During during) {
  bool clash = false;
  for (const Reservation& reservation : reservations)
    clash |= reservation.lane == lane && overlap(reservation.during, during);
  return clash;
}

/// A task, or a batch, that looks for its place.
struct Request {
  int task = 0;
  const Calendar* calendar = nullptr;  ///< The machine's.
  Time free = 0;                       ///< From when the machine can be set up.
  Supply supply;
  Time setup = 0;
  Time work = 0;
  bool no_pause = false;
  Time for_transfer = 0;  ///< See Mode.
  Time setup_by = kNone;
};

struct Fit {
  Interval setup;
  Interval work;

  Interval held(During during) const {
    return {during == During::kWork ? work.from : setup.from, during == During::kSetup ? setup.to : work.to};
  }
};

class LaneSchedule {
 public:
  explicit LaneSchedule(const Crews& crews);
  void clear();

  /// Adds a lane to `reservations` for each requirement of the resource set: the hinted one, or the one with which the
  /// work ends first. With `own_only`, the machine's requirements are met already. False if some requirement finds
  /// none.
  bool choose(const Request& request, const ResourceSet& resource_set, const LaneChoice& hinted, bool own_only,
              LaneChoice& chosen, std::vector<Reservation>& reservations) const;
  /// The earliest work that has its setup and all of `reservations`.
  Fit fit(const Request& request, std::span<const Reservation> reservations) const;
  /// The machine's calendar and those of the lanes that the phase needs. Good until the next call.
  const JointCalendar& calendar_of(const Calendar* machine, std::span<const Reservation> reservations,
                                   During phase) const;
  /// The latest setup that begins no later than `by`, ends by `fit`'s work, and is no earlier than `fit`'s own.
  Interval latest_setup(const Request& request, std::span<const Reservation> reservations, const Fit& fit,
                        Time by) const;

  bool is_free(int lane, Interval interval) const;
  void take(int lane, Interval interval, int task);
  /// Does nothing unless the task has the lane from then.
  void release(int lane, Time from, int task);
  /// While a task's claims hold, others choose its lanes last.
  void set_claims(int task, bool hold);
  bool is_claimed(int lane, int asker) const { return claimed_[lane] != 0 && crews_.lanes[lane].claimed_by != asker; }

  /// Takes and releases can be undone.
  std::size_t mark() const { return journal_.size(); }
  void roll_back(std::size_t mark);
  void forget_changes() { journal_.clear(); }

 private:
  struct Spot {
    Time from;
    Time to;
    int task;
  };
  struct Change {
    Spot spot;
    int lane;
    int index;
    bool taken;
  };

  /// The index of the lane's first spot that ends after `time`.
  std::size_t first_after(int lane, Time time) const;
  const Spot* in_the_way(int lane, Interval interval) const;
  Time room_on(int lane, Interval slot, Time work, Time enough = kNever) const;
  Interval first_gap(std::span<const Reservation> reservations, During phase, const JointCalendar& calendar, Time from,
                     Time work, bool unbroken) const;
  int best_lane(const Request& request, const Requirement& requirement, std::span<const Reservation> reservations,
                Time from, Time work) const;
  int free_bench(Request request, const Requirement& requirement, std::span<const Reservation> reservations) const;

  const Crews& crews_;
  std::vector<std::vector<Spot>> spots_;  ///< By lane, sorted. The first is that of begun work.
  std::vector<std::uint8_t> claimed_;
  bool has_calendars_;
  std::vector<Change> journal_;
  mutable JointCalendar calendar_;
};

}  // namespace batsched
