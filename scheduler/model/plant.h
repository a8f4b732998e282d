#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "scheduler/model/routing.h"

namespace date {
class time_zone;
}

namespace batsched {

/// When a fact became so. Of two events about the same fact, the newer wins.
struct Stamp {
  Time at = -kNever;
  bool reported = false;  ///< The sender gave the time; else it is the arrival's.
  bool operator==(const Stamp&) const = default;
};

struct MachineState {
  Machine spec;  ///< Without its family, which changes as it works.
  std::optional<std::string> family;
  bool removed = false;
  bool down = false;
  Time down_since = 0;
  std::optional<Time> down_until;
  std::vector<Interval> outages;  ///< Recent ones, which paused the work that still runs.
  Stamp spec_stamp;
  Stamp family_stamp;
  Stamp down_stamp;
  bool operator==(const MachineState&) const = default;

  /// Whether work can be planned on it: it is up, or expected back.
  bool plannable(Time now) const { return !removed && (!down || (down_until && *down_until > now)); }
};

struct ProductState {
  Product spec;
  Stamp spec_stamp;
  bool operator==(const ProductState&) const = default;
};

enum class Phase { kQueued, kSetup, kRunning, kDone };

struct Pin {
  std::string machine;
  std::optional<Time> start;
  bool operator==(const Pin&) const = default;
};

/// What the floor and the planner have said about one operation.
struct Progress {
  Phase phase = Phase::kQueued;
  std::string machine;
  std::optional<Time> setup_start;
  Time setup = 0;
  std::optional<Time> start;
  std::optional<Time> end;
  bool skipped = false;  ///< Counted as done, with no word from the floor.
  double pieces_done = 0;
  std::optional<Time> remaining;
  Time counted_at = -kNever;  ///< When the two above were so.
  std::optional<Pin> pin;
  Stamp phase_stamp;
  Stamp count_stamp;
  Stamp pin_stamp;
  bool operator==(const Progress&) const = default;
};

enum class OrderStatus { kOpen, kHeld, kFinished, kCancelled };
std::string_view name_of(OrderStatus status);

struct OrderState {
  Order spec;
  Precedence precedence;                     ///< Follows from `spec`.
  std::map<std::string, Progress> progress;  ///< By operation, for those with news.
  bool held = false;
  bool cancelled = false;
  Time arrived_at = 0;
  Time placed_at = 0;  ///< When it last had to be placed anew: sent, amended, resumed, reopened.
  Stamp spec_stamp;
  Stamp hold_stamp;
  Stamp cancel_stamp;
  bool operator==(const OrderState&) const = default;

  const Progress& progress_of(const Operation& operation) const;
  OrderStatus status() const;
  bool closed() const { return status() == OrderStatus::kFinished || status() == OrderStatus::kCancelled; }
  bool has_running_work() const;
  /// The end of its last finished operation.
  std::optional<Time> last_end() const;
  /// Retention has removed all but the fact that it existed.
  bool pruned() const { return spec.routing.operations.empty(); }
  /// The part of `whole` that the pieces left take.
  Time time_left(const Operation& operation, Time whole) const;
};

/// Everything that is known about the shop floor.
struct Plant {
  const date::time_zone* zone = nullptr;  ///< Null means UTC.
  std::map<std::string, MachineState> machines;
  std::map<std::string, ProductState> products;
  std::map<std::string, OrderState> orders;
  bool operator==(const Plant&) const = default;

  /// Null if it is unknown or removed.
  const MachineState* machine(const std::string& id) const;
};

}  // namespace batsched
