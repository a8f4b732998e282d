#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace batsched {

struct Address {
  std::string host;
  int port = 0;
  bool tls = false;
  std::string path;  ///< Of a WebSocket; else empty.

  std::string host_and_port() const;
  /// As Paho spells it.
  std::string url() const;
};

/// "host", "host:port", or either behind tcp://, mqtt://, ssl://, tls:// or mqtts://. Behind ws:// or wss:// a path may
/// follow. Throws BadValue.
Address parse_broker(std::string_view url);
/// "host:port"; port 0 takes any free one. Throws BadValue.
Address parse_listen(std::string_view text);

/// Throws BadValue unless it is an MQTT topic filter.
void check_topic_filter(std::string_view filter);
bool topic_matches(std::string_view filter, std::string_view topic);
bool any_matches(const std::vector<std::string>& filters, std::string_view topic);

}  // namespace batsched
