#pragma once

#include <chrono>
#include <condition_variable>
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
class ReplyDesk {
 public:
  // For the thread that waits.
  std::int64_t open();
  /// Nothing if the results do not come in time, or the daemon stops. Either way the ticket is spent.
  std::optional<Json> await(std::int64_t ticket, std::chrono::seconds patience);

  // For the loop, and only for what is committed.
  void expect(const Receipt& receipt);
  /// A later result of an event replaces the earlier one. Null says that it is still being worked out.
  void note(std::int64_t seq, const Json& result);
  void hand_out();
  void stop();

 private:
  struct Reply {
    std::optional<std::int64_t> first_seq;
    std::vector<Json> results;
    bool whole = false;
  };

  std::mutex mutex_;
  std::condition_variable ready_;
  std::map<std::int64_t, Reply> replies_;
  /// From the clock, so that a ticket which a crash has left in the inbox is nobody's.
  std::int64_t last_ticket_ = std::chrono::system_clock::now().time_since_epoch() / std::chrono::microseconds(1);
  bool stopping_ = false;
};

}  // namespace batsched
