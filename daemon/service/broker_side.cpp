#include "daemon/service/broker_side.h"

#include <asio/post.hpp>
#include <fmt/format.h>

#include "config/address.h"
#include "daemon/observation/log.h"
#include "daemon/reports/feed_json.h"
#include "daemon/reports/schedule_json.h"
#include "daemon/service/configuration.h"
#include "storage/reader.h"

namespace batsched {
namespace {

Message daemon_state(const Topics& topics, const char* state) {
  return {topics.status(), json_text({{"state", state}}), true};
}

Message host_state(const std::string& host, bool online, Moment since) {
  return {"spBv1.0/STATE/" + host, json_text({{"online", online}, {"timestamp", since}}), true};
}

std::string session_name(const MqttSettings& settings) {
  return settings.client_id + " at " + parse_broker(settings.broker).host_and_port();
}

}  // namespace

BrokerSide::BrokerSide(asio::io_context& io, const Settings& settings, Intake& intake, ObservationStore& observations,
                       Writer& writer)
    : io_(io),
      settings_(settings.mqtt),
      limits_(settings.publish),
      topics_{settings.mqtt.topic_root},
      intake_(intake),
      observations_(observations),
      writer_(writer),
      stored_session_(Reader(settings.database.path).session()),
      lists_(topics_),
      schedule_timer_(io),
      main_(main_options()) {}

LinkOptions BrokerSide::main_options() {
  const StoredSession earlier = stored_session_.value_or(StoredSession());
  return {.settings = settings_,
          .client_id = settings_.client_id,
          .persistent = true,
          .expects_session = stored_session_ && (earlier.name.empty() || earlier.name == session_name(settings_)),
          .earlier_filters = earlier.filters,
          .will = [this] { return daemon_state(topics_, "offline"); },
          .on_message = [this](const std::string& topic, const std::string& payload,
                               bool retained) { intake_.receive(topic, payload, retained, false); },
          .on_state =
              [this](const std::string& trouble) {
                observations_.report_broker(trouble);
                intake_.set_listening(false, trouble.empty());
                if (trouble.empty()) asio::post(io_, [this] { announce(); });
              },
          .on_warnings =
              [this](const LinkWarnings& warnings) {
                observations_.report_warnings(ObservationStore::Connection::kMain, warnings);
              },
          .on_subscribed = [this](const std::vector<std::string>& filters) { note_subscribed(filters); }};
}

/// A subscription outlives the settings that made it, so the next run must know what to drop.
void BrokerSide::note_subscribed(const std::vector<std::string>& filters) {
  const std::set<std::string> sorted(filters.begin(), filters.end());
  const StoredSession session{session_name(settings_), {sorted.begin(), sorted.end()}};
  if (session == stored_session_) return;
  try {
    writer_.note_session(session);
    stored_session_ = session;
  } catch (const StorageError& error) {
    log_debug(fmt::format("cannot note the subscriptions yet: {}", error.what()));  // The link calls again.
  }
}

void BrokerSide::report_sparkplug() {
  LinkWarnings warnings = sparkplug_warnings_;
  // While the broker is away for both connections, that is said once.
  if (!sparkplug_trouble_.empty() && observations_.look().broker_trouble.empty())
    warnings.texts.push_back("there is no connection for Sparkplug: " + sparkplug_trouble_);
  observations_.report_warnings(ObservationStore::Connection::kSparkplug, warnings);
}

void BrokerSide::reply(std::vector<Message> messages) {
  if (messages.empty()) return;
  asio::post(io_, [this, messages = std::move(messages)] {
    for (const Message& message : messages) sparkplug_->publish(message);
  });
}

LinkOptions BrokerSide::sparkplug_options() {
  const std::string& host = settings_.sparkplug_host_id;
  LinkOptions options{.settings = settings_, .client_id = settings_.client_id + "-sparkplug"};
  if (!host.empty()) options.will = [this, host] { return host_state(host, false, sparkplug_since_ = wall_clock()); };
  options.on_message = [this, host](const std::string& topic, const std::string& payload, bool retained) {
    // A host that sees itself called offline, as by a late will, says at once that it is not.
    if (const Message online = host_state(host, true, sparkplug_since_); !host.empty() && topic == online.topic) {
      if (payload.find("true") == std::string::npos) reply({online});
      return;
    }
    reply(intake_.receive(topic, payload, retained, true));
  };
  options.on_warnings = [this](const LinkWarnings& warnings) {
    sparkplug_warnings_ = warnings;
    report_sparkplug();
  };
  options.on_state = [this, host](const std::string& trouble) {
    sparkplug_trouble_ = trouble;
    intake_.set_listening(true, trouble.empty());
    report_sparkplug();
    if (!trouble.empty()) return;
    log_info("listening to Sparkplug");
    if (!host.empty()) reply({host_state(host, true, sparkplug_since_)});
    reply(intake_.gateways().sparkplug_reconnected(wall_clock()));
  };
  return options;
}

void BrokerSide::start() {
  main_.start();
  intake_.watch_deadlines([this](std::vector<Message> messages) { reply(std::move(messages)); });
}

void BrokerSide::reconfigure(const Settings& settings) {
  limits_ = settings.publish;
  std::vector<std::string> filters = intake_.gateways().topics(false);
  filters.push_back(topics_.all_events());
  main_.subscribe(std::move(filters));
  filters = intake_.gateways().topics(true);
  if (!sparkplug_ && filters.empty()) return;
  if (!settings_.sparkplug_host_id.empty())
    filters.push_back(host_state(settings_.sparkplug_host_id, true, kEpoch).topic);
  if (sparkplug_) return sparkplug_->subscribe(std::move(filters));
  sparkplug_ = std::make_unique<Link>(sparkplug_options());
  sparkplug_->subscribe(std::move(filters));
  sparkplug_->start();
}

/// The broker may have restarted without its retained messages, or we may have died between commit and publish.
void BrokerSide::announce() {
  started_ = true;
  lists_.forget();
  schedule_resting_ = false;
  publish_plan();
  main_.publish(daemon_state(topics_, "online"));
}

void BrokerSide::publish_plan() {
  if (!started_) return;
  const Observation seen = observations_.look();
  for (Message& message : lists_.news(*seen.schedule, *seen.machines, limits_.dispatch_rows, main_.largest_payload()))
    main_.publish(std::move(message));
  for (Message& message : lists_.news(*seen.schedule, *seen.resources, limits_.dispatch_rows, main_.largest_payload()))
    main_.publish(std::move(message));
  schedule_due_ = true;
  publish_schedule();
}

void BrokerSide::publish_schedule() {
  if (schedule_resting_ || !std::exchange(schedule_due_, false)) return;
  const auto schedule = observations_.look().schedule;
  const std::size_t most = std::min(std::size_t{1024} * limits_.max_schedule_kb, main_.largest_payload());
  std::string json = schedule_json(*schedule, "", least_json_bytes(*schedule) <= most);
  // A large one takes long to write and to send, and the lists must wait behind it.
  const std::chrono::seconds rest(1 + (json.size() >> 20));
  if (json.size() > most) json = schedule_json(*schedule, "", false);
  main_.publish({topics_.schedule(), std::move(json), true});
  schedule_resting_ = true;
  schedule_timer_.expires_after(rest);
  schedule_timer_.async_wait([this](const asio::error_code& error) {
    if (error) return;
    schedule_resting_ = false;
    publish_schedule();
  });
}

void BrokerSide::publish_result(Json result) {
  std::string text = json_text(result);
  // A `what_if` is still worth its totals.
  for (const char* list : {"redated", "orders"}) {
    while (text.size() > main_.largest_payload() && !member(result, list).empty()) {
      Json& orders = result[list];
      orders.erase(orders.begin() + std::ssize(orders) / 2, orders.end());
      result["truncated"] = true;
      text = json_text(result);
    }
  }
  main_.publish({topics_.results(), std::move(text)});
}

void BrokerSide::publish_changes(const std::vector<FeedEntry>& entries) {
  for (const FeedEntry& entry : entries) main_.publish({topics_.changes(), json_text(change_json(entry))});
}

void BrokerSide::flush() {
  schedule_resting_ = false;
  publish_schedule();
}

}  // namespace batsched
