#include "daemon/http/exchange.h"

#include <asio/post.hpp>

#include "daemon/http/connection.h"

namespace batsched::http {

void Exchange::answer(Response response) {
  if (answered_.exchange(true)) return;
  asio::post(io_, [self = shared_from_this(), response = std::move(response)]() mutable {
    if (const auto connection = self->connection_.lock()) connection->send(self.get(), std::move(response));
  });
}

void Exchange::attempt(const std::function<void()>& step) {
  try {
    step();
  } catch (const Refusal& refusal) {
    answer(Response::of(refusal));
  } catch (const std::exception& error) {
    answer(Response::of(Refusal(500, error.what())));
  }
}

void Exchange::read_body(std::size_t most, std::function<void(std::string)> then) {
  if (const auto connection = connection_.lock(); connection && !answered_)
    connection->read_body(most, std::move(then));
}

void Exchange::at(Clock::time_point time, std::function<void()> then) {
  if (const auto connection = connection_.lock(); connection && !answered_) connection->at(time, std::move(then));
}

}  // namespace batsched::http
