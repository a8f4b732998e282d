#pragma once

#include <asio/io_context.hpp>
#include <asio/local/stream_protocol.hpp>

#include <optional>
#include <string>

#include "daemon/observation/observation_store.h"

namespace batsched {

/// Tells `batsched status` the daemon's health, on an abstract socket named after the database. It needs no disk,
/// so it still works when the disk is what has failed.
class StatusSocket {
 public:
  StatusSocket(asio::io_context& io, const std::string& database, const ObservationStore& observations);

 private:
  void accept();

  asio::local::stream_protocol::acceptor acceptor_;
  const ObservationStore& observations_;
};

/// Nothing if no daemon runs on that database; null if one does and gives no answer.
std::optional<Json> ask_daemon(const std::string& database);

}  // namespace batsched
