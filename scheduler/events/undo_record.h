#pragma once

#include "scheduler/model/plant.h"

// What an undoable event did, kept so that it can be taken back without a trace.
//
// The opposite event would not do: an abort after a wrong start leaves a run in the history, and an opening after a
// wrong closing wipes the overtime that was there. So an undo record holds the records that the event changed, as they
// were before and after. An undo goes through them fact by fact. A fact that is still as the event left it gets its old
// value. One that has changed again stays; if it is what the event was about, the undo is refused.
namespace batsched {

struct UndoRecord {
  struct Records {
    std::map<std::string, OrderState> orders;  ///< Without the definition and the operations that did not change.
    std::map<std::string, MachineState> machines;
    std::map<std::string, ResourceState> resources;
    bool operator==(const Records&) const = default;
  };

  std::int64_t seq = 0;
  bool from_the_floor = false;
  std::string order;      ///< For a report on an operation: its order,
  std::string operation;  ///< and its id.
  Records before;         ///< An order that it created is only in `after`.
  Records after;
  bool undone = false;
  bool operator==(const UndoRecord&) const = default;
};

/// Names an undo record among those of all topics. No id holds a NUL.
inline std::string undo_key(const std::string& id, const std::string& topic) {
  return topic.empty() ? id : id + '\0' + topic;
}
/// The id and the topic.
inline std::pair<std::string, std::string> parts_of_undo_key(const std::string& key) {
  const std::size_t end = std::min(key.find('\0'), key.size());
  return {key.substr(0, end), key.substr(std::min(end + 1, key.size()))};
}

/// Fills in `after` for what `before` lists, and drops what has not changed.
void complete(UndoRecord& record, const Plant& plant);

}  // namespace batsched
