#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>

#include "daemon/web/tokens.h"

namespace batsched {

/// Tells who a token's bearer is, and slows guessing. Any thread may call.
///
/// A wrong token shuts the door to its address for a pause, which grows to a second. Until that ends, no token from
/// there is looked at, so asking in parallel or hanging up early gains nothing. The exception is an address that has
/// shown a right token: one tablet with an old token must not lock out the others behind the same proxy.
class Doorkeeper {
 public:
  void set_tokens(const Tokens& tokens);
  bool is_open() const;
  /// Gives the role, or throws a Refusal with 401 or 429.
  const char* admit(const std::string& address, std::string_view token);
  /// Ends all pauses, for good.
  void stop();

 private:
  using Clock = std::chrono::steady_clock;
  struct Caller {
    int failures = 0;
    bool known = false;
    Clock::time_point shut_until;
    Clock::time_point seen;
  };

  Caller& caller_at(const std::string& address);
  /// False, at once, if that would tie up too many of the server's threads.
  bool pause(std::unique_lock<std::mutex>& lock, Clock::time_point until);

  mutable std::mutex mutex_;
  std::condition_variable stopped_;
  bool stopping_ = false;
  Tokens tokens_;
  std::map<std::string, Caller> callers_;
  int pausing_ = 0;
};

}  // namespace batsched
