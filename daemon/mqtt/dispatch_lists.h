#pragma once

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "daemon/mqtt/message.h"
#include "daemon/mqtt/topics.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// Remembers what each machine and resource was last told, and tells it again only what matters on the floor.
class DispatchLists {
 public:
  explicit DispatchLists(Topics topics) : topics_(std::move(topics)) {}

  /// A list has at most `rows` rows, and loses more until it fits `most_bytes`.
  std::vector<Message> news(const Schedule& schedule, const std::map<std::string, MachineState>& machines,
                            std::size_t rows, std::size_t most_bytes = std::numeric_limits<std::size_t>::max());
  std::vector<Message> news(const Schedule& schedule, const std::map<std::string, ResourceState>& resources,
                            std::size_t rows, std::size_t most_bytes = std::numeric_limits<std::size_t>::max());
  /// The broker may have lost its retained messages, so the next `news` has them all.
  void forget();

 private:
  struct Told {
    bool removed = false;
    bool unsure = true;
    std::vector<Row> list;
    std::vector<Row> next;  ///< One row or none.

    /// Whether it must be told, even if its rows read the same.
    bool renew(const Availability& availability);
  };

  Topics topics_;
  std::map<std::string, Told> told_;
  std::map<std::string, Told> told_resources_;
};

}  // namespace batsched
