#pragma once

#include <asio/io_context.hpp>

#include <atomic>
#include <chrono>
#include <functional>

#include "daemon/http/message.h"

namespace batsched::http {

using Clock = std::chrono::steady_clock;
class Connection;

/// A request whose head has come, and the way back to its client. A handler keeps it for as long as the answer takes,
/// and so needs no thread to wait.
class Exchange : public std::enable_shared_from_this<Exchange> {
 public:
  Exchange(Request head, std::weak_ptr<Connection> connection, asio::io_context& io)
      : request(std::move(head)), connection_(std::move(connection)), io_(io) {}

  /// From any thread. Only the first answer counts.
  void answer(Response response);
  bool is_answered() const { return answered_; }
  /// Runs a step of its handling, and answers with what that throws.
  void attempt(const std::function<void()>& step);

  // Only on the server's thread. Neither goes on once it is answered, or its client has gone.
  /// A body that nobody asks for is never kept.
  void read_body(std::size_t most, std::function<void(std::string body)> then);
  /// In place of any earlier call.
  void at(Clock::time_point time, std::function<void()> then);

  const Request request;

 private:
  std::weak_ptr<Connection> connection_;
  asio::io_context& io_;
  std::atomic<bool> answered_ = false;
};

using ExchangePtr = std::shared_ptr<Exchange>;
using Handler = std::function<void(const ExchangePtr&)>;

}  // namespace batsched::http
