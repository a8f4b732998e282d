#include "daemon/http/message.h"

#include <fmt/format.h>
#include <http_parser.h>

#include "daemon/formats/json.h"

namespace batsched::http {

Response Response::of(std::string body, const char* type) {
  return {.type = type, .body = std::make_shared<const std::string>(std::move(body))};
}

Response Response::of(const Refusal& refusal) {
  Response response = of(json_text({{"error", refusal.what()}}));
  response.status = refusal.status;
  if (refusal.status == 401) response.headers.emplace_back("WWW-Authenticate", "Bearer");
  if (refusal.status == 429 || refusal.status == 503) response.headers.emplace_back("Retry-After", "1");
  return response;
}

std::string Response::head(const Headers& usual, bool keeps_connection) const {
  std::string text = fmt::format("HTTP/1.1 {} {}\r\nContent-Type: {}\r\nContent-Length: {}\r\nConnection: {}\r\n",
                                 status, http_status_str(static_cast<http_status>(status)), type, body->size(),
                                 keeps_connection ? "keep-alive" : "close");
  for (const Headers* list : {&usual, &headers}) {
    for (const auto& [name, value] : *list) text += fmt::format("{}: {}\r\n", name, value);
  }
  return text + "\r\n";
}

}  // namespace batsched::http
