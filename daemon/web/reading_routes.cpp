#include "daemon/web/reading_routes.h"

#include <cstdlib>
#include <filesystem>

#include "daemon/reports/schedule_json.h"
#include "daemon/sheets/plant_workbook.h"
#include "daemon/wall_clock.h"
#include "daemon/web/board_data.h"
#include "daemon/web/metrics.h"
#include "daemon/web/pages.h"
#include "daemon/web/responses.h"
#include "daemon/web/view_data.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

/// A large answer is made once for each version, and only if someone asks.
httplib::Server::Handler cached(const Observatory& observatory, std::string (*render)(const Observation&)) {
  struct Cache {
    std::mutex mutex;
    std::int64_t version = -1;
    std::shared_ptr<const std::string> body;
  };
  return
      [&observatory, render, cache = std::make_shared<Cache>()](const httplib::Request&, httplib::Response& response) {
        const std::lock_guard lock(cache->mutex);
        const Observation seen = observatory.look();
        if (std::exchange(cache->version, seen.version) != seen.version)
          cache->body = std::make_shared<const std::string>(render(seen));
        send(response, kJsonType, cache->body);
      };
}

void add_pages(httplib::Server& server) {
  for (const PageFile& file : page_files()) {
    const std::string_view name = file.name;
    const char* type = name.ends_with(".html")  ? "text/html; charset=utf-8"
                       : name.ends_with(".css") ? "text/css; charset=utf-8"
                       : name.ends_with(".js")  ? "text/javascript"
                                                : "image/svg+xml";
    const std::string route(name == "board.html" ? "" : name == "station.html" ? "station" : name);
    server.Get('/' + route, [type, &file](const httplib::Request&, httplib::Response& response) {
      send(response, type, std::string(file.content));
    });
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

void add_reading_routes(httplib::Server& server, const Observatory& observatory, const Doorkeeper& door) {
  using httplib::Request;
  using httplib::Response;
  const auto add_json = [&](const char* route, auto render) {
    server.Get(route, [&observatory, render](const Request& request, Response& response) {
      send(response, kJsonType, render(observatory.look(), request));
    });
  };
  // Routes are tried in turn, so those that every screen asks for twice a second come first.
  add_json("/board/pulse", [&door](const Observation& seen, const Request&) {
    Json pulse = seen.health();
    pulse["acting"] = door.is_open();
    return json_text(pulse);
  });
  add_json("/board/station", [](const Observation& seen, const Request& request) {
    return station_data(seen, request.get_param_value("machine"), request.get_param_value("resource"));
  });
  server.Get("/board/data", cached(observatory, board_data));
  server.Get("/board/loads", cached(observatory, loads_data));
  server.Get("/board/moves", cached(observatory, moves_data));
  server.Get("/board/learned", cached(observatory, learned_data));
  add_json("/board/order", [](const Observation& seen, const Request& request) {
    return order_data(seen, request.get_param_value("id"));
  });
  add_json("/board/products", [](const Observation& seen, const Request&) { return products_data(seen); });
  server.Get("/board/shop.xlsx", [](const Request&, Response& response) {
    send(response, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", example_workbook());
  });
  server.Get("/api/schedule",
             cached(observatory, [](const Observation& seen) { return schedule_json(*seen.schedule); }));
  server.Get("/healthz", [&observatory](const Request&, Response& response) {
    const Observation seen = observatory.look();
    if (!seen.healthy()) response.status = 503;
    send(response, kJsonType, json_text(seen.health()));
  });
  server.Get("/metrics", [&observatory](const Request&, Response& response) {
    send(response, "text/plain; version=0.0.4; charset=utf-8", metrics_text(observatory.look()));
  });
  add_pages(server);
}

}  // namespace batsched
