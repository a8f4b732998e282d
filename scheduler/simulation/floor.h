#pragma once

#include <map>
#include <vector>

#include "scheduler/events/shop.h"
#include "scheduler/simulation/floor_crew.h"
#include "scheduler/simulation/reporter.h"
#include "scheduler/simulation/scenario.h"

namespace batsched {

/// What really happened on a floor. Times are in milliseconds.
struct Realised {
  int finished = 0;
  int late = 0;
  double weighted_tardiness = 0;
  double flow_time = 0;  ///< The mean.
  double setup_time = 0;
  /// While orders arrived: the busy share of open time, averaged with busy machines weighing more; or that of the
  /// busiest resource, if it is higher.
  double load = 0;
};

/// An operation whose workpiece is at hand, or comes from work that runs.
struct Waiting {
  const OrderState* order;
  const Operation* operation;
  Moment since;  ///< When it came, or is expected by the planned times.
};

/// The machines, people and tools. It does what it is told, takes the real times, and reports as a gateway would.
class Floor {
 public:
  Floor(const Scenario& scenario, Moment start);

  /// Lets all happen that is due by `now`.
  void advance(Moment now);
  /// Each free machine turns to its first row.
  void follow(const Schedule& schedule);
  /// Begins the setup, if one is needed, and then the work as soon as it can, with whoever is free. Several make a
  /// batch.
  void assign(const std::string& machine, const std::vector<Waiting>& batch);

  std::vector<Event> take_events() { return reporter_.take(now_); }
  /// kEndOfTime if only a new assignment can make something happen.
  Moment next_moment() const;
  bool done() const {
    return realised_.finished == std::ssize(scenario_.arrivals) && reporter_.next_report() == kEndOfTime;
  }
  /// By order, for those that are finished.
  const std::map<std::string, Moment>& ends() const { return ends_; }
  Realised realised() const;

  const Plant& plant() const { return shop_.plant(); }
  std::vector<Waiting> waiting();
  /// When the planned times say that a machine with a queue will have done what it has begun; kEndOfTime if that
  /// cannot be told.
  Moment expected_free(const std::string& machine) const;
  /// Whether the machine is up, and has a place free.
  bool has_room(const std::string& machine) const;
  bool is_open(const std::string& machine) const {
    return stations_.at(machine).calendar->open_time({now_, now_ + 1}) > 0;
  }
  void wake_at(Moment time) { wake_ = time > now_ ? std::min(wake_, time) : wake_; }
  /// Whether the machine is up, open and has room, and could begin this now with what is free.
  bool can_take(const std::string& machine, const std::vector<Waiting>& batch);

 private:
  enum class Stage { kSettingUp, kSetUp, kWorking };
  struct Member {
    std::string order;
    int index;
    std::string operation;
    std::vector<Hold> holds;  ///< Those for the machine are among each member's.
  };
  /// An operation, or a batch of them.
  struct Activity {
    std::vector<Member> members;
    Stage stage = Stage::kSettingUp;
    Time left = 0;  ///< Of open time, as of `since`.
    Moment since;
    const WallCalendar* calendar = nullptr;
    std::vector<Hold> holds;
    std::optional<std::vector<Hold>> planned;  ///< Under a plan: whom it takes, and
    bool in_turn = true;                       ///< whether their lists have come to it.
    Time whole = 0;                            ///< Its real working time.
    double fill = 1;                           ///< The share of the machine that it takes.
  };
  struct Station {
    const WallCalendar* calendar = nullptr;
    std::vector<Activity> activities;
    bool down = false;
    double busy = 0;
  };

  // floor.cpp: time and work
  /// `finished` is given with a finish.
  void report(EventBody body, const Activity* finished = nullptr);
  /// A setup or a start, for each member.
  template <class Report>
  void report_begin(const std::string& machine, const Activity& activity);
  void break_and_mend();
  void run(const std::string& machine, Station& station);
  void spend(Station& station, Activity& activity);
  bool is_stopped(const Station& station, const Activity& activity) const {
    return station.down || crew_.any_down(activity.holds);
  }
  Activity activity_for(const std::string& machine, const std::vector<Waiting>& batch) const;
  bool can_begin(const std::string& machine, Activity activity);
  bool staff(const std::string& machine, Activity& activity, During phase, Time stretch);
  bool staff_for_work(const std::string& machine, Activity& activity);
  void begin(const std::string& machine, Activity activity);
  void end_setup(const std::string& machine, Activity& activity);
  bool try_start(const std::string& machine, Activity& activity);
  Time planned_time(const std::string& machine, const Member& member) const;
  Time real_time(const std::string& machine, const Member& member, Time planned) const;

  // floor_supply.cpp: when pieces come
  enum class Sight { kKnown, kExpected };
  Moment ready_at(const OrderState& order, int index, Sight sight = Sight::kKnown) const;
  /// By its planned time, as a foreman would reckon; kEndOfTime while it stands still.
  Moment expected_end(const std::string& machine, const Activity& activity) const;
  Moment expected_end(const OrderState& order, int index) const;
  /// By what the step is doing now: when its first transfer batch or its whole lot is done, or kEndOfTime.
  Moment done_at(const OrderState& order, int index, bool first_transfer) const;
  /// So that it can work through to its last pieces, as far as their time can be told.
  Moment start_by_supply(const std::string& machine, const Member& member) const;
  /// The earliest end that the last transfer batches allow.
  Moment end_by_supply(const std::string& machine, const Member& member) const;

  // floor_following.cpp
  class Turns;
  void clear_for_start(const Row& row, const Turns& turns);
  bool make_way(const Schedule& schedule, const Row& row);
  void take_up(const Schedule& schedule, const Row& row, bool workpiece_next, const Turns& turns);

  void note_finish(const OrderState& order);

  const Scenario& scenario_;
  Moment start_;
  Moment now_;
  Moment wake_ = kEndOfTime;
  Shop shop_;
  FloorCrew crew_;
  std::map<std::string, Station> stations_;
  std::size_t next_arrival_ = 0;
  std::size_t next_breakdown_ = 0;
  std::multimap<Moment, const Scenario::Breakdown*> repairs_;
  Reporter reporter_;
  Realised realised_;
  std::map<std::string, Moment> ends_;
};

}  // namespace batsched
