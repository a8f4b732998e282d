#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <mutex>
#include <optional>

#include "daemon/formats/json.h"

namespace batsched {

/// The events that the message with this ticket came to.
struct Receipt {
  std::int64_t ticket = 0;
  std::int64_t first_seq = 0;
  std::int64_t count = 0;
};

/// Brings results from the loop to the requests that wait for them. A ticket travels with its message through the
/// inbox.
class PendingReplies {
 public:
  using OnResults = std::function<void(const Json&)>;

  // From any thread.
  /// `on_results` is called on the loop, unless they take far longer than any request waits.
  std::int64_t open(OnResults on_results);
  void cancel(std::int64_t ticket);

  // For the loop, and only for what is committed.
  void expect(const Receipt& receipt);
  /// A later result of an event replaces the earlier one. Null says that it is still being worked out.
  void note(std::int64_t seq, const Json& result);
  void hand_out();

 private:
  struct Reply {
    OnResults on_results;
    std::chrono::steady_clock::time_point opened;
    std::optional<std::int64_t> first_seq;
    std::vector<Json> results;
  };

  std::mutex mutex_;
  std::map<std::int64_t, Reply> replies_;
  /// From the clock, so that a ticket which a crash has left in the inbox is nobody's.
  std::int64_t last_ticket_ = std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
};

}  // namespace batsched
