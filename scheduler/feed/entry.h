#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "scheduler/model/time.h"

// The feed of changes; see docs/erp.md. The names of the kinds are stored.
namespace batsched {

namespace feed {
constexpr const char* kStarted = "operation.started";
constexpr const char* kFinished = "operation.finished";
constexpr const char* kOrderFinished = "order.finished";
constexpr const char* kCancelled = "order.cancelled";
constexpr const char* kLate = "order.late";
constexpr const char* kOnTime = "order.on_time";
constexpr const char* kUnscheduled = "order.unscheduled";
constexpr const char* kMoved = "order.moved";
constexpr const char* kDown = "machine.down";
constexpr const char* kUp = "machine.up";
constexpr const char* kUndone = "undone";
inline constexpr const char* kKinds[] = {kStarted,     kFinished, kOrderFinished, kCancelled, kLate,  kOnTime,
                                         kUnscheduled, kMoved,    kDown,          kUp,        kUndone};
}  // namespace feed

struct FeedEntry {
  std::string kind;
  Moment at;
  std::string order;
  std::string operation;
  std::string machine;
  std::optional<double> done;
  std::optional<double> scrap;
  std::optional<Time> work;
  std::optional<Moment> end;
  std::optional<Moment> due;
  std::string reason;
  /// The last entry of this kind about this subject no longer holds. It is stored as an `undone`, if there was one.
  bool takes_back = false;
  std::int64_t seq = 0;  ///< Once it is stored, as is the next.
  std::int64_t of = 0;
};

}  // namespace batsched
