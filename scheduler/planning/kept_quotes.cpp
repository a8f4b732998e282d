#include "scheduler/planning/kept_quotes.h"

namespace batsched {

bool are_alike(const Order& a, const Order& b) {
  Order renamed = a;
  renamed.id = b.id;
  renamed.data = b.data;
  return renamed == b;
}

void KeptQuotes::add(std::shared_ptr<const KeptQuote> quote) {
  constexpr std::size_t kMostEntries = 100'000;
  constexpr std::size_t kMostQuotes = 100;
  std::erase_if(quotes_, [&](const auto& old) { return are_alike(old->order, quote->order); });
  const std::size_t room = std::clamp<std::size_t>(
      kMostEntries / (1 + quote->plan.entries.size() + 2 * quote->plan.crews.size()), 1, kMostQuotes);
  quotes_.insert(quotes_.begin(), std::move(quote));
  quotes_.resize(std::min(quotes_.size(), room));
}

std::shared_ptr<const KeptQuote> KeptQuotes::find(const Order& order) const {
  for (const auto& quote : quotes_) {
    if (are_alike(quote->order, order)) return quote;
  }
  // An order is often sent with the date that its quote gave.
  for (const auto& quote : quotes_) {
    if (quote->order.id != order.id) continue;
    Order redated = quote->order;
    redated.due = order.due;
    if (are_alike(redated, order)) return quote;
  }
  return nullptr;
}

void KeptQuotes::keep_only_those_like(const Order& order) {
  std::erase_if(quotes_, [&](const auto& quote) { return !are_alike(quote->order, order); });
}

}  // namespace batsched
