#pragma once

#include <map>
#include <set>

#include "scheduler/learning/risks.h"

namespace batsched {

/// What the plan said of an order when it was new, as a quote would have.
struct Forecast {
  std::string order;
  std::uint64_t terms = 0;  ///< If they change, its end says nothing of the forecast.
  Moment made_at;
  Moment end;
  Risks risks;
  std::optional<Time> slip;  ///< Once it is finished: how much later it ended, by the clock of `risks`.
  bool operator==(const Forecast&) const = default;

  Time slip_until(const Plant& plant, Moment moment) const;
};

/// How the plan's word on new orders has held. It keeps a bounded number of forecasts, open and finished.
class ForecastHistory {
 public:
  /// By number; nothing for one that is dropped.
  using Changes = std::map<std::int64_t, std::optional<Forecast>>;

  ForecastHistory() = default;
  explicit ForecastHistory(std::map<std::int64_t, Forecast> forecasts);

  /// Of many that come at once, and so share one fate, only some are followed.
  void note_arrival(const std::string& order);
  /// Makes the forecasts of up to `most` orders that have arrived by then. The schedule must be that of the plant.
  void forecast(const Plant& plant, const TimeEstimates& estimates, const Schedule& schedule, Moment arrived_by,
                int most);
  /// For an order that has changed.
  void follow(const Plant& plant, const OrderState& order);

  /// The oldest first.
  const std::map<std::int64_t, Forecast>& forecasts() const { return forecasts_; }
  Changes take_changes() { return std::exchange(changes_, {}); }

 private:
  void drop(std::int64_t number);
  /// False if too many are open.
  bool make_room(const Plant& plant);

  std::map<std::int64_t, Forecast> forecasts_;
  std::map<std::string, std::int64_t> numbers_;               ///< By order.
  std::set<std::pair<std::uint64_t, std::string>> arrivals_;  ///< In a sequence that has nothing to do with the plan's.
  Changes changes_;
};

}  // namespace batsched
