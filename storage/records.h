#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "scheduler/shop/event.h"

namespace batsched {

struct InboxMessage {
  std::int64_t id = 0;
  Time received = 0;
  std::string topic;
  std::string payload;
  bool retained = false;
  std::string refusal;  ///< If set, the message is only to be rejected, for this reason.
};

struct StoredTag {
  std::string source;
  std::string name;
  std::string value;  ///< JSON.
  Time at = 0;
};

/// What one MQTT message comes to. It is stored whole before the message is acknowledged.
struct Delivery {
  std::vector<InboxMessage> messages;
  std::vector<StoredTag> tags;

  bool empty() const { return messages.empty() && tags.empty(); }
};

struct EventRecord {
  std::int64_t seq = 0;
  Time received = 0;
  Time age = 0;
  std::int64_t id_hash = 0;  ///< Of topic and event_id.
  std::int64_t content_hash = 0;
  Status status = Status::kApplied;
  std::string topic;
  std::string payload;
  std::string reason;
  std::string awaits;  ///< While it waits: see Outcome.
};

}  // namespace batsched
