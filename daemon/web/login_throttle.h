#pragma once

#include <chrono>
#include <map>
#include <set>

#include "daemon/web/tokens.h"

namespace batsched {

/// Tells who a token's bearer is, and slows guessing. For one thread.
///
/// A wrong token shuts the door to its address for a pause, which grows to a second. Until that ends, no token from
/// there is looked at, so asking in parallel or hanging up early gains nothing. The exception is a token that the
/// address has shown before: one tablet with an old token must not lock out the others behind the same proxy. That
/// holds for each role apart, or an operator could guess the planner's token at full speed.
class LoginThrottle {
 public:
  using Clock = std::chrono::steady_clock;
  struct Verdict {
    const char* role = nullptr;
    bool is_wrong = false;  ///< With neither, the token was not looked at.
    Clock::time_point shut_until;
  };

  void set_tokens(const Tokens& tokens);
  bool is_open() const { return tokens_.any(); }
  Verdict admit(const std::string& address, std::string_view token, Clock::time_point now);

 private:
  struct Caller {
    int failures = 0;
    std::set<std::string_view> roles;  ///< Whose tokens it has shown.
    Clock::time_point shut_until;
    Clock::time_point seen;
  };

  Caller& caller_at(const std::string& address, Clock::time_point now);

  Tokens tokens_;
  std::map<std::string, Caller> callers_;
};

}  // namespace batsched
