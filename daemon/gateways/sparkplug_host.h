#pragma once

#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "daemon/gateways/listening_time.h"
#include "daemon/gateways/sparkplug_payload.h"
#include "daemon/gateways/sparkplug_topics.h"
#include "daemon/mqtt/message.h"

namespace batsched {

/// The state that a Sparkplug host application keeps of its edge nodes: births, aliases and sequence numbers.
class SparkplugHost {
 public:
  /// The message's tags, `$online` among them. Deaths come first. Throws InputError for a payload that is not
  /// Sparkplug. Gaps in `seq` mean nothing unless we see the `whole_node`.
  std::vector<Sample> read(const std::string& topic, std::string_view bytes, Moment now, bool whole_node);

  /// After a break in our own connection nothing is known for sure, so every node is asked to be born again.
  void start_over(Moment now);
  /// Notes a node from a source's key, as stored by an earlier run.
  void remember(const std::string& source_key);

  /// Asks the nodes again that have not answered, and gives the deaths of those that have had their time. `sees_births`
  /// tells by its NBIRTH topic whether we would hear a node's answer.
  std::vector<Sample> give_up_on_silent_nodes(const Look& look,
                                              const std::function<bool(const std::string&)>& sees_births);

  /// Each node's last `bdSeq`, by "group/node". It outlasts a restart, since that is when deaths go unheard.
  std::map<std::string, std::uint64_t> lives;
  /// Those of `lives` that have changed.
  std::vector<std::string> take_new_lives() { return std::exchange(new_lives_, {}); }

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
    std::optional<Moment> answer_due;
    bool heard = false;  ///< Since it was first asked.
    bool dead = false;
  };
  using NodeName = std::pair<std::string, std::string>;

  std::vector<Sample> bury(const NodeName& name, const SparkplugPayload& payload, Moment now);
  std::vector<Sample> deaths_of(const NodeName& name, Sample::Kind kind = Sample::Kind::kDeath);
  /// Gives the deaths that it implies.
  std::vector<Sample> note_life(const NodeName& name, std::optional<std::uint64_t> birth_number);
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
  std::vector<std::string> new_lives_;
};

}  // namespace batsched
