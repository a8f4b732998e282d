#include "daemon/mqtt/link.h"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/mqtt/session.h"
#include "daemon/runtime/wall_clock.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

constexpr milliseconds kFirstBackoff{100};
constexpr milliseconds kLongestBackoff{5000};
constexpr milliseconds kStableAfter{30'000};
constexpr milliseconds kTimeToFlush{1500};
constexpr milliseconds kAskAgainAfter{30'000};
constexpr std::chrono::hours kLostSessionShown{24};
constexpr std::size_t kMostStrayTopics = 1000;

}  // namespace

Link::Link(LinkOptions options) : options_(std::move(options)), subscriptions_(options_.earlier_filters) {
  if (options_.persistent) {
    options_.on_message = [this, hand_on = options_.on_message](const std::string& topic, const std::string& payload,
                                                                bool retained) {
      hand_on(topic, payload, retained);
      note_topic(topic);
    };
  }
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

void Link::note_topic(const std::string& topic) {
  const std::lock_guard lock(mutex_);
  if (any_matches(filters_, topic) || stray_topics_.size() >= kMostStrayTopics || !stray_topics_.insert(topic).second)
    return;
  new_strays_.push_back(topic);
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
      const bool had_session = session_->connect(will, [this] { return should_give_up(); });
      if (std::exchange(options_.expects_session, options_.persistent) && !had_session) {
        session_lost_at_ = steady_clock::now();
        session_lost_text_ = utc_text(wall_clock());
      }
      connected = true;
      serve();
      if (will) session_->publish(*will);
    } catch (const BrokerTrouble& error) {
      trouble = error.what();
    }
    session_->close();
    const std::size_t in_doubt = connected ? session_->size_in_doubt() : 0;
    connected ? take_back(in_doubt, steady_clock::now() - began < kStableAfter) : size_limit_.forget();

    if (!connected || steady_clock::now() - began > kStableAfter) short_lives = 0;
    if (connected && ++short_lives == 1) backoff = kFirstBackoff;
    if (trouble.empty() && in_doubt > SizeLimit::kSmallest)
      trouble =
          fmt::format("the connection was lost during a message of {} bytes, which may be too large for it", in_doubt);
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

/// Paho would send a message that is too large again at each connect, and never get further.
void Link::take_back(std::size_t in_doubt, bool at_once) {
  size_limit_.note_loss(in_doubt, at_once);
  if (in_doubt <= SizeLimit::kSmallest) return;
  std::vector<Message> messages = session_->take_back();
  const std::lock_guard lock(mutex_);
  outbox_.put_back(std::move(messages));
}

/// Returns when it is told to stop, and throws when the connection fails.
void Link::serve() {
  follow_subscriptions(true);
  options_.on_state("");
  for (auto next_check = steady_clock::now() + kAskAgainAfter;;) {
    std::unique_lock lock(mutex_);
    wake_.wait_until(lock, next_check, [&] {
      return lost_ || give_up_at_ || filters_changed_ || !new_strays_.empty() || !outbox_.empty();
    });
    if (lost_) throw BrokerTrouble("");
    if (give_up_at_ && (outbox_.empty() || steady_clock::now() > *give_up_at_)) return;
    const bool reconfigured = filters_changed_;
    const std::vector<std::string> strays = std::exchange(new_strays_, {});
    std::optional<Message> message = outbox_.pop();
    lock.unlock();
    if (reconfigured) size_limit_.forget();
    if (message) send(std::move(*message));
    if (reconfigured || steady_clock::now() >= next_check) {
      follow_subscriptions(false);
      next_check = steady_clock::now() + kAskAgainAfter;
    }
    for (const std::string& topic : strays) subscriptions_.drop_filters_of(*session_, topic);
  }
}

void Link::send(Message message) {
  if (message.payload.size() <= size_limit_.most()) return session_->publish(std::move(message));
  // What is retained comes again in a smaller form.
  if (message.retained) return;
  dropped_topic_ = message.topic;
  report_warnings();
}

void Link::follow_subscriptions(bool all_anew) {
  std::unique_lock lock(mutex_);
  const std::vector<std::string> wanted = filters_;
  if (std::exchange(filters_changed_, false)) stray_topics_.clear();
  lock.unlock();
  subscriptions_.follow(*session_, wanted, all_anew);
  if (options_.on_subscribed) options_.on_subscribed(wanted);
  report_warnings();
}

void Link::report_warnings() {
  LinkWarnings now;
  for (const std::string& filter : subscriptions_.refused())
    now.texts.push_back(fmt::format("it refused the subscription to {}; see its access rules", filter));
  now.deaf = !now.texts.empty();
  for (const std::string& filter : options_.persistent ? subscriptions_.downgraded() : std::vector<std::string>())
    now.texts.push_back(fmt::format("it granted only QoS 0 for {}, so messages there can be lost", filter));
  if (session_lost_at_ && steady_clock::now() - *session_lost_at_ < kLostSessionShown) {
    now.texts.push_back(
        fmt::format("at {} it had forgotten our session, and with it any events that came while we were away; "
                    "send them again, and turn on its persistence",
                    session_lost_text_));
  }
  if (size_limit_.refused() == 0) dropped_topic_.clear();
  if (size_limit_.refused() > 0) {
    now.texts.push_back(
        fmt::format("a packet of {} bytes was too large for it, so lists above {} bytes are cut short; "
                    "raise its max_packet_size",
                    size_limit_.refused(), size_limit_.most()));
  }
  if (!dropped_topic_.empty())
    now.texts.push_back(fmt::format("a message to {} was too large for it, and is dropped", dropped_topic_));
  if (std::exchange(reported_, now) != now && options_.on_warnings) options_.on_warnings(now);
}

}  // namespace batsched
