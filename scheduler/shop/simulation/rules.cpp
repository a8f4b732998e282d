#include "scheduler/shop/simulation/rules.h"

#include <cmath>
#include <limits>

#include "scheduler/model/needs.h"

namespace batsched {
namespace {

struct Candidate {
  const MachineState* machine;
  Waiting item;
  double time;
  double setup;
};

double work_after(const Waiting& item) {
  Time work = 0;
  for (const Operation& other : item.order->spec.routing.operations) {
    if (&other != item.operation && item.order->progress_of(other).phase == Phase::kQueued) {
      work += nominal_time(item.order->spec, other) + other.wait_after;
    }
  }
  return static_cast<double>(work);
}

double merit(const Candidate& candidate, const RuleSettings& settings, Moment now, double mean_time,
             double mean_setup) {
  const Order& order = candidate.item.order->spec;
  const auto until_due = static_cast<double>(order.due.value_or(now) - now);
  if (settings.rule == Rule::kFifo) return static_cast<double>(now - candidate.item.since);
  if (settings.rule == Rule::kSpt) return -candidate.time;
  if (settings.rule == Rule::kEdd) return -until_due;
  const double slack = std::max(0.0, until_due - candidate.time - settings.lead_factor * work_after(candidate.item));
  return std::log((order.weight + 1e-9) / (candidate.time + 1)) - slack / (settings.slack_scale * mean_time) -
         candidate.setup / (settings.setup_scale * mean_setup);
}

std::vector<Candidate> candidates_of(Floor& floor) {
  std::vector<Candidate> candidates;
  for (const Waiting& item : floor.waiting()) {
    for (const auto& [id, machine] : floor.plant().machines) {
      const auto time = time_on(item.order->spec, *item.operation, machine.spec);
      if (!time || !floor.can_take(id, {item})) continue;
      const Time setup = setup_needed(machine, item.order->spec, *item.operation);
      candidates.push_back({&machine, item, static_cast<double>(*time), static_cast<double>(setup)});
    }
  }
  return candidates;
}

/// Fills an oven with those of `others` that can go in too, the first first.
std::vector<Waiting> batch_of(Floor& floor, const Candidate& first, const std::vector<Candidate>& others) {
  const auto load = [](const Waiting& item) {
    return load_of(item.order->spec, *item.operation, item.order->spec.quantity);
  };
  const auto family = [](const Waiting& item) { return item.order->spec.family_of(*item.operation); };
  std::vector<Waiting> batch{first.item};
  double total = load(first.item);
  for (const Candidate& other : others) {
    const auto same_order = [&](const Waiting& item) { return item.order == other.item.order; };
    if (other.machine != first.machine || family(other.item) != family(first.item) ||
        std::any_of(batch.begin(), batch.end(), same_order) ||
        !fits_a_batch(total + load(other.item), first.machine->spec.batch))
      continue;
    batch.push_back(other.item);
    if (floor.can_take(first.machine->spec.id, batch)) {
      total += load(other.item);
    } else {
      batch.pop_back();
    }
  }
  return batch;
}

}  // namespace

void dispatch_by_rule(Floor& floor, const RuleSettings& settings, Moment now) {
  for (auto candidates = candidates_of(floor); !candidates.empty(); candidates = candidates_of(floor)) {
    double mean_time = 1;
    double mean_setup = 1;
    for (const Candidate& candidate : candidates) {
      mean_time += candidate.time / static_cast<double>(candidates.size());
      mean_setup += candidate.setup / static_cast<double>(candidates.size());
    }
    // Of two machines for one operation, the one that is done sooner.
    const auto rank = [&](const Candidate& at) {
      return std::pair(merit(at, settings, now, mean_time, mean_setup), -at.time - at.setup);
    };
    const Candidate& best = *std::max_element(candidates.begin(), candidates.end(),
                                              [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    std::vector<Candidate> others = best.machine->spec.is_oven() ? candidates : std::vector<Candidate>();
    std::stable_sort(others.begin(), others.end(), [&](const auto& a, const auto& b) { return rank(a) > rank(b); });
    floor.assign(best.machine->spec.id, batch_of(floor, best, others));
  }
}

}  // namespace batsched
