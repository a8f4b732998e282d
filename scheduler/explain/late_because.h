#pragma once

#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "scheduler/model/calendar.h"
#include "scheduler/model/schedule.h"
#include "scheduler/model/working_hours.h"

// Says in a planner's words why an order is late.
//
// It follows the order's critical path back from its end. At each row, the time from when it could have started to its
// end, less its own work, is lost. The largest loss is then blamed on what filled that time: a queue, a closed or
// broken machine, or a person or tool that was busy.
namespace batsched {

class LatenessAnalysis {
 public:
  LatenessAnalysis(const Plant& plant, const Schedule& schedule);

  std::string explain(const OrderState& order, Time tardiness);

 private:
  /// All but its rows are filled in at the first look, as are the Holders.
  struct Station {
    std::vector<const Row*> rows;
    std::vector<Time> busy_before;  ///< By row: the open time that the earlier ones take.
    WallCalendar down;
    WallCalendar unavailable;
  };
  /// The other work on a machine within a window.
  struct Queue {
    Time busy = 0;  ///< Open time, setups included.
    std::span<const Row* const> rows;
  };
  /// The rows that hold a resource.
  struct Holders {
    std::vector<std::pair<Period, const Row*>> holds;  ///< By their ends.
    std::optional<WallCalendar> there;                 ///< Of the resource's last unit.
  };
  /// The time from when a row could have started to its end, less its own work.
  struct Loss {
    const Row* row = nullptr;
    Moment ready;
    Time lost = 0;
  };

  const Station& station_of(const Row& row);
  const Row* critical_predecessor(const OrderState& order, const Row& row, Moment& ready) const;
  Time work_of(const OrderState& order, const Row& row, Moment ready);
  std::string explain_loss(const Loss& loss);
  std::string explain_holds(const Loss& loss);
  Queue queue_before(const Row& row, Moment ready);
  Moment free_of(const std::string& awaited) const;
  std::string explain_start(const OrderState& order, Moment ready, Time tardiness) const;

  const Plant& plant_;
  const Schedule& schedule_;
  std::unordered_map<std::string_view, std::vector<const Row*>> by_order_;
  std::unordered_map<std::string_view, Station> stations_;
  std::unordered_map<std::string_view, Holders> holders_;
  WorkingHours hours_;
};

}  // namespace batsched
