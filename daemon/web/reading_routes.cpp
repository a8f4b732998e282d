#include "daemon/web/reading_routes.h"

#include <cstdlib>
#include <filesystem>

#include "daemon/reports/schedule_json.h"
#include "daemon/runtime/wall_clock.h"
#include "daemon/sheets/plant_workbook.h"
#include "daemon/web/board_data.h"
#include "daemon/web/erp_routes.h"
#include "daemon/web/metrics.h"
#include "daemon/web/pages.h"
#include "daemon/web/view_data.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

void add_pages(Routes& routes) {
  for (const PageFile& file : page_files()) {
    const std::string_view name = file.name;
    const char* type = name.ends_with(".html")   ? "text/html; charset=utf-8"
                       : name.ends_with(".css")  ? "text/css; charset=utf-8"
                       : name.ends_with(".js")   ? "text/javascript"
                       : name.ends_with(".json") ? "application/json"
                                                 : "image/svg+xml";
    const std::string route = name == "board/board.html"       ? ""
                              : name == "station/station.html" ? "station"
                              : name.ends_with(".json")        ? "api/" + std::string(name)
                                                               : "assets/" + std::string(name);
    routes['/' + route].handler = [type, &file](const http::ExchangePtr& exchange) {
      exchange->answer(http::Response::of(std::string(file.content), type));
    };
  }
}

/// The library that writes workbooks writes only files.
std::string example_workbook() {
  std::string folder = std::filesystem::temp_directory_path() / "batsched-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::system_error(errno, std::generic_category(), folder);
  const std::shared_ptr<void> tidy(nullptr, [&](void*) {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  });
  write_xlsx(folder + "/shop.xlsx", sheets_of(example_shop(wall_clock())));
  return read_file(folder + "/shop.xlsx");
}

}  // namespace

/// A large answer is made once for each version, and only if someone asks.
http::Handler ReadingRoutes::cached(std::string (*render)(const Observation&)) {
  struct Cache {
    std::int64_t version = -1;
    http::Response response;
  };
  return [this, render, cache = std::make_shared<Cache>()](const http::ExchangePtr& exchange) {
    hand_to(large_, exchange, [this, render, cache, exchange] {
      const Observation seen = observations_.look();
      if (cache->version != seen.version) *cache = {seen.version, http::Response::of(render(seen))};
      exchange->answer(cache->response);
    });
  };
}

http::Handler ReadingRoutes::rendered(std::function<http::Response(const Observation&, const http::Request&)> render,
                                      Worker* worker) {
  return [this, worker, render = std::move(render)](const http::ExchangePtr& exchange) {
    hand_to(worker != nullptr ? *worker : small_, exchange,
            [this, render, exchange] { exchange->answer(render(observations_.look(), exchange->request)); });
  };
}

ReadingRoutes::ReadingRoutes(Routes& routes, const ObservationStore& observations) : observations_(observations) {
  using http::Request;
  using http::Response;
  routes["/board/station"].handler = rendered([](const Observation& seen, const Request& request) {
    return Response::of(station_data(seen, request.parameter("machine"), request.parameter("resource")));
  });
  routes["/board/order"].handler = rendered([](const Observation& seen, const Request& request) {
    return Response::of(order_data(seen, request.parameter("id")));
  });
  routes["/board/products"].handler =
      rendered([](const Observation& seen, const Request&) { return Response::of(products_data(seen)); });
  routes["/board/erp"].handler =
      rendered([](const Observation& seen, const Request&) { return Response::of(erp_data(seen)); });
  routes["/api/changes"].handler = rendered(changes_response, &erp_);
  routes["/api/orders"].handler = rendered(orders_response, &erp_);
  routes["/api/orders/{id}"].handler = rendered([](const Observation& seen, const Request& request) {
    return order_response(seen, request.path.substr(std::string_view("/api/orders/").size()));
  });
  routes["/metrics"].handler = rendered([](const Observation& seen, const Request&) {
    return Response::of(metrics_text(seen), "text/plain; version=0.0.4; charset=utf-8");
  });
  routes["/board/data"].handler = cached(board_data);
  routes["/board/loads"].handler = cached(loads_data);
  routes["/board/moves"].handler = cached(moves_data);
  routes["/board/learned"].handler = cached(learned_data);
  routes["/api/schedule"].handler = cached([](const Observation& seen) { return schedule_json(*seen.schedule); });
  routes["/board/shop.xlsx"].handler = [this](const http::ExchangePtr& exchange) {
    hand_to(large_, exchange, [exchange] {
      exchange->answer(
          Response::of(example_workbook(), "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"));
    });
  };
  routes["/healthz"].handler = [this](const http::ExchangePtr& exchange) {
    const Observation seen = observations_.look();
    Response response = Response::of(json_text(seen.health()));
    if (!seen.healthy()) response.status = 503;
    exchange->answer(std::move(response));
  };
  add_pages(routes);
}

}  // namespace batsched
