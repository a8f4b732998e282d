#pragma once

#include <asio/ip/tcp.hpp>

#include <functional>
#include <memory>
#include <span>
#include <string_view>

struct ssl_ctx_st;
struct ssl_st;

namespace batsched::http {

/// A client's socket, with or without TLS, that never blocks. Asio's own TLS stream keeps about 70 KB of buffers for
/// each connection; this one has none while it is idle.
class Transport {
 public:
  /// `certificate` is null without TLS.
  Transport(asio::ip::tcp::socket socket, std::shared_ptr<ssl_ctx_st> certificate);

  /// Each gives the number of bytes. With 0, either it has `ended`, or `await` tells when to try again.
  std::size_t read(std::span<char> buffer);
  std::size_t write(std::string_view bytes);
  bool ended() const { return ended_; }
  void await(std::function<void()> ready);
  bool is_secure() const { return tls_ != nullptr; }

  /// The client sees the end, and may still send.
  void end_writing();
  void close();

 private:
  bool awaits_first_record(std::span<const char> seen);
  std::size_t after_plain(std::size_t size, const asio::error_code& error, asio::socket_base::wait_type wanted);
  std::size_t after_tls(int result);

  asio::ip::tcp::socket socket_;
  std::shared_ptr<ssl_ctx_st> certificate_;  ///< Until the first record comes.
  std::unique_ptr<ssl_st, void (*)(ssl_st*)> tls_;
  asio::socket_base::wait_type wanted_ = asio::socket_base::wait_read;
  std::size_t awaited_bytes_ = 0;
  bool ended_ = false;
};

}  // namespace batsched::http
