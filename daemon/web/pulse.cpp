#include "daemon/web/pulse.h"

#include <asio/post.hpp>

namespace batsched {

Pulse::Pulse(Routes& routes, asio::io_context& io, const Observatory& observatory, const Doorkeeper& door)
    : io_(io), observatory_(observatory), door_(door), timer_(io) {
  routes["/board/pulse"].handler = std::bind_front(&Pulse::take, this);
}

http::Response Pulse::present() const {
  Json pulse = observatory_.look().health();
  pulse["acting"] = door_.is_open();
  return http::Response::of(json_text(pulse));
}

void Pulse::take(const http::ExchangePtr& exchange) {
  constexpr auto kLongestWait = std::chrono::seconds(2);
  if (exchange->request.parameter("after") !=
      std::to_string(getpid()) + '-' + std::to_string(observatory_.look().version))
    return exchange->answer(present());
  std::erase_if(waiting_, [](const auto& other) { return other.expired(); });
  waiting_.push_back(exchange);
  exchange->at(http::Clock::now() + kLongestWait, [this, exchange] { exchange->answer(present()); });
}

void Pulse::notify() {
  // Screens that all woke at once would compete with the dispatch lists, which are being sent just now.
  static constexpr auto kListsGoFirst = std::chrono::milliseconds(10);
  if (is_due_.exchange(true)) return;
  asio::post(io_, [this] {
    timer_.expires_after(kListsGoFirst);
    timer_.async_wait([this](const asio::error_code& /*error*/) {
      is_due_ = false;
      const http::Response response = present();
      for (const auto& waiting : std::exchange(waiting_, {})) {
        if (const http::ExchangePtr exchange = waiting.lock()) exchange->answer(response);
      }
    });
  });
}

}  // namespace batsched
