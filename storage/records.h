#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "scheduler/events/outcome.h"
#include "scheduler/model/time.h"

namespace batsched {

/// Who sent a message over HTTP. Both are empty for one from the broker.
struct Actor {
  std::string role;
  std::string address;
};

struct InboxMessage {
  std::int64_t id = 0;
  Moment received;
  std::string topic;
  std::string payload;
  bool retained = false;
  std::string refusal;  ///< If set, the message is only to be rejected, for this reason.
  Actor actor;
  std::int64_t ticket = 0;  ///< Of the request that waits for its results.
};

struct StoredTag {
  std::string source;
  std::string name;
  std::string value;  ///< JSON. Empty to forget the tag.
  Moment at;
  std::string memory;  ///< What else the gateways keep of it.

  // For `tag_status`.
  std::string label;
  std::variant<std::monostate, std::int64_t, double, std::string> shown;
  std::optional<Moment> changed_at;
  std::optional<std::string> note;
};

/// What a broker keeps for the daemon while it is away.
struct StoredSession {
  std::string name;  ///< The client id and the broker; empty if they were not noted.
  std::vector<std::string> filters;
  bool operator==(const StoredSession&) const = default;
};

/// What one MQTT message comes to. It is stored whole before the message is acknowledged.
struct Delivery {
  std::vector<InboxMessage> messages;
  std::vector<StoredTag> tags;

  bool empty() const { return messages.empty() && tags.empty(); }
};

/// A row of the view `overrides`. A value that is no text is JSON, and none is empty.
struct OverrideRow {
  std::string order;
  std::string field;
  std::string value;
  std::string source_value;
  Moment since;
};

struct EventRecord {
  std::int64_t seq = 0;
  Moment received;
  Age age;
  std::int64_t id_hash = 0;  ///< Of topic and event_id.
  std::int64_t content_hash = 0;
  Status status = Status::kApplied;
  std::string topic;
  std::string payload;
  std::string reason;
  std::string awaits;  ///< While it waits: see Outcome.
  Actor actor;
  std::string type;  ///< With an actor: its type, and
  std::string sent;  ///< the beginning of its payload.
};

}  // namespace batsched
