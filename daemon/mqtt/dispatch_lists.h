#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "daemon/mqtt/message.h"
#include "daemon/mqtt/topics.h"
#include "scheduler/model/plant.h"
#include "scheduler/model/schedule.h"

namespace batsched {

/// Remembers what each machine was last told, and tells it again only what matters on the floor.
class DispatchLists {
 public:
  explicit DispatchLists(Topics topics) : topics_(std::move(topics)) {}

  std::vector<Message> news(const Schedule& schedule, const std::map<std::string, MachineState>& machines,
                            std::size_t rows);
  /// The broker may have lost its retained messages, so the next `news` has them all.
  void forget() { told_.clear(); }

 private:
  struct Told {
    bool removed = false;
    std::vector<Row> list;
    std::vector<Row> next;  ///< One row or none.
  };

  Topics topics_;
  std::map<std::string, Told> told_;
};

}  // namespace batsched
