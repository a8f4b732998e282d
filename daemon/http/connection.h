#pragma once

#include <asio/steady_timer.hpp>

#include "daemon/http/exchange.h"
#include "daemon/http/request_reader.h"
#include "daemon/http/transport.h"

namespace batsched::http {

class Server;

/// One client's requests, in turn. All calls are on the server's thread.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  enum class State {
    kHead,      ///< Idle too.
    kHandling,  ///< The client waits for us, and not we for it.
    kBody,
    kSending,
    kDraining,  ///< A client that is cut off while it sends may never see the answer, so the rest is read and dropped.
    kClosed,
  };

  Connection(Server& server, Transport transport, std::string address);

  /// Reads or writes what it can, and waits for the socket to do more.
  void go_on();
  void close();
  void close_if_late(Clock::time_point now);

  State state() const { return state_; }
  /// It has been answered, and stays for another request.
  bool is_kept() const { return is_kept_; }
  Clock::time_point since() const { return since_; }
  std::size_t body_received() const { return state_ == State::kBody ? reader_->body.size() : 0; }
  const std::string* body_in_sending() const { return out_body_.get(); }

  // For its Exchange.
  void send(const Exchange* exchange, Response response);
  void read_body(std::size_t most, std::function<void(std::string)> then);
  void at(Clock::time_point time, std::function<void()> then);

 private:
  void enter(State state);
  /// Each is false if it has to wait for the socket.
  bool read_some();
  bool write_some();
  void take(std::string_view& bytes);
  void hand_over_body();
  void end_answer();

  Server& server_;
  Transport transport_;
  std::string address_;
  asio::steady_timer timer_;
  State state_ = State::kHead;
  Clock::time_point since_ = Clock::now();
  std::size_t bytes_ = 0;  ///< In this state.
  bool awaits_socket_ = false;
  bool is_kept_ = false;  ///< From its last request for the next.

  std::unique_ptr<RequestReader> reader_;
  std::string unread_;
  ExchangePtr exchange_;
  std::function<void(std::string)> on_body_;

  std::string out_head_;
  std::shared_ptr<const std::string> out_body_;
};

}  // namespace batsched::http
