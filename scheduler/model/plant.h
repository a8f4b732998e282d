#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "scheduler/model/calendar_changes.h"
#include "scheduler/model/erp_state.h"
#include "scheduler/model/ids.h"
#include "scheduler/model/routing.h"
#include "scheduler/model/source.h"

namespace date {
class time_zone;
}

namespace batsched {

/// A start that is reported late finds the outages of the last day, and at least the last few.
constexpr std::size_t kFewestOutagesKept = 50;

/// Whether a machine or a resource is there.
struct Availability {
  bool removed = false;
  bool down = false;
  Moment down_since;
  std::optional<Moment> down_until;
  std::vector<Period> outages;  ///< Recent ones. Older ones are in the `stopped` of the work that they paused.
  Stamp spec_stamp;
  Stamp down_stamp;
  CalendarChanges changes;
  bool operator==(const Availability&) const = default;

  /// Whether work can be planned with it: it is up, or expected back.
  bool plannable(Moment now) const { return !removed && (!down || (down_until && *down_until > now)); }
};

/// Never so for a product or an order, which leave no trace.
template <class State>
bool was_removed(const State& state) {
  if constexpr (std::is_base_of_v<Availability, State>) return state.removed;
  return false;
}

struct MachineState : Availability {
  Machine spec;  ///< Without its family, which changes as it works.
  std::optional<std::string> family;
  std::string step;  ///< The `step_of` its last work, while it is set up for that.
  Stamp family_stamp;
  bool operator==(const MachineState&) const = default;
};

/// Machines of one kind often have equal matrices, and then keep one between them.
void share_setups(const std::map<std::string, MachineState>& machines, Machine& machine);

struct ResourceState : Availability {
  Resource spec;
  bool operator==(const ResourceState&) const = default;
};

struct ProductState {
  Product spec;
  Stamp spec_stamp;
  bool operator==(const ProductState&) const = default;
};

enum class Phase { kQueued, kSetup, kRunning, kDone };

struct Pin {
  std::string machine;
  std::optional<Moment> start;
  bool operator==(const Pin&) const = default;
};

/// As in decimals: 0.1 and 0.2 make 0.3. Pieces may be metres or kilograms, so all their sums go through this.
double add_pieces(double some, double more);

struct Pieces {
  double done = 0;
  double scrap = 0;
  bool operator==(const Pieces&) const = default;

  Pieces operator+(Pieces other) const { return {add_pieces(done, other.done), add_pieces(scrap, other.scrap)}; }
  Pieces operator-(Pieces other) const { return *this + Pieces{-other.done, -other.scrap}; }
  Pieces below_zero() const { return {std::min(0.0, done), std::min(0.0, scrap)}; }
  double both() const { return add_pieces(done, scrap); }
};

/// One stay of an operation on a machine, once it has ended.
struct Run {
  int number = 0;  ///< Within its operation, from 1.
  std::string machine;
  std::optional<Moment> setup_start;
  std::optional<Moment> start;
  Moment end;
  Moment earliest_start;     ///< The end of the run before.
  std::optional<Time> work;  ///< Without its pauses; known if its start is.
  Time earlier_work = 0;     ///< Of the operation's runs before it.
  Time planned_work = 0;
  Time unreported_setup = 0;  ///< It needed this setup, which may be a part of `work`.
  Pieces pieces;
  bool finished = false;
  bool doubtful = false;  ///< Its time says little of its work; see learning/valid_runs.h.
  bool operator==(const Run&) const = default;
};

/// A run as it is stored: it outlives its order.
struct RunRecord {
  std::string order;
  Moment order_arrived_at;  ///< Tells orders apart whose id was used again.
  std::string product;
  std::string operation;
  Run run;
  bool withdrawn = false;  ///< An undo has taken it back.
};

/// What the floor and the planner have said about one operation.
struct Progress {
  Phase phase = Phase::kQueued;
  bool skipped = false;            ///< Counted as done, with no word from the floor.
  bool closed_with_order = false;  ///< Skipped because its order was declared finished.
  std::optional<Pin> pin;

  // Its present stay on a machine.
  std::string machine;
  std::vector<Hold> holds;
  std::optional<Moment> setup_start;
  Time setup = 0;
  bool first_setup = false;   ///< The machine's family was unknown, so the plan gave the setup no time.
  Time unreported_setup = 0;  ///< What the machine still needed, as far as was known, when the start came.
  std::optional<Moment> start;
  std::optional<Moment> end;
  std::vector<Period> off_shift;  ///< Closed time through which it runs on.
  Time stopped = 0;               ///< Working time lost that the calendars of its machine and holds do not show.
  Time stopped_since_count = 0;

  // Its totals over all runs; see pieces.h.
  double pieces_done = 0;
  double scrap = 0;
  std::optional<double> handed_on;  ///< A finish's own count.
  std::optional<Moment> begun_at;   ///< The first sign of work.
  Pieces booked;                    ///< The part of the totals that belongs to runs that have ended.
  std::optional<Run> last_run;      ///< Late reports may still correct it.

  // The last word on how far it is.
  Moment counted_at = kLongAgo;
  double scrap_at_count = 0;
  std::optional<Time> remaining;

  Stamp phase_stamp;
  Stamp count_stamp;
  Stamp scrap_stamp;
  Stamp pin_stamp;
  bool operator==(const Progress&) const = default;

  Pieces pieces() const { return {pieces_done, scrap}; }
  bool has_begun() const { return phase != Phase::kQueued || pieces().both() > 0; }
  bool is_reported_done() const { return phase == Phase::kDone && !skipped; }
  bool is_on_machine() const { return phase == Phase::kSetup || phase == Phase::kRunning; }
};

/// What scrap and counts leave of an order's quantity.
struct Yield {
  std::map<std::string, double> received;  ///< By operation, for those that get another number of pieces.
  double lost = 0;
  bool operator==(const Yield&) const = default;
};

struct OrderState {
  Order spec;
  Precedence precedence;                     ///< Follows from `spec`.
  std::map<std::string, Progress> progress;  ///< By operation, for those with news.
  Yield yield;                               ///< Follows from all three.
  /// By operation and machine: the time to plan, over the routing's. Empty unless plans use what is learned.
  std::map<std::string, std::map<std::string, double>> factors;
  Overrides overrides;
  Bookings bookings;  ///< What its source has last said of its progress.
  bool held = false;
  bool cancelled = false;
  Moment arrived_at;
  Moment placed_at;  ///< When it last had to be placed anew: sent, amended, resumed, reopened.
  Moment held_at;    ///< When it was last put on hold.
  Moment ages_from;  ///< Set by a resume, so that the time on hold does not count as waiting.
  Stamp spec_stamp;
  Stamp hold_stamp;
  Stamp cancel_stamp;  ///< Also of `order.finish`.
  bool operator==(const OrderState&) const = default;

  const Progress& progress_of(const Operation& operation) const;
  double factor_of(const Operation& operation, const std::string& machine) const;
  OrderStatus status() const;
  bool closed() const { return status() == OrderStatus::kFinished || status() == OrderStatus::kCancelled; }
  bool has_running_work() const;
  bool has_begun() const;
  /// The end of its last finished operation.
  std::optional<Moment> last_end() const;
  /// Retention has removed all but the fact that it existed.
  bool pruned() const { return spec.routing.operations.empty(); }
};

/// An Asset is a Machine or a Resource. This gives the `machines` or the `resources` of whatever has both.
template <class Asset>
auto& assets_in(auto& owner) {
  return std::get < std::is_same_v<Asset, Machine> ? 0 : 1 > (std::tie(owner.machines, owner.resources));
}

/// Null if it is unknown or removed.
template <class State>
const State* find_present(const std::map<std::string, State>& assets, const std::string& id) {
  const auto found = assets.find(id);
  return found == assets.end() || found->second.removed ? nullptr : &found->second;
}

/// The ids that are the same number as this one, but for those that are removed.
std::vector<std::string> present_namesakes(const auto& assets, const std::string& id) {
  std::vector<std::string> found = namesakes_in(assets, id);
  std::erase_if(found, [&](const std::string& other) { return assets.at(other).removed; });
  return found;
}

/// Everything that is known about the shop floor.
struct Plant {
  const date::time_zone* zone = nullptr;  ///< Null means UTC.
  std::map<std::string, MachineState> machines;
  std::map<std::string, ProductState> products;
  std::map<std::string, OrderState> orders;
  std::map<std::string, ResourceState> resources;
  ErpState erp;
  bool operator==(const Plant&) const = default;

  const MachineState* machine(const std::string& id) const { return find_present(machines, id); }
  const ResourceState* resource(const std::string& id) const { return find_present(resources, id); }
};

/// From when the order ages: once it is there, released and due, and later by the time that it was held since.
Moment waiting_since(const OrderState& order);

}  // namespace batsched
