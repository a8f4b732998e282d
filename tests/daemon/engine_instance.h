#pragma once

#include "daemon/service/engine.h"

namespace batsched {

/// An engine on a database of its own, fed as the message callback would feed it.
struct Instance {
  explicit Instance(const std::string& path) : crashes(path), writer(path) {
    configuration.settings.database.path = path;
  }

  void restart(Clocks now) {
    engine = std::make_unique<Engine>(writer, crashes, configuration), engine->resume(now, "restart");
  }
  std::vector<Status> take(const Json& event, Clocks now) {
    writer.receive({{{.received = now.wall, .topic = "events", .payload = json_text(event)}}});
    std::vector<Status> statuses;
    for (const EventResult& result : engine->take_inbox(now).results) statuses.push_back(result.record.status);
    return statuses;
  }

  Configuration configuration;
  CrashLog crashes;
  Writer writer;
  std::unique_ptr<Engine> engine;
};

}  // namespace batsched
