#include "daemon/service/status_socket.h"

#include <asio/read.hpp>
#include <fmt/format.h>
#include <sys/stat.h>

#include "daemon/observation/log.h"

namespace batsched {
namespace {

using Local = asio::local::stream_protocol;

Local::endpoint endpoint_of(const std::string& database) {
  struct stat file {};
  stat(database.c_str(), &file);
  return {'\0' + fmt::format("batsched/{}/{}", file.st_dev, file.st_ino)};
}

}  // namespace

StatusSocket::StatusSocket(asio::io_context& io, const std::string& database, const ObservationStore& observations)
    : acceptor_(io), observations_(observations) {
  try {
    acceptor_ = Local::acceptor(io, endpoint_of(database));
    accept();
  } catch (const asio::system_error& error) {
    log_warning(fmt::format("`batsched status` will not see this daemon: {}", error.what()));
  }
}

void StatusSocket::accept() {
  acceptor_.async_accept([this](asio::error_code error, Local::socket peer) {
    if (error == asio::error::operation_aborted) return;
    // The answer fits an empty socket's buffer, so this does not wait.
    if (!error) peer.send(asio::buffer(json_text(observations_.look().health())), 0, error);
    accept();
  });
}

std::optional<Json> ask_daemon(const std::string& database) {
  constexpr std::size_t kLongestAnswer = 131'072;
  asio::io_context io;
  Local::socket socket(io);
  std::string answer;
  bool running = true;
  socket.async_connect(endpoint_of(database), [&](const asio::error_code& error) {
    running = error != asio::error::connection_refused;
    if (!error)
      asio::async_read(socket, asio::dynamic_buffer(answer, kLongestAnswer),
                       [](const asio::error_code&, std::size_t) {});
  });
  io.run_for(std::chrono::seconds(3));
  if (!running) return std::nullopt;
  const Json health = Json::parse(answer, nullptr, false);
  return health.is_object() ? health : Json();
}

}  // namespace batsched
