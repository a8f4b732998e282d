#include "scheduler/simulation/routing_errors.h"

#include "scheduler/text/duration.h"
#include "scheduler/util/fingerprint.h"
#include "scheduler/util/random.h"

namespace batsched {

double RoutingErrors::chance(std::initializer_list<std::string_view> names) const {
  std::uint64_t key = Random(seed_).next();
  for (const std::string_view name : names) key = fingerprint(name, key);
  return Random(key).uniform(-1, 1);
}

/// Equal parts are the machine's, the product's, the operation's and the three's together.
double RoutingErrors::error(const Order& order, const Operation& operation, const std::string& machine) const {
  constexpr double kPart = 0.5;
  const double sum = chance({"machine", machine}) + chance({"product", order.product}) +
                     chance({"operation", order.product, operation.id}) +
                     chance({"step", order.product, operation.id, machine});
  return std::pow(most_, std::clamp(kPart * sum, -1.0, 1.0));
}

void RoutingErrors::distort(Order& order, const std::vector<Machine>& machines) const {
  if (most_ == 1) return;
  for (Operation& operation : order.routing.operations) {
    std::vector<MachineChoice> choices;
    for (const Machine& machine : machines) {
      if (!time_on(order, operation, machine)) continue;
      const Pace pace = pace_on(order, operation, machine);
      const double divisor = pace.speed / machine.efficiency * error(order, operation, machine.id);
      const auto estimated = [&](Time time) -> Time { return std::llround(static_cast<double>(time) / divisor); };
      MachineChoice& choice = choices.emplace_back(
          MachineChoice{machine.id, estimated(pace.fixed), {}, rounded_piece_time(pace.per_piece / divisor)});
      if (const MachineChoice* listed = choice_of(operation, machine.id)) {
        for (const auto& [person, time] : listed->time_by) choice.time_by[person] = estimated(time);
      }
    }
    std::ranges::sort(choices, {}, &MachineChoice::machine);
    operation.machines = std::move(choices);
    operation.duration = 0;
    operation.per_piece = 0;
  }
}

double RoutingErrors::factor(const Order& order, const Operation& operation, const std::string& machine,
                             Time at) const {
  constexpr double kNewTools = 0.2;
  if (most_ == 1 && drift_ == 0) return 1;
  const auto own = [&](std::string_view what) { return chance({what, order.product, operation.id, machine}); };
  const double from_middle = std::min(1.0, static_cast<double>(at) / static_cast<double>(length_)) - 0.5;
  double power = from_middle * chance({"wear", machine});
  if (std::abs(own("tool")) < kNewTools) power += (2 * from_middle < own("when") ? -1 : 1) * own("how much");
  return error(order, operation, machine) * std::pow(1 + drift_, power);
}

}  // namespace batsched
