#include "daemon/service/reply_desk.h"

#include <algorithm>

namespace batsched {

std::int64_t ReplyDesk::open() {
  const std::lock_guard lock(mutex_);
  replies_[++last_ticket_];
  return last_ticket_;
}

std::optional<Json> ReplyDesk::await(std::int64_t ticket, std::chrono::seconds patience) {
  std::unique_lock lock(mutex_);
  ready_.wait_for(lock, patience, [&] { return stopping_ || replies_.at(ticket).whole; });
  Reply reply = std::move(replies_.extract(ticket).mapped());
  if (!reply.whole) return std::nullopt;
  return std::make_optional<Json>(std::move(reply.results));
}

void ReplyDesk::expect(const Receipt& receipt) {
  const std::lock_guard lock(mutex_);
  if (const auto found = replies_.find(receipt.ticket); found != replies_.end())
    found->second = {receipt.first_seq, std::vector<Json>(receipt.count)};
}

void ReplyDesk::note(std::int64_t seq, const Json& result) {
  const std::lock_guard lock(mutex_);
  for (auto& [ticket, reply] : replies_) {
    const std::int64_t index = reply.first_seq ? seq - *reply.first_seq : -1;
    if (!reply.whole && index >= 0 && index < std::ssize(reply.results)) reply.results[index] = result;
  }
}

void ReplyDesk::hand_out() {
  const std::lock_guard lock(mutex_);
  for (auto& [ticket, reply] : replies_)
    reply.whole = reply.first_seq && std::ranges::none_of(reply.results, &Json::is_null);
  ready_.notify_all();
}

void ReplyDesk::stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  ready_.notify_all();
}

}  // namespace batsched
