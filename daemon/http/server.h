#pragma once

#include <optional>
#include <set>
#include <thread>

#include "daemon/http/connection.h"

// An HTTP/1.1 server on one thread, with limits that no client can get round; see limits.h.
//
// No connection has a thread or a buffer of its own while it waits. A new one that finds the server full takes the
// place of the one that has kept us waiting longest, so idle and slow clients only ever push out each other.
namespace batsched::http {

class Server {
 public:
  /// The handler runs on the server's thread, and must not block it.
  Server(Handler handler, Headers usual_headers);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  ~Server() { stop(); }

  /// Gives the port, or nothing if the address cannot be had. Call it until it succeeds.
  std::optional<int> listen(const std::string& host, int port, int niceness);
  /// For the connections to come. From any thread.
  void set_certificate(std::shared_ptr<ssl_ctx_st> certificate);
  /// Sends the answers that are ready, as far as that needs no waiting, and hangs up.
  void stop();
  asio::io_context& io() { return io_; }

 private:
  friend class Connection;

  void accept();
  void admit(asio::ip::tcp::socket socket);
  bool drop_longest_waiting();
  void sweep();

  void handle(const ExchangePtr& exchange);
  const Headers& usual_headers() const { return usual_headers_; }
  void forget(const std::shared_ptr<Connection>& connection) { connections_.erase(connection); }
  /// Throws a Refusal.
  void check_room_for_bodies() const;
  void make_room_for_answers();

  asio::io_context io_{1};
  asio::ip::tcp::acceptor acceptor_{io_};
  asio::steady_timer sweep_timer_{io_};
  Handler handler_;
  Headers usual_headers_;
  std::shared_ptr<ssl_ctx_st> certificate_;
  std::set<std::shared_ptr<Connection>> connections_;
  bool accepting_ = false;
  std::thread thread_;
};

}  // namespace batsched::http
