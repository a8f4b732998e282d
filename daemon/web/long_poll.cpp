#include "daemon/web/long_poll.h"

#include <asio/post.hpp>

namespace batsched {
namespace {

std::string version_of(const ObservationStore& observations) {
  return std::to_string(getpid()) + '-' + std::to_string(observations.look().version);
}

}  // namespace

LongPoll::LongPoll(Routes& routes, asio::io_context& io, const ObservationStore& observations,
                   const LoginThrottle& door)
    : io_(io), observations_(observations), door_(door), timer_(io) {
  routes["/board/pulse"].handler = std::bind_front(&LongPoll::take, this);
}

http::Response LongPoll::present() const {
  Json long_poll = observations_.look().health();
  long_poll["acting"] = door_.is_open();
  return http::Response::of(json_text(long_poll));
}

void LongPoll::take(const http::ExchangePtr& exchange) {
  constexpr auto kLongestWait = std::chrono::seconds(2);
  if (exchange->request.parameter("after") != version_of(observations_)) return exchange->answer(present());
  std::erase_if(waiting_, [](const auto& other) { return other.expired(); });
  waiting_.push_back(exchange);
  exchange->at(http::Clock::now() + kLongestWait, [this, exchange] { exchange->answer(present()); });
}

void LongPoll::notify() {
  // Screens that all woke at once would compete with the dispatch lists, which are being sent just now.
  static constexpr auto kListsGoFirst = std::chrono::milliseconds(10);
  if (is_due_.exchange(true)) return;
  asio::post(io_, [this] {
    timer_.expires_after(kListsGoFirst);
    timer_.async_wait([this](const asio::error_code& /*error*/) {
      is_due_ = false;
      const std::string version = version_of(observations_);
      const http::Response response = present();
      for (const auto& waiting : std::exchange(waiting_, {})) {
        const http::ExchangePtr exchange = waiting.lock();
        // One that came during the pause has the news already.
        if (exchange && exchange->request.parameter("after") == version) {
          waiting_.push_back(waiting);
        } else if (exchange) {
          exchange->answer(response);
        }
      }
    });
  });
}

}  // namespace batsched
