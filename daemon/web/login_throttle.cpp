#include "daemon/web/login_throttle.h"

#include <fmt/format.h>

#include <bit>
#include <utility>

#include "daemon/observation/log.h"

namespace batsched {
namespace {

constexpr auto kPausePerFailure = std::chrono::milliseconds(250);
constexpr auto kLongestPause = std::chrono::milliseconds(1000);
constexpr auto kFailuresCountFor = std::chrono::minutes(10);
constexpr std::size_t kMostCallers = 10'000;

}  // namespace

void LoginThrottle::set_tokens(const Tokens& tokens) {
  if (std::exchange(tokens_, tokens) == tokens) return;
  for (auto& [address, caller] : callers_) caller.roles.clear();
}

LoginThrottle::Verdict LoginThrottle::admit(const std::string& address, std::string_view token, Clock::time_point now) {
  Caller& caller = caller_at(address, now);
  const char* role = tokens_.role_of(token);
  if (now < caller.shut_until && (role == nullptr || !caller.roles.contains(role)))
    return {.shut_until = caller.shut_until};
  if (role != nullptr) {
    caller.roles.insert(role);
    return {role};
  }
  caller.shut_until = now + std::min(kLongestPause, ++caller.failures * kPausePerFailure);
  if (std::has_single_bit(static_cast<unsigned>(caller.failures)))
    log_warning(fmt::format("wrong tokens from {}: {} so far", address, caller.failures));
  return {.is_wrong = true, .shut_until = caller.shut_until};
}

LoginThrottle::Caller& LoginThrottle::caller_at(const std::string& address, Clock::time_point now) {
  const auto is_forgotten = [&](const auto& entry) { return now - entry.second.seen > kFailuresCountFor; };
  const auto has_room = [&] { return callers_.size() < kMostCallers || callers_.contains(address); };
  if (!has_room()) std::erase_if(callers_, is_forgotten);
  // Those for whom there is no room share one door.
  auto& entry = *callers_.try_emplace(has_room() ? address : "").first;
  if (is_forgotten(entry)) entry.second.failures = 0;
  entry.second.seen = now;
  return entry.second;
}

}  // namespace batsched
