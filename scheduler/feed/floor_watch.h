#pragma once

#include <vector>

#include "scheduler/feed/entry.h"
#include "scheduler/model/plant.h"

// What one event adds to the feed. It follows from the records before and after, and not from the event's type. So a
// repeat adds nothing, and an undo, a reopening and a corrected count need no rules of their own.
namespace batsched {

class FloorWatch {
 public:
  /// Before the event changes the record. Only the first note of each counts. An order with no id is new.
  void note(const std::string& id, const OrderState& order);
  void note(const std::string& id, const MachineState& machine) { machines_.try_emplace(id, machine.down); }
  void note(const std::string& /*id*/, const ResourceState& /*resource*/) {}

  struct Occasion {
    Moment when;
    std::string reason;
    bool is_undo = false;
  };
  void tell(const Plant& plant, const Occasion& occasion, std::vector<FeedEntry>& feed) const;

 private:
  /// Of work that the floor has reported as running or finished.
  struct Work {
    bool runs = false;
    bool finished = false;
    std::string machine;
    Pieces pieces;
    std::optional<Time> time;
    bool operator==(const Work&) const = default;
  };
  struct Before {
    std::optional<OrderStatus> status;
    std::map<std::string, Work> work;
  };

  static Work work_of(const Progress& progress);
  static void tell_of_work(const OrderState& order, const Before& before, const Occasion& occasion,
                           std::vector<FeedEntry>& feed);

  std::map<std::string, Before> orders_;
  std::map<std::string, bool> machines_;  ///< Whether each was down.
};

}  // namespace batsched
