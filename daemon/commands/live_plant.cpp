#include "daemon/commands/live_plant.h"

#include <fmt/format.h>

#include "daemon/commands/console.h"
#include "daemon/formats/event_json.h"
#include "daemon/mqtt/client.h"
#include "daemon/reports/schedule_json.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/simulation/floor.h"

namespace batsched {
namespace {

constexpr Time kDaemonSilence = 30 * kSecond;

/// The heads of all dispatch lists, as one schedule.
class ListsHeard {
 public:
  void hear(const Message& message) {
    lists_[message.topic] = message.payload.empty() ? std::vector<Row>() : rows_from_json(message.payload);
  }

  Schedule schedule() const {
    Schedule all;
    for (const auto& [topic, rows] : lists_) all.rows.insert(all.rows.end(), rows.begin(), rows.end());
    std::sort(all.rows.begin(), all.rows.end(), runs_before);
    return all;
  }

 private:
  std::map<std::string, std::vector<Row>> lists_;
};

}  // namespace

void play_live(Scenario scenario, const MqttSettings& settings, bool json) {
  const Topics topics{settings.topic_root};
  Client client(settings, {topics.root + "/machines/+/dispatch", topics.results()});
  // A finished order stays finished, so each run needs ids of its own.
  for (Scenario::Arrival& arrival : scenario.arrivals)
    arrival.order.id.replace(0, arrival.order.id.find('-'), client.id().substr(4, 3));
  fmt::print(stderr, "Playing {} orders on {} machines, arriving over {}.\n", scenario.arrivals.size(),
             scenario.machines.size(), duration_text(scenario.arrivals.back().at));

  Floor floor(scenario, wall_clock());
  ListsHeard lists;
  std::int64_t sent = 0;
  std::optional<Moment> unanswered_since;
  for (Moment now = wall_clock(); !floor.done(); now = std::max(now, wall_clock())) {
    floor.advance(now);
    floor.follow(lists.schedule());
    Json events = Json::array();
    for (const Event& event : floor.take_events()) {
      events.push_back(event_json(event));
      events.back()["event_id"] = fmt::format("{}-{}", client.id(), ++sent);
    }
    if (!events.empty()) client.publish(topics.events(), json_text(events));
    if (!events.empty() && !unanswered_since) unanswered_since = now;
    if (unanswered_since && now - *unanswered_since > kDaemonSilence)
      throw std::runtime_error(fmt::format("no daemon answers under the topic root '{}'", topics.root));
    const Time wait = floor.done() ? 0 : std::clamp<Time>(floor.next_moment() - now, 0, kSecond);
    for (auto message = client.receive(wait); message; message = client.receive(2)) {
      message->topic == topics.results() ? unanswered_since.reset() : lists.hear(*message);
    }
  }
  const Realised realised = floor.realised();
  print(json ? json_text({{"orders", realised.finished},
                          {"late_orders", realised.late},
                          {"weighted_tardiness_s", realised.weighted_tardiness / kSecond},
                          {"flow_time_s", realised.flow_time / kSecond},
                          {"setup_time_s", realised.setup_time / kSecond}}) +
                   '\n'
             : fmt::format("{} orders finished, {} late; weighted tardiness {:.0f} s, mean flow time {:.0f} s.\n",
                           realised.finished, realised.late, realised.weighted_tardiness / kSecond,
                           realised.flow_time / kSecond));
}

}  // namespace batsched
