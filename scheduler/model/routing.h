#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "scheduler/model/machine.h"
#include "scheduler/model/order.h"

namespace batsched {

/// What a routing's list, spans and `after` fields come to. Operations are named by their index.
struct Precedence {
  std::vector<std::vector<int>> before;
  std::vector<int> sorted;  ///< Predecessors first, otherwise as listed.
  std::vector<bool> in_span;
  bool operator==(const Precedence&) const = default;
};

/// Throws InputError for a repeated or unknown id, a broken span, a transfer inside one, or a cycle.
Precedence precedence_of(const Routing& routing);

/// The operation with this id or, where none has it, the only one with the same number ("10" finds "0010").
std::optional<int> find_operation(const Routing& routing, std::string_view id);

/// By index: whether that operation must come before this one, at once or through others.
std::vector<bool> all_before(const Precedence& precedence, int operation);

/// Whether `earlier` hands its pieces to `later` in transfer batches, so that the two may overlap.
bool transfers_to(const Routing& routing, const Precedence& precedence, int earlier, int later);
/// The same, at once or through steps between.
bool flows_to(const Routing& routing, const Precedence& precedence, int earlier, int later);

/// Null if the operation does not list the machine.
const MachineChoice* choice_of(const Operation& operation, const std::string& machine);

/// Whether they differ at most in how their times are written: once for all machines, or alike for each.
bool say_the_same(const Routing& one, const Routing& other);

bool depends_on_pieces(const Operation& operation);

/// What so many of the order's pieces take up in an oven.
double load_of(const Order& order, const Operation& operation, double pieces);
/// With room for the rounding of sums.
inline bool fits_a_batch(double load, double batch) { return load <= batch * (1 + 1e-9); }

/// How an operation's time on one machine follows from its pieces.
struct Pace {
  Time fixed = 0;
  PieceTime per_piece = 0;
  double speed = 1;
  double pieces_per_run = 0;  ///< In an oven, which spends the fixed time on each run, however full.

  Time time_for(double pieces) const;
};

/// Also for a machine that the routing does not foresee: the floor may use any. `holds` tell who does it; with
/// none it is the fastest.
Pace pace_on(const Order& order, const Operation& operation, const Machine& machine, std::span<const Hold> holds = {});

/// The operation's whole time on the machine; nothing if it cannot run there.
std::optional<Time> time_on(const Order& order, const Operation& operation, const Machine& machine);

/// The time to expect on a machine that the routing does not foresee.
Time nominal_time(const Order& order, const Operation& operation);

}  // namespace batsched
