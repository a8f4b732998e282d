#include <fmt/format.h>

#include <map>
#include <set>

#include "daemon/commands/client.h"
#include "daemon/commands/console.h"
#include "daemon/formats/event_json.h"
#include "daemon/reports/table.h"

namespace batsched {
namespace {

/// Well under the thousand results that a broker queues for one client by default.
constexpr std::size_t kEventsInMessage = 500;
constexpr std::size_t kBytesInMessage = 500'000;

std::string plain(const Json& value) {
  return value.is_null() ? "" : value.is_string() ? value.get<std::string>() : json_text(value);
}

std::string label_of(const Json& event) {
  std::string label = plain(member(event, "type"));
  for (const char* key : {"id", "order", "operation", "machine"}) {
    if (const Json& value = member(event, key); !value.is_null()) label.append(" ").append(excerpt(plain(value), 128));
  }
  return label;
}

std::string result_line(const Json& result, const std::string& label) {
  std::string line = fmt::format("{:<9}  {}", plain(member(result, "status")), label);
  if (const std::string reason = plain(member(result, "reason")); !reason.empty()) line += ": " + reason;
  if (const std::string end = plain(member(result, "ends_at")); !end.empty()) line += ": ends " + end;
  for (const Json& delay : member(result, "delays"))
    line += fmt::format("; {} would be {} s late", plain(member(delay, "order")), plain(member(delay, "tardiness_s")));
  for (const Json& warning : member(result, "warnings")) line += fmt::format(" (warning: {})", plain(warning));
  return printable(line);
}

class Sender {
 public:
  Sender(const MqttSettings& settings, const SendArguments& arguments)
      : arguments_(arguments), topics_{settings.topic_root}, client_(settings, {topics_.results()}) {}

  /// Results are matched by event_id, so an event without one is given one.
  void add(Json event) {
    if (event_id_of(event).is_null()) {
      if (member(event, "event_id").is_string()) event.erase("event_id");
      event["event_id"] = fmt::format("{}-{}", client_.id(), ++numbered_);
    }
    const std::string id = plain(event_id_of(event));
    labels_[id] = label_of(event);
    bytes_ += unanswered_.emplace_back(Unanswered{id, labels_[id], json_text(event)}).json.size();
    if (unanswered_.size() >= kEventsInMessage || bytes_ >= kBytesInMessage) flush();
  }

  void flush() {
    constexpr Time kLookAgain = 100;
    bytes_ = 0;
    std::size_t limit = 0;
    for (Moment deadline = wall_clock() + arguments_.timeout; !unanswered_.empty();) {
      // What a broker has hung up on goes again in smaller messages. The ids make that safe.
      if (const std::size_t most = client_.largest_payload(); std::exchange(limit, most) != most) publish(most);
      if (wall_clock() >= deadline) {
        throw std::runtime_error(fmt::format(
            "no result for {} events: is a daemon running under the topic root '{}', and may this login write "
            "its events? If it has been connected before, the broker keeps them for it",
            unanswered_.size(), topics_.root));
      }
      const auto message = client_.receive(std::min(kLookAgain, deadline - wall_clock()));
      if (message && take(Json::parse(message->payload, nullptr, false))) deadline = wall_clock() + arguments_.timeout;
    }
  }

  int rejected() const { return rejected_; }

 private:
  struct Unanswered {
    std::string id;
    std::string label;
    std::string json;
  };

  void publish(std::size_t most_bytes) {
    std::string message;
    for (const Unanswered& event : unanswered_) {
      if (event.json.size() + 2 > most_bytes)
        throw std::runtime_error(
            fmt::format("{}: it is too large for the broker; raise its max_packet_size", printable(event.label)));
      if (message.size() + event.json.size() + 2 > most_bytes)
        client_.publish(topics_.events(), std::exchange(message, {}) + ']');
      message.append(message.empty() ? "[" : ",").append(event.json);
    }
    client_.publish(topics_.events(), message + ']');
  }

  /// An event that waited has a second result.
  bool take(const Json& result) {
    const std::string id = plain(member(result, "event_id"));
    if (!labels_.contains(id)) return false;
    std::string label = labels_[id];
    const auto first =
        std::find_if(unanswered_.begin(), unanswered_.end(), [&](const Unanswered& event) { return event.id == id; });
    if (first != unanswered_.end() && seen_.insert(plain(member(result, "seq"))).second) {
      label = first->label;
      unanswered_.erase(first);
    }
    rejected_ += member(result, "status") == "rejected" ? 1 : 0;
    print((arguments_.json ? json_text(result) : result_line(result, label)) + '\n');
    return true;
  }

  const SendArguments& arguments_;
  Topics topics_;
  Client client_;
  std::deque<Unanswered> unanswered_;
  std::size_t bytes_ = 0;
  std::map<std::string, std::string> labels_;
  std::set<std::string> seen_;
  int numbered_ = 0;
  int rejected_ = 0;
};

}  // namespace

int send_command(const Overrides& overrides, const SendArguments& arguments) {
  const Configuration configuration = Configuration::load(overrides);
  const std::string& path = arguments.file.path;
  std::vector<Json> events = from_file(path, [&](const std::string& bytes) {
    FileOptions options = file_options(arguments.file, configuration.time_context());
    options.for_daemon = true;
    std::vector<std::string> warnings;
    std::vector<Json> read = read_events(bytes, path, options, warnings);
    print_warnings(path, warnings);
    const auto odd = std::find_if(read.begin(), read.end(), [](const Json& event) {
      return !event.is_object() || member(event, "event_id").is_structured();
    });
    if (odd != read.end())
      throw InputError(fmt::format("event {}", odd - read.begin() + 1),
                       "it must be a JSON object, and its event_id a single value");
    return read;
  });
  Sender sender(configuration.settings.mqtt, arguments);
  for (Json& event : events) sender.add(std::move(event));
  sender.flush();
  if (sender.rejected() > 0)
    throw InputError(path, fmt::format("{} of {} events were rejected", sender.rejected(), events.size()));
  return 0;
}

}  // namespace batsched
