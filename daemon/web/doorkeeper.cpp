#include "daemon/web/doorkeeper.h"

#include <fmt/format.h>

#include <bit>

#include "daemon/observation/log.h"
#include "daemon/web/refusal.h"

namespace batsched {
namespace {

constexpr auto kPausePerFailure = std::chrono::milliseconds(250);
constexpr auto kLongestPause = std::chrono::milliseconds(1000);
constexpr auto kFailuresCountFor = std::chrono::minutes(10);
constexpr std::size_t kMostCallers = 10'000;
constexpr int kMostPausing = 8;

}  // namespace

void Doorkeeper::set_tokens(const Tokens& tokens) {
  const std::lock_guard lock(mutex_);
  tokens_ = tokens;
}

bool Doorkeeper::is_open() const {
  const std::lock_guard lock(mutex_);
  return tokens_.any();
}

void Doorkeeper::stop() {
  const std::lock_guard lock(mutex_);
  stopping_ = true;
  stopped_.notify_all();
}

const char* Doorkeeper::admit(const std::string& address, std::string_view token) {
  if (token.empty()) throw Refusal(401, "send the header Authorization: Bearer TOKEN");
  std::unique_lock lock(mutex_);
  const char* role = caller_at(address).known ? tokens_.role_of(token) : nullptr;
  if (role != nullptr) return role;
  const Clock::time_point patience = Clock::now() + 2 * kLongestPause;
  for (Clock::time_point until; (until = caller_at(address).shut_until) > Clock::now();) {
    if (until > patience || !pause(lock, until)) throw Refusal(429, "too many wrong tokens; try again in a moment");
  }
  Caller& caller = caller_at(address);
  role = tokens_.role_of(token);
  if (role != nullptr) {
    caller.known = true;
    return role;
  }
  caller.shut_until = Clock::now() + std::min(kLongestPause, ++caller.failures * kPausePerFailure);
  if (std::has_single_bit(static_cast<unsigned>(caller.failures)))
    log_warning(fmt::format("wrong tokens from {}: {} so far", address, caller.failures));
  pause(lock, caller.shut_until);
  throw Refusal(401, "the token is wrong");
}

Doorkeeper::Caller& Doorkeeper::caller_at(const std::string& address) {
  const Clock::time_point now = Clock::now();
  const auto is_forgotten = [&](const auto& entry) { return now - entry.second.seen > kFailuresCountFor; };
  const auto has_room = [&] { return callers_.size() < kMostCallers || callers_.contains(address); };
  if (!has_room()) std::erase_if(callers_, is_forgotten);
  // Those for whom there is no room share one door.
  auto& entry = *callers_.try_emplace(has_room() ? address : "").first;
  if (is_forgotten(entry)) entry.second.failures = 0;
  entry.second.seen = now;
  return entry.second;
}

bool Doorkeeper::pause(std::unique_lock<std::mutex>& lock, Clock::time_point until) {
  if (pausing_ >= kMostPausing) return false;
  ++pausing_;
  stopped_.wait_until(lock, until, [&] { return stopping_; });
  --pausing_;
  return !stopping_;
}

}  // namespace batsched
