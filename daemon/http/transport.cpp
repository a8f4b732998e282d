#include "daemon/http/transport.h"

#include <openssl/err.h>
#include <openssl/ssl.h>

namespace batsched::http {

Transport::Transport(asio::ip::tcp::socket socket, std::shared_ptr<SSL_CTX> certificate)
    : socket_(std::move(socket)), certificate_(std::move(certificate)), tls_(nullptr, SSL_free) {
  asio::error_code error;
  socket_.set_option(asio::ip::tcp::no_delay(true), error);
  socket_.non_blocking(true, error);
  ended_ = static_cast<bool>(error);
}

std::size_t Transport::read(std::span<char> buffer) {
  asio::error_code error;
  if (ended_) return 0;
  if (!tls_) {
    const std::size_t size = socket_.receive(asio::buffer(buffer.data(), buffer.size()),
                                             certificate_ ? asio::socket_base::message_peek : 0, error);
    if (!certificate_ || error) return after_plain(size, error, asio::socket_base::wait_read);
    if (awaits_first_record(buffer.first(size))) return 0;
    tls_.reset(SSL_new(std::exchange(certificate_, nullptr).get()));
    ended_ = !tls_ || SSL_set_fd(tls_.get(), socket_.native_handle()) != 1;
    if (ended_) return 0;
    SSL_set_mode(tls_.get(), SSL_MODE_RELEASE_BUFFERS | SSL_MODE_ENABLE_PARTIAL_WRITE);
    SSL_set_accept_state(tls_.get());
  }
  ERR_clear_error();
  return after_tls(SSL_read(tls_.get(), buffer.data(), static_cast<int>(buffer.size())));
}

/// OpenSSL takes 60 KB for a handshake, so a slow client's first record stays with the kernel until it is whole.
bool Transport::awaits_first_record(std::span<const char> seen) {
  constexpr std::size_t kHeaderBytes = 5;
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(seen[at]); };
  const std::size_t needed = byte(0) != SSL3_RT_HANDSHAKE ? 1
                             : seen.size() < kHeaderBytes ? kHeaderBytes
                                                          : kHeaderBytes + (byte(3) << 8U | byte(4));
  asio::error_code ignored;
  // To be woken with no more than before means that the client has hung up.
  const bool waits = socket_.available(ignored) < needed && std::exchange(awaited_bytes_, needed) != needed;
  socket_.set_option(asio::socket_base::receive_low_watermark(waits ? static_cast<int>(needed) : 1), ignored);
  return waits;
}

std::size_t Transport::write(std::string_view bytes) {
  if (tls_ && ended_) return 0;
  if (tls_) {
    ERR_clear_error();
    return after_tls(SSL_write(tls_.get(), bytes.data(), static_cast<int>(bytes.size())));
  }
  asio::error_code error;
  const std::size_t size = socket_.write_some(asio::buffer(bytes), error);
  return after_plain(size, error, asio::socket_base::wait_write);
}

std::size_t Transport::after_plain(std::size_t size, const asio::error_code& error,
                                   asio::socket_base::wait_type wanted) {
  wanted_ = wanted;
  ended_ = error && error != asio::error::would_block && error != asio::error::interrupted;
  return size;
}

std::size_t Transport::after_tls(int result) {
  if (result > 0) return result;
  const int cause = SSL_get_error(tls_.get(), result);
  wanted_ = cause == SSL_ERROR_WANT_WRITE ? asio::socket_base::wait_write : asio::socket_base::wait_read;
  ended_ = cause != SSL_ERROR_WANT_READ && cause != SSL_ERROR_WANT_WRITE;
  return 0;
}

void Transport::await(std::function<void()> ready) {
  socket_.async_wait(wanted_, [ready = std::move(ready)](const asio::error_code& /*error*/) { ready(); });
}

void Transport::end_writing() {
  asio::error_code ignored;
  if (tls_) SSL_shutdown(tls_.get());
  tls_.reset();
  socket_.shutdown(asio::socket_base::shutdown_send, ignored);
}

void Transport::close() {
  asio::error_code ignored;
  ended_ = true;
  tls_.reset();
  socket_.close(ignored);
}

}  // namespace batsched::http
