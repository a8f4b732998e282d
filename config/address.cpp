#include "config/address.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr int kNoPort = -1;

Address host_with_port(std::string_view text, int default_port) {
  Address address{.port = default_port};
  const std::size_t colon = text.rfind(':');
  if (colon != std::string_view::npos && !text.ends_with(']')) {
    const auto [end, error] = std::from_chars(text.data() + colon + 1, text.data() + text.size(), address.port);
    if (error != std::errc() || end != text.data() + text.size()) address.port = kNoPort;
    text = text.substr(0, colon);
  }
  if (address.port < 0 || address.port > 65535) throw BadValue("it needs a port from 1 to 65535, as in HOST:PORT");
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  if (text.empty() || text.find_first_of("/ []") != std::string_view::npos)
    throw BadValue("it needs a host name or address, as in HOST:PORT");
  address.host = text;
  return address;
}

std::string_view take_level(std::string_view& topic, bool& more) {
  const std::size_t slash = topic.find('/');
  const std::string_view level = topic.substr(0, slash);
  more = slash != std::string_view::npos;
  topic.remove_prefix(more ? slash + 1 : topic.size());
  return level;
}

}  // namespace

std::string Address::host_and_port() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port) : fmt::format("[{}]:{}", host, port);
}

std::string Address::url() const {
  return (path.empty() ? (tls ? "ssl://" : "tcp://") : (tls ? "wss://" : "ws://")) + host_and_port() + path;
}

Address parse_broker(std::string_view url) {
  url = trim(url);
  // The URL is not quoted back, so that a password in it reaches no log.
  if (url.find('@') != std::string_view::npos)
    throw BadValue("a broker URL takes no user or password; set mqtt.username and mqtt.password_file");
  std::string scheme = "tcp";
  if (const std::size_t end = url.find("://"); end != std::string_view::npos) {
    scheme = lower(url.substr(0, end));
    url.remove_prefix(end + 3);
  }
  const bool websocket = scheme == "ws" || scheme == "wss";
  const bool tls = scheme == "ssl" || scheme == "tls" || scheme == "mqtts" || scheme == "wss";
  if (!tls && !websocket && scheme != "tcp" && scheme != "mqtt")
    throw BadValue(fmt::format("'{}://' is not known; write tcp://, ssl://, ws:// or wss://", excerpt(scheme)));
  const std::size_t slash = websocket ? url.find('/') : url.size() - (url.ends_with('/') ? 1 : 0);
  Address address = host_with_port(url.substr(0, slash), websocket ? (tls ? 443 : 80) : (tls ? 8883 : 1883));
  address.tls = tls;
  if (websocket) address.path = slash < url.size() ? url.substr(slash) : "/mqtt";
  if (std::ranges::any_of(address.path, [](unsigned char letter) { return letter <= ' '; }))
    throw BadValue("its path must have no spaces; write one as %20");
  return address;
}

Address parse_listen(std::string_view text) { return host_with_port(trim(text), kNoPort); }

void check_topic_filter(std::string_view filter) {
  if (filter.empty()) throw BadValue("a topic must not be empty");
  for (bool more = true; more;) {
    const std::string_view level = take_level(filter, more);
    if ((level.size() > 1 && level.find_first_of("+#") != std::string_view::npos) || (level == "#" && more)) {
      throw BadValue("'+' and '#' must each fill a whole level of the topic, and '#' the last");
    }
  }
}

bool topic_matches(std::string_view filter, std::string_view topic) {
  bool more_topic = true;
  for (bool more_filter = true; more_filter;) {
    const std::string_view wanted = take_level(filter, more_filter);
    if (wanted == "#") return true;
    if (!more_topic) return false;
    if (const std::string_view level = take_level(topic, more_topic); wanted != "+" && wanted != level) return false;
  }
  return !more_topic;
}

bool any_matches(const std::vector<std::string>& filters, std::string_view topic) {
  return std::any_of(filters.begin(), filters.end(),
                     [&](const std::string& filter) { return topic_matches(filter, topic); });
}

}  // namespace batsched
