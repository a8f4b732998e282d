#include "daemon/service/pending_replies.h"

#include <algorithm>

namespace batsched {

std::int64_t PendingReplies::open(OnResults on_results) {
  constexpr auto kKeptFor = std::chrono::minutes(2);
  const auto now = std::chrono::steady_clock::now();
  const std::lock_guard lock(mutex_);
  while (!replies_.empty() && now - replies_.begin()->second.opened > kKeptFor) replies_.erase(replies_.begin());
  replies_[++last_ticket_] = {std::move(on_results), now};
  return last_ticket_;
}

void PendingReplies::cancel(std::int64_t ticket) {
  const std::lock_guard lock(mutex_);
  replies_.erase(ticket);
}

void PendingReplies::expect(const Receipt& receipt) {
  const std::lock_guard lock(mutex_);
  const auto found = replies_.find(receipt.ticket);
  if (found == replies_.end()) return;
  found->second.first_seq = receipt.first_seq;
  found->second.results.assign(receipt.count, Json());
}

void PendingReplies::note(std::int64_t seq, const Json& result) {
  const std::lock_guard lock(mutex_);
  for (auto& [ticket, reply] : replies_) {
    const std::int64_t index = reply.first_seq ? seq - *reply.first_seq : -1;
    if (index >= 0 && index < std::ssize(reply.results)) reply.results[index] = result;
  }
}

void PendingReplies::hand_out() {
  const std::lock_guard lock(mutex_);
  for (auto entry = replies_.begin(); entry != replies_.end();) {
    Reply& reply = entry->second;
    const bool is_whole = reply.first_seq && std::ranges::none_of(reply.results, &Json::is_null);
    if (is_whole) reply.on_results(std::move(reply.results));
    entry = is_whole ? replies_.erase(entry) : std::next(entry);
  }
}

}  // namespace batsched
