#pragma once

#include <map>
#include <vector>

#include "scheduler/model/calendar.h"
#include "scheduler/shop/shop.h"
#include "scheduler/shop/simulation/scenario.h"

namespace batsched {

/// What really happened on a floor. Times are in milliseconds.
struct Realised {
  int finished = 0;
  int late = 0;
  double weighted_tardiness = 0;
  double flow_time = 0;  ///< The mean.
  double setup_time = 0;
  double load = 0;  ///< While orders arrived: the busy share of open time, averaged with busy machines weighing more.
};

/// An operation whose workpiece is at hand.
struct Waiting {
  const OrderState* order;
  const Operation* operation;
  Moment since;
};

/// The machines and their operators. It does what it is told, takes the real times, and reports as a gateway would.
class Floor {
 public:
  Floor(const Scenario& scenario, Moment start);

  /// Lets all happen that is due by `now`.
  void advance(Moment now);
  /// Each free machine turns to its first row.
  void follow(const Schedule& schedule);
  /// Begins the setup, if one is needed, and then the work as soon as it can.
  void assign(const std::string& machine, const std::string& order, const std::string& operation);

  std::vector<Event> take_events() { return std::exchange(events_, {}); }
  /// kEndOfTime if only a new assignment can make something happen.
  Moment next_moment() const;
  bool done() const { return realised_.finished == std::ssize(scenario_.arrivals); }
  Realised realised() const;

  const Plant& plant() const { return shop_.plant(); }
  std::vector<Waiting> waiting();
  /// Whether the machine is up, open and without work, and could begin this now.
  bool can_take(const std::string& machine, const Waiting& item);

 private:
  enum class Stage { kSettingUp, kSetUp, kWorking };
  struct Activity {
    std::string order;
    std::string operation;
    Stage stage;
    Time left;  ///< Of open time, as of `since`.
    Moment since;
  };
  struct Station {
    WallCalendar calendar;
    std::vector<Activity> activities;
    bool down = false;
    Time busy = 0;
  };

  void report(Event event);
  void report(EventType type, const std::string& machine, const Activity& activity);
  void break_and_mend();
  void run(const std::string& machine, Station& station);
  void spend(Station& station, Activity& activity);
  bool try_start(const std::string& machine, Station& station, Activity& activity);
  void note_finish(const OrderState& order);
  Moment ready_at(const OrderState& order, int index) const;
  void wake_at(Moment time) { wake_ = time > now_ ? std::min(wake_, time) : wake_; }

  const Scenario& scenario_;
  Moment start_;
  Moment now_;
  Moment wake_ = kEndOfTime;
  Shop shop_;
  std::map<std::string, Station> stations_;
  std::size_t next_arrival_ = 0;
  std::size_t next_breakdown_ = 0;
  std::multimap<Moment, std::string> repairs_;
  std::vector<Event> events_;
  Realised realised_;
};

}  // namespace batsched
