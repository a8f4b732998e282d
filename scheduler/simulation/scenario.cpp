#include "scheduler/simulation/scenario.h"

#include <fmt/format.h>

#include <numbers>

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/working_hours.h"
#include "scheduler/simulation/simulation.h"
#include "scheduler/util/fingerprint.h"
#include "scheduler/util/random.h"

namespace batsched {
namespace {

constexpr double kRepairInOperations = 3;

Time scaled(Time time, double factor) { return std::llround(static_cast<double>(time) * factor); }

/// The order's own time: each operation at the mean of its machines, and its waits.
Time work_of(const PlantModel& model, const Order& order) {
  Time work = 0;
  Plant crew;
  for (const Resource& resource : model.resources) crew.resources[resource.id].spec = resource;
  const auto can_be_met = [&](const Need& need) { return !able_to_meet(crew, need).empty(); };
  for (const Operation& operation : order.routing.operations) {
    Time sum = 0;
    Time able = 0;
    for (const Machine& machine : model.machines) {
      const auto time = time_on(order, operation, machine);
      const std::vector<Need> needs = needs_on(operation, machine);
      if (!std::all_of(needs.begin(), needs.end(), can_be_met)) continue;
      sum += time.value_or(0);
      able += time ? 1 : 0;
    }
    if (able == 0)
      throw InputError("order " + order.id,
                       fmt::format("no machine can run operation '{}'{}", operation.id,
                                   operation.needs.empty() && model.resources.empty() ? "" : " with what it needs"));
    work += sum / able + operation.wait_after;
  }
  return work;
}

/// An order's family is its product unless it names one, and must stay what it was.
void make_product(Order& order) {
  if (!order.product.empty()) return;
  for (Operation& operation : order.routing.operations) operation.family = order.family_of(operation);
  order.product = order.id;
}

Scenario draw(const PlantModel& model, const WallCalendar& calendar, const Conditions& conditions, std::uint64_t seed,
              double orders_at_once) {
  const auto later = [&](Time from, Time by) {
    return calendar.after_working(kSimulationStart + from, by) - kSimulationStart;
  };
  Scenario scenario{.zone = model.zone,
                    .machines = model.machines,
                    .seed = seed,
                    .noise = conditions.noise,
                    .resources = model.resources,
                    .sloppy = conditions.sloppy};
  std::vector<Time> works;
  double mean_work = 0;
  double operations = 0;
  for (const Order& order : model.orders) {
    works.push_back(work_of(model, order));
    mean_work += static_cast<double>(works.back()) / static_cast<double>(model.orders.size());
    operations += static_cast<double>(order.routing.operations.size()) / static_cast<double>(model.orders.size());
  }
  mean_work = std::max(mean_work, operations);

  Random random(seed);
  Time at = 0;
  for (int number = 1; number <= conditions.orders; ++number) {
    const int kind = random.below(works.size());
    Order order = model.orders[kind];
    if (conditions.products) make_product(order);
    order.id = fmt::format("S{}-{:04}", seed, number);
    order.release.reset();
    for (Operation& operation : order.routing.operations) operation.release.reset();
    order.after_orders.clear();
    order.rush = random.chance(conditions.rush_share);
    order.weight *= order.rush ? 4 : 1;
    order.due = kEpoch + later(at, scaled(works[kind],
                                          conditions.allowance * random.uniform(0.6, 1.4) * (order.rush ? 0.5 : 1)));
    scenario.arrivals.push_back({at, std::move(order)});
    at = later(at, std::llround(random.exponential() * mean_work / orders_at_once));
  }

  scenario.misjudgement = {seed, conditions.wrong, conditions.drift, at};

  const double mean_repair = kRepairInOperations * mean_work / operations;
  const auto break_down = [&](const std::string& id, bool of_resource) {
    Random own(fingerprint(id, of_resource ? ~seed : seed));
    for (Time from = 0; conditions.downtime > 0;) {
      from += 1 + std::llround(own.exponential() * mean_repair * (1 - conditions.downtime) / conditions.downtime);
      if (from >= at) break;
      const Time repair = 1 + std::llround(mean_repair * own.uniform(0.3, 1.7));
      scenario.breakdowns.push_back(
          {id, {from, from + repair}, from + 1 + scaled(repair, own.uniform(0.7, 1.5)), of_resource});
      from += repair;
    }
  };
  for (const Machine& machine : model.machines) {
    if (!machine.unlimited) break_down(machine.id, false);
  }
  for (const Resource& resource : model.resources) break_down(resource.id, true);
  std::stable_sort(scenario.breakdowns.begin(), scenario.breakdowns.end(),
                   [](const auto& a, const auto& b) { return a.span < b.span; });
  return scenario;
}

}  // namespace

WallCalendar calendar_of(const date::time_zone* zone, const std::vector<Machine>& machines) {
  std::vector<const Machine*> all(machines.size());
  std::ranges::transform(machines, all.begin(), [](const Machine& machine) { return &machine; });
  return WallCalendar(WorkingHours(zone, {kSimulationStart, kSimulationStart + limits::kHorizon}).closed(all));
}

Time Scenario::real_time(const Order& order, const Operation& operation, const std::string& machine, Time at,
                         Time planned) const {
  Random random(operation_key(order.id, operation.id) ^ seed);
  const double radius = std::sqrt(2 * random.exponential());
  const double normal = radius * std::cos(2 * std::numbers::pi * random.uniform());
  return scaled(planned,
                misjudgement.factor(order, operation, machine, at) * std::exp(noise * normal - noise * noise / 2));
}

Scenario make_scenario(const PlantModel& model, const Conditions& conditions, std::uint64_t seed) {
  constexpr int kHalvings = 10;
  constexpr int kOrdersInAnOven = 10;
  // An overloaded trial takes quadratic time, so a long run is tried on its beginning.
  Conditions trial = conditions;
  trial.orders = std::min(conditions.orders, 1000);
  trial.wrong = 1;
  double places = 0;
  for (const Machine& machine : model.machines) places += machine.is_oven() ? kOrdersInAnOven : machine.capacity;
  const WallCalendar calendar = calendar_of(model.zone, model.machines);
  const auto overflow = static_cast<std::size_t>((places + 2) / std::min(0.2, 1 - conditions.load));
  double low = 0.05;
  double high = 3.0 * places;
  for (int step = 0; step < kHalvings; ++step) {
    const double middle = std::sqrt(low * high);
    const double load = simulate_rule(draw(model, calendar, trial, seed, middle), {Rule::kAtc}, overflow).load;
    (load < conditions.load ? low : high) = middle;
  }
  Scenario scenario = draw(model, calendar, conditions, seed, low);
  for (Scenario::Arrival& arrival : scenario.arrivals) scenario.misjudgement.distort(arrival.order, model.machines);
  return scenario;
}

PlantModel sped_up(PlantModel model, double speed) {
  const auto shorten = [&](Time& time) { time = scaled(time, 1 / speed); };
  for (Machine& machine : model.machines) {
    machine.shifts.clear();
    machine.open.clear();
    machine.closed.clear();
    shorten(machine.default_setup);
    SetupMatrix::Builder setups;
    machine.setups.for_each_pair([&](const std::string& from, const std::string& to, Time time) {
      setups.add(from, to, scaled(time, 1 / speed));
    });
    machine.setups = setups.build();
  }
  for (Resource& resource : model.resources) resource = {resource.id, resource.count, resource.capabilities};
  for (Order& order : model.orders) {
    for (Operation& operation : order.routing.operations) {
      for (Time* time : {&operation.duration, &operation.wait_after}) shorten(*time);
      operation.per_piece /= speed;
      if (operation.setup) shorten(*operation.setup);
      for (MachineChoice& choice : operation.machines) {
        if (choice.time) shorten(*choice.time);
        choice.per_piece /= speed;
        for (auto& [id, time] : choice.time_by) shorten(time);
      }
    }
  }
  return model;
}

}  // namespace batsched
