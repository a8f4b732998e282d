#include "daemon/mqtt/link.h"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/mqtt/session.h"

namespace batsched {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

constexpr milliseconds kFirstBackoff{100};
constexpr milliseconds kLongestBackoff{5000};
constexpr milliseconds kStableAfter{30'000};
constexpr milliseconds kTimeToFlush{1500};

}  // namespace

Link::Link(LinkOptions options) : options_(std::move(options)) {
  session_ = std::make_unique<Session>(options_, [this] {
    const std::lock_guard lock(mutex_);
    lost_ = true;
    wake_.notify_all();
  });
}

Link::~Link() {
  {
    const std::lock_guard lock(mutex_);
    give_up_at_ = steady_clock::now() + kTimeToFlush;
    wake_.notify_all();
  }
  if (thread_.joinable()) thread_.join();
}

void Link::start() {
  thread_ = std::thread([this] { run(); });
}

void Link::subscribe(std::vector<std::string> filters) {
  const std::lock_guard lock(mutex_);
  filters_ = std::move(filters);
  filters_changed_ = true;
  wake_.notify_all();
}

void Link::publish(Message message) {
  const std::lock_guard lock(mutex_);
  outbox_.push(std::move(message));
  wake_.notify_all();
}

bool Link::should_give_up() {
  const std::lock_guard lock(mutex_);
  return lost_ || (give_up_at_ && steady_clock::now() > *give_up_at_);
}

void Link::run() {
  milliseconds backoff = kFirstBackoff;
  int short_lives = 0;
  for (;;) {
    const auto began = steady_clock::now();
    const std::optional<Message> will = options_.will ? std::optional(options_.will()) : std::nullopt;
    bool connected = false;
    std::string trouble;
    try {
      session_->connect(will, [this] { return should_give_up(); });
      connected = true;
      serve();
      if (will) session_->publish(*will);
    } catch (const BrokerTrouble& error) {
      trouble = error.what();
    }
    session_->close();

    if (!connected || steady_clock::now() - began > kStableAfter) short_lives = 0;
    if (connected && ++short_lives == 1) backoff = kFirstBackoff;
    // The broker gives no reason when it hands a session to a newcomer.
    if (trouble.empty()) {
      trouble = fmt::format("{} the client id '{}'",
                            short_lives > 1
                                ? "it keeps dropping the connection: another client seems to use"
                                : "the connection was lost: the broker or the network is down, or another client took",
                            options_.client_id);
    }
    std::unique_lock lock(mutex_);
    if (give_up_at_) return;
    lock.unlock();
    options_.on_state(trouble);
    lock.lock();
    if (wake_.wait_for(lock, backoff, [&] { return give_up_at_.has_value(); })) return;
    lost_ = false;
    backoff = std::min(2 * backoff, kLongestBackoff);
  }
}

/// Returns when it is told to stop, and throws when the connection fails.
void Link::serve() {
  follow_subscriptions(true);
  options_.on_state("");
  for (;;) {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [&] { return lost_ || give_up_at_ || filters_changed_ || !outbox_.empty(); });
    if (lost_) throw BrokerTrouble("");
    if (give_up_at_ && (outbox_.empty() || steady_clock::now() > *give_up_at_)) return;
    const bool resubscribe = filters_changed_;
    std::optional<Message> message = outbox_.pop();
    lock.unlock();
    if (resubscribe) follow_subscriptions(false);
    if (message) session_->publish(std::move(*message));
  }
}

void Link::follow_subscriptions(bool all_anew) {
  std::unique_lock lock(mutex_);
  const std::vector<std::string> wanted = filters_;
  filters_changed_ = false;
  lock.unlock();
  const auto holds = [](const auto& list, const std::string& filter) {
    return std::find(list.begin(), list.end(), filter) != list.end();
  };
  for (const std::string& filter : wanted) {
    if (all_anew || !holds(subscribed_, filter)) session_->subscribe(filter);
  }
  for (const std::string& filter : subscribed_) {
    if (!holds(wanted, filter)) session_->unsubscribe(filter);
  }
  subscribed_ = wanted;
}

}  // namespace batsched
