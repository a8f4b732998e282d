#include "daemon/web/erp_routes.h"

#include <fmt/format.h>

#include <charconv>

#include "daemon/reports/feed_json.h"
#include "daemon/reports/order_reports.h"
#include "scheduler/text/text.h"
#include "storage/reader.h"

namespace batsched {
namespace {

std::optional<std::int64_t> whole_parameter(const http::Request& request, const char* name, std::int64_t least) {
  const std::string text = request.parameter(name);
  if (text.empty()) return std::nullopt;
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < least)
    throw http::Refusal(400, fmt::format("{}: '{}' is no whole number from {} on", name, excerpt(text), least));
  return number;
}

}  // namespace

http::Response changes_response(const Observation& seen, const http::Request& request) {
  constexpr std::int64_t kUsualChanges = 1000;
  constexpr std::int64_t kMostChanges = 10'000;
  const auto after = whole_parameter(request, "after", 0);
  const std::int64_t most = std::min(whole_parameter(request, "limit", 1).value_or(kUsualChanges), kMostChanges);
  const FeedPage page = Reader(seen.database).feed(after.value_or(0), most);
  if (after && *after < page.first_kept - 1) {
    throw http::Refusal(410, fmt::format("the changes up to {0} are no longer kept; read /api/orders to catch up, and "
                                         "go on with after={0}",
                                         page.first_kept - 1));
  }
  return http::Response::of(changes_text(page.entries));
}

http::Response orders_response(const Observation& seen, const http::Request& request) {
  const Reader::OrderFilter filter{request.parameter("state"), request.parameter("after"),
                                   whole_parameter(request, "limit", 1).value_or(-1)};
  const auto is_named = [&](OrderStatus status) { return name_of(status) == filter.state; };
  if (!filter.state.empty() && std::ranges::none_of(kOrderStatuses, is_named))
    throw http::Refusal(400, "state: it must be open, held, finished or cancelled");
  std::string text = R"({"orders":[)";
  Reader(seen.database).visit_orders(filter, [&](const OrderState& order, const Schedule& plan) {
    text.append(text.back() == '[' ? "" : ",").append(json_text(order_state_json(order, plan)));
  });
  return http::Response::of(std::move(text.append("]}")));
}

http::Response order_response(const Observation& seen, const std::string& id) {
  Json json;
  Reader(seen.database).visit_order_called(id, [&](const OrderState& order, const Schedule& plan) {
    json = order_state_json(order, plan);
  });
  if (json.is_null()) throw http::Refusal(404, fmt::format("order '{}' is not known", excerpt(id)));
  return http::Response::of(json_text(json));
}

}  // namespace batsched
