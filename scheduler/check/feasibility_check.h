#pragma once

#include <set>
#include <unordered_map>
#include <unordered_set>

#include "scheduler/model/calendar.h"
#include "scheduler/model/news.h"
#include "scheduler/model/schedule.h"
#include "scheduler/model/working_hours.h"

namespace batsched {

/// One run of the feasibility check.
class FeasibilityCheck {
 public:
  FeasibilityCheck(const Plant& plant, const Schedule& schedule, std::set<std::string>* culprits);
  std::vector<std::string> run();
  std::vector<std::string> run_since(const Schedule& earlier, const News& news);

 private:
  struct Entry {
    const Row* row = nullptr;
    int mentions = 0;
  };
  struct OrderRows {
    const OrderState* order = nullptr;
    std::vector<Entry> entries;
  };
  struct Work {
    const Row* row;
    const OrderState* order;
    const Operation* operation;
  };
  using Batch = std::span<const Work>;
  /// A stretch in which one of a limited number is taken. `row` is null where the floor has taken it.
  struct Use {
    Period period;
    const Row* row;
  };
  struct Uses {
    std::vector<Use> held;
    std::vector<Use> working;
    int begun = 0;
  };

  // feasibility.cpp: orders
  void add_order(const OrderState& order);
  /// It is a fault if its order has not been added, or lacks it.
  std::optional<Work> enter(const std::string& order_id, const std::string& operation_id, const Row* row);
  void check(const std::vector<const OrderState*>& orders);
  void check_order(const OrderRows& rows);
  void check_pin(const Row& row, const Progress& progress);
  void check_predecessors(const OrderRows& rows, int index);
  void check_transfer(const OrderRows& rows, int earlier, int later);
  void check_workpiece(const OrderRows& rows);
  static Moment free_at(const OrderRows& rows);

  // change_check.cpp
  struct Doubts;
  Doubts doubts_since(const Schedule& earlier, const News& news) const;
  std::vector<const OrderState*> add_orders_in_doubt(const Doubts& doubts);
  void select_near(std::span<const Row* const> queue, const Doubts& doubts, std::vector<bool>& is_near);

  // machine_check.cpp
  void check_machine(const std::string& id, std::vector<Work>& work);
  void check_places(const Machine& machine, const std::vector<Work>& work);
  void check_queue(const MachineState& machine, const std::vector<Work>& work);
  void check_time(Batch batch, const Machine& machine);
  /// The parts of `period` in which the row's machine is open and the row does not pause.
  std::vector<Period> working_in(const Row& row, Period period);
  Time working_time(const Row& row, Period period);

  // resource_check.cpp
  void note_stalled(const Progress& progress);
  void note_holds(Batch batch, const Machine& machine);
  void note_hold(const Work& work, const Hold& hold);
  void check_needs(const Work& work, const Machine& machine);
  void check_pauses(const Row& row);
  void check_resource(const ResourceState& resource, Uses& uses);
  void check_room(const std::vector<Use>& uses, const std::vector<Headcount>& room, const std::string& otherwise);

  void fault(const std::string& order, const std::string& operation, std::string_view what);
  void require(bool holds, const Row& row, std::string_view otherwise) {
    if (!holds) fault(row.order, row.operation, otherwise);
  }

  const Plant& plant_;
  const Schedule& schedule_;
  std::set<std::string>* culprits_;
  WorkingHours hours_;
  std::unordered_map<std::string_view, OrderRows> orders_;
  std::unordered_map<std::string_view, std::vector<Work>> machines_;
  std::unordered_map<std::string_view, WallCalendar> calendars_;    ///< By machine.
  std::unordered_map<std::string_view, WallCalendar> fully_there_;  ///< By resource.
  std::map<std::string_view, int> stalled_;  ///< By machine: running work that has no row, and so no end.
  std::unordered_map<std::string_view, Uses> uses_;
  std::unordered_set<const Row*> setups_passed_;  ///< Earlier, and `machines_` may lack the rows before them.
  std::vector<std::string> faults_;
};

}  // namespace batsched
