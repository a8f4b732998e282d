#pragma once

#include <deque>
#include <map>
#include <string>
#include <vector>

#include "daemon/gateways/sparkplug_payload.h"
#include "daemon/gateways/sparkplug_topics.h"
#include "daemon/mqtt/message.h"

namespace batsched {

/// The state that a Sparkplug host application keeps of its edge nodes: births, aliases and sequence numbers.
class SparkplugHost {
 public:
  /// The message's tags, `$online` among them. Throws InputError for a payload that is not Sparkplug.
  /// Gaps in `seq` mean nothing unless we see the `whole_node`.
  std::vector<Sample> read(const std::string& topic, std::string_view bytes, Moment now, bool whole_node);

  /// After a break in our own connection nothing is known for sure, so every node is asked to be born again.
  void start_over(Moment now);
  /// Notes a node from a source's key, as stored by an earlier run.
  void remember(const std::string& source_key);

  std::vector<Message> take_requests() { return std::exchange(requests_, {}); }

 private:
  struct Device {
    std::map<std::uint64_t, std::string> names;
    std::map<std::string, std::uint32_t> datatypes;
    std::optional<Moment> born_at;
  };
  struct EdgeNode {
    bool born = false;
    std::optional<std::uint64_t> birth_number;  ///< bdSeq.
    std::uint64_t seq = 0;
    std::map<std::string, Device> devices;  ///< "" is the node itself.
    std::deque<Moment> asked_at;
    bool answered = true;
  };
  using NodeName = std::pair<std::string, std::string>;

  std::vector<Sample> bury(const NodeName& name, const SparkplugPayload& payload, Moment now);
  struct Gathering {
    Device& device;
    bool birth;
    std::optional<Moment> sent;
    Sample live;
    Sample historical;
  };
  static bool add_tags(const SparkplugMetric& metric, const std::string& prefix, std::optional<Moment> at,
                       bool historical, Gathering& to);
  void ask_for_rebirth(const NodeName& name, Moment now);

  std::map<NodeName, EdgeNode> nodes_;
  std::vector<Message> requests_;
};

}  // namespace batsched
