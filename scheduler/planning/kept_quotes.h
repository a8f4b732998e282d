#pragma once

#include <memory>
#include <vector>

#include "scheduler/planning/positions.h"

namespace batsched {

/// The plan behind a quote. The order gets it when it is sent, and so does the same question when it is asked again.
struct KeptQuote {
  Order order;  ///< As the plant would have it.
  KeyedPlan plan;
  Moment given_at;
  Moment end;
  std::int64_t news = 0;       ///< The Planner's count of news, and
  std::int64_t upheavals = 0;  ///< of upheavals, when it was asked.
};

/// Equal but for the id and the user's data, which no plan depends on.
bool are_alike(const Order& a, const Order& b);

class KeptQuotes {
 public:
  void add(std::shared_ptr<const KeptQuote> quote);
  /// The quote for an order like this, or for this very order with another due date; null if there is none.
  std::shared_ptr<const KeptQuote> find(const Order& order) const;
  void keep_only_those_like(const Order& order);
  void clear() { quotes_.clear(); }

 private:
  std::vector<std::shared_ptr<const KeptQuote>> quotes_;  ///< The newest first.
};

}  // namespace batsched
