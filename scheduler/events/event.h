#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "scheduler/model/machine.h"
#include "scheduler/model/order.h"

namespace batsched {

enum class EventType {
  kMachineSet,
  kMachineDown,
  kMachineUp,
  kMachineRemove,
  kProductSet,
  kOrderSet,
  kOrderQuote,
  kOrderCancel,
  kOrderHold,
  kOrderResume,
  kOrderReopen,
  kOperationSetup,
  kOperationStart,
  kOperationProgress,
  kOperationFinish,
  kOperationAbort,
  kOperationReopen,
  kOperationPin,
  kOperationUnpin,
  kResourceSet,
  kResourceDown,
  kResourceUp,
  kResourceRemove,
  kMachineUpdate,
  kMachineClose,
  kMachineOpen,
  kResourceUpdate,
  kResourceClose,
  kResourceOpen,
  kOrderUpdate,
  kOrderRemove,
  kProductRemove,
  kWhatIf,
  kOperationUndo,
  kUndo,
};

constexpr std::array<std::string_view, 35> kEventTypeNames{
    "machine.set",     "machine.down",     "machine.up",      "machine.remove",     "product.set",
    "order.set",       "order.quote",      "order.cancel",    "order.hold",         "order.resume",
    "order.reopen",    "operation.setup",  "operation.start", "operation.progress", "operation.finish",
    "operation.abort", "operation.reopen", "operation.pin",   "operation.unpin",    "resource.set",
    "resource.down",   "resource.up",      "resource.remove", "machine.update",     "machine.close",
    "machine.open",    "resource.update",  "resource.close",  "resource.open",      "order.update",
    "order.remove",    "product.remove",   "what_if",         "operation.undo",     "undo"};

constexpr std::string_view name_of(EventType type) { return kEventTypeNames[static_cast<std::size_t>(type)]; }

constexpr bool is_question(EventType type) { return type == EventType::kOrderQuote || type == EventType::kWhatIf; }
constexpr bool ends_an_order(EventType type) {
  return type == EventType::kOrderCancel || type == EventType::kOrderRemove;
}

/// What the floor says of an operation.
constexpr bool is_report(EventType type) {
  return type >= EventType::kOperationSetup && type <= EventType::kOperationReopen;
}
constexpr bool is_from_the_floor(EventType type) {
  return is_report(type) || type == EventType::kMachineDown || type == EventType::kMachineUp;
}
constexpr bool is_undo(EventType type) { return type == EventType::kOperationUndo || type == EventType::kUndo; }
constexpr bool can_be_undone(EventType type) {
  using T = EventType;
  constexpr std::array kOthers{T::kOperationPin, T::kOperationUnpin, T::kOrderSet,      T::kOrderUpdate,
                               T::kOrderHold,    T::kOrderResume,    T::kOrderCancel,   T::kOrderReopen,
                               T::kMachineDown,  T::kMachineUp,      T::kMachineClose,  T::kMachineOpen,
                               T::kResourceDown, T::kResourceUp,     T::kResourceClose, T::kResourceOpen};
  return is_report(type) || std::find(kOthers.begin(), kOthers.end(), type) != kOthers.end();
}

/// Each type uses some of the fields; see docs/events.md.
struct Event {
  EventType type = EventType::kMachineSet;
  Moment received;
  std::optional<Moment> at;
  std::string machine;
  std::string order;
  std::string operation;
  std::optional<Moment> until;
  std::optional<Moment> start;
  std::optional<Time> remaining;
  std::optional<double> done;
  std::optional<double> scrap;
  std::optional<double> add;
  bool if_missing = false;
  std::variant<std::monostate, Machine, Product, Order, Resource> definition;
  std::int64_t seq = 0;  ///< Its turn on arrival.
  bool waited = false;   ///< Events that came after it may have been applied already.
  std::string resource;
  std::vector<std::string> resources;  ///< That a setup or start really took.
  std::string product;
  std::set<std::string> given;    ///< The fields of the definition that an update changes.
  std::set<std::string> cleared;  ///< Those of them that were null.
  bool create = false;            ///< An update defines what is not known.
  bool unless_like = false;       ///< A new name that nearly matches a known one is refused.
  CalendarEntry entry;            ///< Of a closing or an opening.
  bool usual = false;             ///< An opening gives back the defined hours, and no more.
  std::string reason;
  std::vector<Event> events;  ///< Of a `what_if`.
  std::optional<double> add_scrap;
  std::string undo_record;  ///< If it is undoable: its event_id.
  std::string of;           ///< The undo record that an undo takes back.
  /// By id: another spelling of the same cell of a sheet. What is stored only under that one is meant.
  std::map<std::string, std::string> formerly;
  std::string topic;                ///< That it came on. Each sender may count its own ids.
  Moment trusted_now = kEndOfTime;  ///< The time by a clock that does not follow a jump ahead at once.
};

enum class Status { kApplied, kDuplicate, kWaiting, kRejected };

constexpr std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, 4> kNames{"applied", "duplicate", "waiting", "rejected"};
  return kNames[static_cast<std::size_t>(status)];
}

struct Outcome {
  Status status = Status::kApplied;
  std::string reason;
  std::vector<std::string> warnings;
  bool changed = false;  ///< The plan may have to follow.
  std::string awaits;    ///< For a waiting event: what an applied one will name in `provides`.
  std::string provides;
  bool noted = false;   ///< It has changed something that no plan depends on.
  std::string subject;  ///< The machine, resource, product or order, as the shop spells it.
  std::string undone;   ///< The `undo_key` of what an undo has taken back.

  /// A result's `changed`.
  bool is_news() const { return changed || noted; }
};

}  // namespace batsched
