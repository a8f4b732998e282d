#include "daemon/web/acting_routes.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/roles.h"
#include "daemon/web/refusal.h"
#include "daemon/web/responses.h"

namespace batsched {
namespace {

using httplib::Request;
using httplib::Response;

constexpr std::array<const char*, 3> kActingRoutes{"/api/events", "/board/sign-in", "/board/try-file"};

/// A browser says whose page is asking. Programs say nothing.
bool comes_from_another_site(const Request& request) {
  if (request.has_header("Sec-Fetch-Site")) return request.get_header_value("Sec-Fetch-Site") != "same-origin";
  if (!request.has_header("Origin")) return false;
  const std::string origin = lower(request.get_header_value("Origin"));
  const auto is_at = [&](const char* header) {
    return request.has_header(header) && origin.ends_with("://" + lower(request.get_header_value(header)));
  };
  return !is_at("Host") && !is_at("X-Forwarded-Host");
}

Actor actor_of(const Request& request, Doorkeeper& door) {
  if (!door.is_open())
    throw Refusal(403, "acting over HTTP is off until http.planner_token_file or http.operator_token_file is set");
  if (comes_from_another_site(request)) throw Refusal(403, "another site's page may not act here");
  constexpr std::string_view kScheme = "bearer ";
  const std::string header = request.get_header_value("Authorization");
  const bool is_bearer = lower(header).starts_with(kScheme);
  return {door.admit(request.remote_addr, is_bearer ? trim(std::string_view(header).substr(kScheme.size())) : ""),
          request.remote_addr};
}

/// The library bounds neither a chunked nor a compressed body. What is not kept is still read for a while, since a
/// client that is cut off while it sends may never see the answer.
std::string read_body(const Request& request, const httplib::ContentReader& reader, std::size_t kept) {
  if (request.is_multipart_form_data()) throw Refusal(415, "send the content itself as the body, not a form");
  if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding")) return "";
  std::string body;
  std::size_t size = 0;
  const bool whole = reader([&](const char* data, std::size_t length) {
    size += length;
    if (size <= kept) body.append(data, length);
    return size <= 4 * kLargestPayload;
  });
  if (size > kept) throw Refusal(413, fmt::format("the body is more than the limit of {} MB", kLargestPayload >> 20));
  if (!whole) throw Refusal(400, "the body did not arrive whole");
  return body;
}

void check_operators_events(const std::string& payload) {
  Json json;
  try {
    json = parse_json(decode_text(payload));
  } catch (const std::runtime_error&) {
    return;  // It is rejected with its cause, as it would be on the topic.
  }
  for (const Json& event : json.is_array() ? json : Json::array({json})) {
    const std::optional<EventType> type = type_of(event);
    if (type && !role::operator_may_send(*type))
      throw Refusal(403, fmt::format("{}: {}; nothing was taken", name_of(*type), role::kOperatorsLimit));
  }
}

Upload upload_of(const Request& request, std::string body) {
  const auto lines = [&](const char* key) { return split(request.get_param_value(key), "\n"); };
  return {request.get_param_value("name"),       std::move(body),  request.has_param("cancel_missing"),
          request.get_param_value("date_order"), lines("columns"), lines("sheets")};
}

void refuse(Response& response, const Refusal& refusal) {
  response.status = refusal.status;
  if (refusal.status == 401) response.set_header("WWW-Authenticate", "Bearer");
  if (refusal.status == 429 || refusal.status == 503) response.set_header("Retry-After", "1");
  send(response, kJsonType, json_text({{"error", refusal.what()}}));
}

using Act = std::function<Json(const Request& request, const Actor& actor, std::string body)>;

httplib::Server::HandlerWithContentReader guarded(Doorkeeper& door, Act act) {
  return
      [&door, act = std::move(act)](const Request& request, Response& response, const httplib::ContentReader& reader) {
        bool admitted = false;
        try {
          const Actor actor = actor_of(request, door);
          admitted = true;
          send(response, kJsonType, json_text(act(request, actor, read_body(request, reader, kLargestPayload))));
        } catch (const Refusal& refusal) {
          try {
            if (!admitted) read_body(request, reader, 0);
          } catch (const Refusal&) {
            // The first reason is the one to give.
          }
          refuse(response, refusal);
        }
      };
}

}  // namespace

void add_acting_routes(httplib::Server& server, Doorkeeper& door, Office& office) {
  server.set_pre_routing_handler([](const Request& request, Response& response) {
    const bool acts = std::ranges::find(kActingRoutes, request.path) != kActingRoutes.end();
    if (acts ? request.method == "POST" : request.method == "GET" || request.method == "HEAD")
      return httplib::Server::HandlerResponse::Unhandled;
    response.status = 405;
    response.set_header("Allow", acts ? "POST" : "GET, HEAD");
    return httplib::Server::HandlerResponse::Handled;
  });
  const auto [events, sign_in, try_file] = kActingRoutes;
  server.Post(events, guarded(door, [&office](const Request&, const Actor& actor, std::string body) {
                if (body.empty()) throw Refusal(400, "the body must be an event, or a list of events");
                if (actor.role == role::kOperator) check_operators_events(body);
                return office.submit(std::move(body), actor);
              }));
  server.Post(sign_in, guarded(door, [](const Request&, const Actor& actor, const std::string&) {
                return Json{{"role", actor.role}};
              }));
  server.Post(try_file, guarded(door, [&office](const Request& request, const Actor& actor, std::string body) {
                if (actor.role != role::kPlanner) throw Refusal(403, "only a planner may load a file");
                return office.try_file(upload_of(request, std::move(body)));
              }));
}

}  // namespace batsched
