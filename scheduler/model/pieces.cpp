#include "scheduler/model/pieces.h"

#include <algorithm>
#include <cmath>

namespace batsched {
namespace {

double handed_on_from(double received, const Progress& progress) {
  return progress.handed_on.value_or(std::max(0.0, add_pieces(received, -progress.scrap)));
}

/// Predecessors first, and otherwise by when the work began.
std::vector<int> route_of_workpiece(const OrderState& order) {
  std::vector<int> route = order.precedence.sorted;
  std::vector<Moment> began(route.size(), kEndOfTime);
  for (auto at = route.rbegin(); at != route.rend(); ++at) {
    const Progress& progress = order.progress_of(order.spec.routing.operations[*at]);
    began[*at] = std::min(began[*at], progress.begun_at.value_or(kEndOfTime));
    for (const int before : order.precedence.before[*at]) began[before] = std::min(began[before], began[*at]);
  }
  std::stable_sort(route.begin(), route.end(), [&](int a, int b) { return began[a] < began[b]; });
  return route;
}

Time share_of(const Pace& pace, double pieces, double lot) {
  return pieces <= 0 ? 0 : std::llround(static_cast<double>(pace.time_for(0)) * (pieces < lot ? pieces / lot : 1));
}

Time time_at(const Pace& pace, const Machine& machine, double pieces, double lot) {
  if (pace.per_piece > 0 || (machine.is_oven() && pieces > 0)) return pace.time_for(pieces);
  return share_of(pace, pieces, lot);
}

}  // namespace

Yield yield_of(const OrderState& order) {
  const auto counted = [](const auto& entry) { return entry.second.scrap > 0 || entry.second.handed_on; };
  if (std::none_of(order.progress.begin(), order.progress.end(), counted)) return {};

  const Routing& routing = order.spec.routing;
  const double quantity = order.spec.quantity;
  Yield yield;
  std::vector<double> handed_on(routing.operations.size());
  std::vector<bool> is_last(routing.operations.size(), true);
  std::vector<int> previous;
  for (const int index : routing.parallel ? order.precedence.sorted : route_of_workpiece(order)) {
    const std::vector<int>& feeders = routing.parallel ? order.precedence.before[index] : previous;
    double received = feeders.empty() ? quantity : handed_on[feeders[0]];
    for (const int feeder : feeders) {
      received = std::min(received, handed_on[feeder]);
      is_last[feeder] = false;
    }
    const Operation& operation = routing.operations[index];
    if (received != quantity) yield.received[operation.id] = received;
    handed_on[index] = handed_on_from(received, order.progress_of(operation));
    previous = {index};
  }
  for (std::size_t index = 0; index < is_last.size(); ++index) {
    if (is_last[index]) yield.lost = std::max(yield.lost, add_pieces(quantity, -handed_on[index]));
  }
  return yield;
}

double pieces_received(const OrderState& order, const Operation& operation) {
  const auto found = order.yield.received.find(operation.id);
  return found == order.yield.received.end() ? order.spec.quantity : found->second;
}

double pieces_handed_on(const OrderState& order, const Operation& operation) {
  return handed_on_from(pieces_received(order, operation), order.progress_of(operation));
}

double pieces_of_run(const OrderState& order, const Operation& operation) {
  const Progress& progress = order.progress_of(operation);
  if (progress.phase != Phase::kRunning) return pieces_left(order, operation);
  return std::max(0.0, add_pieces(pieces_received(order, operation), -progress.booked.both()));
}

double pieces_left(const OrderState& order, const Operation& operation) {
  return std::max(0.0, add_pieces(pieces_received(order, operation), -order.progress_of(operation).pieces().both()));
}

Pace planned_pace(const OrderState& order, const Operation& operation, const Equipment& means) {
  Pace pace = pace_on(order.spec, operation, means.machine, means.holds);
  pace.speed /= order.factor_of(operation, means.machine.id);
  return pace;
}

Time time_by_routing(const OrderState& order, const Operation& operation, const Equipment& means, double pieces) {
  return time_at(pace_on(order.spec, operation, means.machine, means.holds), means.machine, pieces,
                 pieces_received(order, operation));
}

Time time_of_run(const OrderState& order, const Operation& operation, const Equipment& means, double pieces) {
  return time_at(planned_pace(order, operation, means), means.machine, pieces, pieces_received(order, operation));
}

Time time_of_more(const OrderState& order, const Operation& operation, const Equipment& means, double pieces) {
  if (means.machine.is_oven()) return pieces > 0 ? time_of_run(order, operation, means, pieces) : 0;
  Pace pace = planned_pace(order, operation, means);
  if (pace.per_piece == 0) return share_of(pace, pieces, pieces_received(order, operation));
  pace.fixed = 0;
  return pace.time_for(pieces);
}

Time time_to_plan(const OrderState& order, const Operation& operation, const Equipment& means) {
  const double left = pieces_left(order, operation);
  return left > 0 ? time_of_run(order, operation, means, left) : 0;
}

Time time_after_transfer(const OrderState& order, const Operation& operation, const Equipment& means) {
  if (means.machine.is_oven() || operation.transfer == 0) return 0;
  const double not_scrapped = pieces_received(order, operation) - order.progress_of(operation).scrap;
  return time_of_more(order, operation, means, std::max(0.0, not_scrapped - operation.transfer));
}

Time time_for_transfer(const OrderState& order, const Operation& operation, const Equipment& means, double transfer) {
  const Time whole = time_to_plan(order, operation, means);
  return means.machine.is_oven() ? whole : std::min(whole, time_of_more(order, operation, means, transfer));
}

bool works_on_part_of(const OrderState& order, int later, int earlier) {
  const auto& operations = order.spec.routing.operations;
  const Progress& feeder = order.progress_of(operations[earlier]);
  return feeder.pieces_done > 0 && feeder.phase < Phase::kRunning &&
         order.progress_of(operations[later]).phase >= Phase::kRunning && all_before(order.precedence, later)[earlier];
}

}  // namespace batsched
