#include "daemon/mqtt/proxy.h"

#include <asio/io_context.hpp>
#include <asio/ip/host_name.hpp>
#include <asio/ip/network_v4.hpp>
#include <asio/ip/network_v6.hpp>
#include <asio/ip/udp.hpp>

#include <cstdlib>

#include "scheduler/text/text.h"

namespace batsched {
namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): see settle_proxy
  return value != nullptr ? value : "";
}

bool is_this_box(const std::string& host) {
  asio::error_code error;
  const std::string name = lower(host);
  if (name == "localhost" || name.ends_with(".localhost") || name == lower(asio::ip::host_name(error))) return true;
  const asio::ip::address address = asio::ip::make_address(host, error);
  if (error) return false;
  // Only an address of our own can be bound. Listing the interfaces would need netlink, which the unit forbids.
  asio::io_context io;
  asio::ip::udp::socket probe(io);
  const asio::ip::udp::endpoint endpoint(address, 0);
  return address.is_loopback() || (!probe.open(endpoint.protocol(), error) && !probe.bind(endpoint, error));
}

bool is_in_network(const std::string& host, const std::string& network) {
  asio::error_code error;
  const asio::ip::address address = asio::ip::make_address(host, error);
  if (error) return false;
  if (address.is_v4()) {
    const auto net = asio::ip::make_network_v4(network, error);
    return !error && asio::ip::network_v4(address.to_v4(), net.prefix_length()).canonical() == net.canonical();
  }
  const auto net = asio::ip::make_network_v6(network, error);
  return !error && asio::ip::network_v6(address.to_v6(), net.prefix_length()).canonical() == net.canonical();
}

}  // namespace

bool is_exempt_from_proxy(const Address& broker, std::string_view no_proxy) {
  const std::string host = lower(broker.host);
  const std::string port = ':' + std::to_string(broker.port);
  for (std::string entry : split(lower(no_proxy), ", ")) {
    if (entry == "*" || entry == host || is_in_network(host, entry)) return true;
    if (entry.ends_with(port)) entry.resize(entry.size() - port.size());
    std::erase_if(entry, [](char letter) { return letter == '[' || letter == ']' || letter == '*'; });
    if (entry.starts_with('.')) entry.erase(0, 1);
    if (entry == host || host.ends_with('.' + entry)) return true;
  }
  return false;
}

std::string settle_proxy(const Address& broker) {
  const bool direct = is_exempt_from_proxy(broker, variable("no_proxy") + ',' + variable("NO_PROXY"));
  // NOLINTBEGIN(concurrency-mt-unsafe): see the header
  for (const char* name : {"http_proxy", "https_proxy"}) {
    if (std::getenv(name) != nullptr && (variable(name).empty() || direct || is_this_box(broker.host))) unsetenv(name);
  }
  // NOLINTEND(concurrency-mt-unsafe)
  const char* used = broker.tls ? "https_proxy" : "http_proxy";
  return variable(used).empty() ? "" : used;
}

}  // namespace batsched
