#include <gmock/gmock.h>

#include "daemon/web/web_server.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

struct NoActions : Actions {
  void submit(std::string /*payload*/, const Actor& /*actor*/, std::function<void(const Json&)> /*then*/) override {}
  Json try_file(const Upload& /*upload*/) override { return {}; }
  Json survey_file(const Upload& /*upload*/) override { return {}; }
};

TEST(OpenApi, HasExactlyTheServersRoutes) {
  ObservationStore observations;
  NoActions actions;
  const WebServer server(observations, actions);
  std::set<std::string> served;
  for (const auto& [path, route] : server.routes())
    served.insert((route.takes_post ? "post " : "get ") +
                  (path.starts_with("/assets/") ? "/assets/{folder}/{file}" : path));
  const Json description = Json::parse(read_file(BATSCHED_SOURCE "/docs/schemas/openapi.json"));
  std::set<std::string> described;
  for (const auto& path : description["paths"].items()) {
    for (const auto& method : path.value().items()) described.insert(method.key() + ' ' + path.key());
  }
  EXPECT_EQ(described, served);
}

}  // namespace
}  // namespace batsched
