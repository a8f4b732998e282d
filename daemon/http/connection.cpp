#include "daemon/http/connection.h"

#include <asio/post.hpp>

#include "daemon/http/limits.h"
#include "daemon/http/server.h"
#include "scheduler/text/text.h"

namespace batsched::http {
namespace {

constexpr std::size_t kPiece = 16 << 10;

}  // namespace

Connection::Connection(Server& server, Transport transport, std::string address)
    : server_(server), transport_(std::move(transport)), address_(std::move(address)), timer_(server.io()) {}

void Connection::enter(State state) {
  state_ = state;
  since_ = Clock::now();
  bytes_ = 0;
}

void Connection::close() {
  if (state_ == State::kClosed) return;
  const auto self = shared_from_this();
  enter(State::kClosed);
  transport_.close();
  timer_.cancel();
  on_body_ = nullptr;
  exchange_.reset();
  server_.forget(self);
}

void Connection::close_if_late(Clock::time_point now) {
  const bool is_idle = state_ == State::kHead && is_kept_ && !reader_;
  const std::size_t earned =
      state_ == State::kBody || state_ == State::kSending ? bytes_ / limits::kLeastBytesInSecond : 0;
  if (state_ != State::kHandling &&
      now > since_ + (is_idle ? limits::kIdleTime : limits::kPatience + std::chrono::seconds(earned)))
    close();
}

void Connection::go_on() {
  constexpr int kPiecesInTurn = 16;
  const auto self = shared_from_this();
  for (int piece = 0; piece < kPiecesInTurn; ++piece) {
    if (state_ == State::kHandling || state_ == State::kClosed || awaits_socket_) return;
    if (state_ == State::kSending ? write_some() : read_some()) continue;
    if (transport_.ended()) return close();
    awaits_socket_ = true;
    return transport_.await([self] {
      self->awaits_socket_ = false;
      self->go_on();
    });
  }
  asio::post(server_.io(), [self] { self->go_on(); });
}

bool Connection::read_some() {
  std::array<char, kPiece> buffer;
  const std::string earlier = std::exchange(unread_, {});
  std::string_view bytes = earlier.empty() ? std::string_view(buffer.data(), transport_.read(buffer)) : earlier;
  if (bytes.empty() && state_ == State::kBody && transport_.ended()) {
    send(exchange_.get(), Response::of(Refusal(400, "the body did not arrive whole")));
    return true;
  }
  if (bytes.empty()) return false;
  bytes_ += bytes.size();
  if (state_ == State::kDraining) return true;
  try {
    take(bytes);
  } catch (const Refusal& refusal) {
    send(exchange_.get(), Response::of(refusal));
  }
  return true;
}

void Connection::take(std::string_view& bytes) {
  if (!reader_) {
    reader_ = std::make_unique<RequestReader>();
    if (std::exchange(is_kept_, false)) enter(State::kHead);
  }
  reader_->take(bytes);
  unread_ = bytes;
  if (state_ == State::kBody) {
    // The framing of chunks earns no time.
    bytes_ = reader_->body.size();
    server_.check_room_for_bodies();
    if (reader_->stage() == RequestReader::Stage::kWhole) hand_over_body();
  } else if (reader_->stage() != RequestReader::Stage::kHead) {
    enter(State::kHandling);
    reader_->request.address = address_;
    exchange_ = std::make_shared<Exchange>(reader_->request, weak_from_this(), server_.io());
    server_.handle(ExchangePtr(exchange_));
  }
}

void Connection::read_body(std::size_t most, std::function<void(std::string)> then) {
  if (state_ != State::kHandling) return;
  reader_->limit_body(most);
  on_body_ = std::move(then);
  if (reader_->stage() == RequestReader::Stage::kWhole) return hand_over_body();
  if (lower(exchange_->request.header("expect")) == "100-continue") transport_.write("HTTP/1.1 100 Continue\r\n\r\n");
  enter(State::kBody);
  asio::post(server_.io(), [self = shared_from_this()] { self->go_on(); });
}

void Connection::hand_over_body() {
  enter(State::kHandling);
  ExchangePtr(exchange_)->attempt([&] { std::exchange(on_body_, nullptr)(std::move(reader_->body)); });
}

void Connection::at(Clock::time_point time, std::function<void()> then) {
  timer_.expires_at(time);
  timer_.async_wait([exchange = exchange_, then = std::move(then)](const asio::error_code& error) {
    if (!error && exchange && !exchange->is_answered()) exchange->attempt(then);
  });
}

void Connection::send(const Exchange* exchange, Response response) {
  if (exchange != exchange_.get() || state_ == State::kClosed) return;
  constexpr std::size_t kSentWithHead = 4 << 10;
  // A kept connection can die unseen when a tablet roams. Only saving a TLS handshake is worth that.
  is_kept_ = transport_.is_secure() && exchange_ && reader_->stage() == RequestReader::Stage::kWhole &&
             reader_->may_keep_connection();
  out_head_ = response.head(server_.usual_headers(), is_kept_);
  if (!exchange_ || exchange_->request.method != "HEAD")
    response.body->size() <= kSentWithHead ? void(out_head_ += *response.body)
                                           : void(out_body_ = std::move(response.body));
  timer_.cancel();
  on_body_ = nullptr;
  exchange_.reset();
  reader_.reset();
  enter(State::kSending);
  go_on();
  if (out_body_) server_.make_room_for_answers();
}

bool Connection::write_some() {
  const std::string_view rest = bytes_ < out_head_.size()
                                    ? std::string_view(out_head_).substr(bytes_)
                                    : std::string_view(*out_body_).substr(bytes_ - out_head_.size());
  const std::size_t written = transport_.write(rest);
  bytes_ += written;
  if (bytes_ == out_head_.size() + (out_body_ ? out_body_->size() : 0)) end_answer();
  return written > 0;
}

void Connection::end_answer() {
  out_head_.clear();
  out_head_.shrink_to_fit();
  out_body_.reset();
  if (!is_kept_) transport_.end_writing();
  enter(is_kept_ ? State::kHead : State::kDraining);
}

}  // namespace batsched::http
