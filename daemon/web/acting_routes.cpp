#include "daemon/web/acting_routes.h"

#include <fmt/format.h>

#include "daemon/formats/compression.h"
#include "daemon/formats/event_json.h"
#include "daemon/formats/roles.h"
#include "daemon/http/limits.h"

namespace batsched {
namespace {

using http::ExchangePtr;
using http::Refusal;
using http::Request;
using http::Response;

constexpr auto kPatienceAtTheDoor = std::chrono::seconds(2);
constexpr auto kPatienceForResults = std::chrono::seconds(60);

/// A browser says whose page is asking. Programs say nothing.
bool comes_from_another_site(const Request& request) {
  if (request.headers.contains("sec-fetch-site")) return request.header("sec-fetch-site") != "same-origin";
  if (!request.headers.contains("origin")) return false;
  const std::string origin = lower(request.header("origin"));
  const auto is_at = [&](const char* header) {
    return request.headers.contains(header) && origin.ends_with("://" + lower(request.header(header)));
  };
  return !is_at("host") && !is_at("x-forwarded-host");
}

std::string token_of(const Request& request) {
  constexpr std::string_view kScheme = "bearer ";
  const std::string header = request.header("authorization");
  if (!lower(header).starts_with(kScheme)) throw Refusal(401, "send the header Authorization: Bearer TOKEN");
  return std::string(trim(std::string_view(header).substr(kScheme.size())));
}

std::string unpacked(const Request& request, std::string body) {
  const std::string encoding = lower(request.header("content-encoding"));
  if (encoding != "br" && encoding != "gzip" && encoding != "deflate") return body;
  try {
    if (auto plain = (encoding == "br" ? from_brotli : inflated)(body, kLargestPayload)) return std::move(*plain);
  } catch (const BadValue& error) {
    throw Refusal(400, fmt::format("the body: {}", error.what()));
  }
  throw Refusal(413, fmt::format("the body unpacks to more than the limit of {} MB", kLargestPayload >> 20));
}

void check_operators_events(const std::string& payload) {
  Json json;
  try {
    json = parse_json(decode_text(payload));
  } catch (const std::runtime_error&) {
    return;  // It is rejected with its cause, as it would be on the topic.
  }
  for (const Json& event : json.is_array() ? json : Json::array({json})) {
    const std::optional<EventTraits> type = traits_of(event);
    if (type && !role::operator_may_send(*type))
      throw Refusal(403, fmt::format("{}: {}; nothing was taken", type->name, role::kOperatorsLimit));
  }
}

Upload upload_of(const Request& request, std::string body) {
  const auto lines = [&](const char* key) { return split(request.parameter(key), "\n"); };
  return {request.parameter("name"),
          unpacked(request, std::move(body)),
          request.query.contains("cancel_missing"),
          request.parameter("date_order"),
          lines("columns"),
          lines("sheets")};
}

}  // namespace

ActingRoutes::ActingRoutes(Routes& routes, LoginThrottle& door, Actions& actions) : door_(door), actions_(actions) {
  routes["/api/events"] = guarded(std::bind_front(&ActingRoutes::take_events, this));
  routes["/board/try-file"] = guarded(std::bind_front(&ActingRoutes::look_at_file, this, &Actions::try_file));
  routes["/board/columns"] = guarded(std::bind_front(&ActingRoutes::look_at_file, this, &Actions::survey_file));
  routes["/board/sign-in"] = guarded([](const ExchangePtr& exchange, const Actor& actor, const std::string& /*body*/) {
    exchange->answer(Response::of(json_text({{"role", actor.role}})));
  });
}

Route ActingRoutes::guarded(Act act) {
  return {true, [this, act = std::move(act)](const ExchangePtr& exchange) {
            if (!door_.is_open())
              throw Refusal(403,
                            "acting over HTTP is off until http.planner_token_file or http.operator_token_file is set");
            if (comes_from_another_site(exchange->request)) throw Refusal(403, "another site's page may not act here");
            admit(exchange, act, http::Clock::now() + kPatienceAtTheDoor);
          }};
}

void ActingRoutes::admit(const ExchangePtr& exchange, const Act& act, http::Clock::time_point patience) {
  const Request& request = exchange->request;
  const LoginThrottle::Verdict verdict = door_.admit(request.address, token_of(request), http::Clock::now());
  if (verdict.is_wrong) return exchange->at(verdict.shut_until, [] { throw Refusal(401, "the token is wrong"); });
  if (verdict.role == nullptr && verdict.shut_until > patience)
    throw Refusal(429, "too many wrong tokens; try again in a moment");
  if (verdict.role == nullptr)
    return exchange->at(verdict.shut_until, [this, exchange, act, patience] { admit(exchange, act, patience); });
  if (lower(request.header("content-type")).starts_with("multipart/form-data"))
    throw Refusal(415, "send the content itself as the body, not a form");
  exchange->read_body(kLargestPayload, std::bind_front(act, exchange, Actor{verdict.role, request.address}));
}

void ActingRoutes::take_events(const ExchangePtr& exchange, const Actor& actor, std::string body) {
  if (body.empty()) throw Refusal(400, "the body must be an event, or a list of events");
  if (queued_bytes_ + body.size() > http::limits::kBodiesBytes)
    throw Refusal(503, "too many events wait to be stored, so nothing was taken; try again in a moment");
  queued_bytes_ += body.size();
  const auto is_stored = std::make_shared<std::atomic<bool>>(false);
  exchange->at(http::Clock::now() + kPatienceForResults, [is_stored] {
    throw Refusal(504, fmt::format("the events {}; those with an event_id may be sent again",
                                   *is_stored ? "are stored, but have no results yet" : "are still to be stored"));
  });
  hand_to(inbox_, exchange, [this, exchange, actor, is_stored, body = std::move(body)]() mutable {
    queued_bytes_ -= body.size();
    body = unpacked(exchange->request, std::move(body));
    if (actor.role == role::kOperator) check_operators_events(body);
    actions_.submit(std::move(body), actor, [waiting = std::weak_ptr(exchange)](const Json& results) {
      if (const ExchangePtr still = waiting.lock()) still->answer(Response::of(json_text(results)));
    });
    *is_stored = true;
  });
}

void ActingRoutes::look_at_file(Json (Actions::*look)(const Upload&), const ExchangePtr& exchange, const Actor& actor,
                                std::string body) {
  if (actor.role != role::kPlanner) throw Refusal(403, "only a planner may load a file");
  if (reading_file_.exchange(true)) throw Refusal(503, "another file is being read; try again in a moment");
  hand_to(files_, exchange, [this, look, exchange, body = std::move(body)]() mutable {
    std::shared_ptr<void> reading(nullptr, [this](void*) { reading_file_ = false; });
    const Json summary = (actions_.*look)(upload_of(exchange->request, std::move(body)));
    reading.reset();
    exchange->answer(Response::of(json_text(summary)));
  });
}

}  // namespace batsched
