#include "daemon/web/web_server.h"

#include <asio/post.hpp>
#include <fmt/format.h>

#include "config/address.h"
#include "daemon/observation/log.h"

namespace batsched {

WebServer::WebServer(ObservationStore& observations, Actions& actions)
    : observations_(observations),
      server_([this](const http::ExchangePtr& exchange) { route(exchange); },
              {{"Cache-Control", "no-store"},
               {"X-Content-Type-Options", "nosniff"},
               {"X-Frame-Options", "DENY"},
               {"Referrer-Policy", "same-origin"},
               {"Content-Security-Policy",
                "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'"}}),
      long_poll_(routes_, server_.io(), observations, door_),
      reading_(routes_, observations),
      acting_(routes_, door_, actions) {}

void WebServer::route(const http::ExchangePtr& exchange) const {
  constexpr std::size_t kLongestPrefix = 50;
  const std::string& method = exchange->request.method;
  const std::string& path = exchange->request.path;
  auto found = routes_.find(path);
  for (std::size_t slash = 0; found == routes_.end() && slash < kLongestPrefix; slash = path.find('/', slash + 1))
    found = routes_.find(path.substr(0, slash) + "/{id}");
  const bool takes_post = found != routes_.end() && found->second.takes_post;
  if (takes_post ? method != "POST" : method != "GET" && method != "HEAD") {
    const char* allowed = takes_post ? "POST" : "GET, HEAD";
    http::Response response = http::Response::of(http::Refusal(405, fmt::format("it takes only {}", allowed)));
    response.headers.emplace_back("Allow", allowed);
    return exchange->answer(std::move(response));
  }
  if (found == routes_.end()) throw http::Refusal(404, "there is no such route");
  found->second.handler(exchange);
}

void WebServer::set_credentials(const WebCredentials& credentials) {
  asio::post(server_.io(), [this, tokens = credentials.tokens] { door_.set_tokens(tokens); });
  if (!credentials.certificate) return;
  server_.set_certificate(credentials.certificate);
  has_tls_ = true;
}

void WebServer::listen(const std::string& address) {
  if (address == "off" || listens_) return;
  Address at = parse_listen(address);
  const std::optional<int> port = server_.listen(at.host, at.port, kAheadOfSearch);
  if (!port) {
    if (!std::exchange(complained_, true))
      log_error(fmt::format("cannot serve the board on {}: the address is in use, or not this machine's; trying again",
                            address));
    return;
  }
  listens_ = true;
  at.port = *port;
  const std::string url = fmt::format("{}://{}/", has_tls_ ? "https" : "http", at.host_and_port());
  observations_.update([&](Observation& seen) { seen.board_url = url; });
  log_info("the board is at " + url);
}

}  // namespace batsched
