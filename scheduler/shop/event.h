#pragma once

#include <array>
#include <cstdint>
#include <optional>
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
};

constexpr std::array<std::string_view, 23> kEventTypeNames{
    "machine.set",     "machine.down",     "machine.up",      "machine.remove",     "product.set",
    "order.set",       "order.quote",      "order.cancel",    "order.hold",         "order.resume",
    "order.reopen",    "operation.setup",  "operation.start", "operation.progress", "operation.finish",
    "operation.abort", "operation.reopen", "operation.pin",   "operation.unpin",    "resource.set",
    "resource.down",   "resource.up",      "resource.remove"};

constexpr std::string_view name_of(EventType type) { return kEventTypeNames[static_cast<std::size_t>(type)]; }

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
};

}  // namespace batsched
