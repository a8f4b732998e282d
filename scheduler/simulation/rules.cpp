#include "scheduler/simulation/rules.h"

#include <cmath>
#include <limits>
#include <set>

#include "scheduler/model/needs.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {

Dispatcher::Dispatcher(Floor& floor, const RuleSettings& settings) : floor_(floor), settings_(settings) {
  for (const auto& [id, machine] : floor.plant().machines) stations_.push_back({&machine});
}

void Dispatcher::dispatch(Moment now) {
  now_ = now;
  for (;;) {
    const std::vector<Candidate> all = candidates();
    const Candidate* best = first_to_begin(all);
    if (best == nullptr) return;
    const Machine& machine = best->machine->spec;
    floor_.assign(machine.id, machine.is_oven() ? batch_of(*best, all) : std::vector{best->item});
  }
}

/// The best first.
std::vector<Dispatcher::Candidate> Dispatcher::candidates() {
  for (Station& station : stations_) station.has_room = floor_.has_room(station.machine->spec.id);
  if (std::ranges::none_of(stations_, &Station::has_room)) return {};
  for (Station& station : stations_)
    station.free_in = static_cast<double>(floor_.expected_free(station.machine->spec.id) - now_);
  const std::vector<Waiting> items = floor_.waiting();
  double usual_time = 1;
  for (const Waiting& item : items)
    usual_time += demand_of(item.order->spec, *item.operation).nominal / static_cast<double>(items.size());
  std::vector<Candidate> all;
  for (const Waiting& item : items) add_candidates(item, usual_time, all);
  if (std::ranges::none_of(all, &Candidate::begins)) return {};
  double mean_time = 1;
  double mean_setup = 1;
  for (const Candidate& candidate : all) {
    mean_time += candidate.time / static_cast<double>(all.size());
    mean_setup += candidate.setup / static_cast<double>(all.size());
  }
  for (Candidate& candidate : all) candidate.merit = merit(candidate, mean_time, mean_setup);
  // Of two machines for one operation, the one that is done sooner.
  std::ranges::stable_sort(all, {}, [](const Candidate& at) { return std::pair(-at.merit, at.ends_in); });
  return all;
}

/// Of one operation, with each machine that could take it now or soon.
void Dispatcher::add_candidates(const Waiting& item, double usual_time, std::vector<Candidate>& all) {
  const auto comes_in = static_cast<double>(std::max<Time>(0, item.since - now_));
  if (comes_in > 0 && settings_.lookahead < 0) return;
  std::vector<Candidate> once_free;
  double soonest = std::numeric_limits<double>::infinity();
  for (const auto& [station, time] : demand_of(item.order->spec, *item.operation).times) {
    const Machine& machine = station->machine->spec;
    if (!station->has_room &&
        (comes_in > 0 || machine.is_oven() || station->free_in >= settings_.patience * usual_time))
      continue;
    const Time setup = time == 0 ? 0 : setup_needed(*station->machine, item.order->spec, *item.operation);
    Candidate candidate{station->machine, item, static_cast<double>(time), static_cast<double>(setup)};
    candidate.ends_in = std::max(comes_in, candidate.setup) + candidate.time;
    if (!station->has_room) {
      candidate.ends_in += station->free_in;
      candidate.begins = false;
      once_free.push_back(candidate);
    } else if (comes_in == 0) {
      if (!floor_.can_take(machine.id, {item})) continue;
      soonest = std::min(soonest, candidate.ends_in);
      all.push_back(candidate);
    } else if (machine.has_queue() && !machine.is_oven() && floor_.is_open(machine.id)) {
      if (setup > 0) floor_.wake_at(item.since - setup);
      candidate.idle = std::max(0.0, comes_in - candidate.setup);
      candidate.begins = candidate.idle == 0;
      if (candidate.begins ? floor_.can_take(machine.id, {item}) : candidate.idle <= settings_.lookahead * usual_time)
        all.push_back(candidate);
    }
  }
  std::ranges::copy_if(once_free, std::back_inserter(all),
                       [&](const Candidate& later) { return later.ends_in < soonest; });
}

double Dispatcher::merit(const Candidate& candidate, double mean_time, double mean_setup) {
  constexpr double kIdleAversion = 3;
  const Order& order = candidate.item.order->spec;
  const auto until_due = static_cast<double>(order.due.value_or(now_) - now_);
  if (settings_.rule == Rule::kFifo) return static_cast<double>(now_ - candidate.item.since);
  if (settings_.rule == Rule::kSpt) return -candidate.time;
  if (settings_.rule == Rule::kEdd) return -until_due;
  const double slack = std::max(0.0, until_due - candidate.time - settings_.lead_factor * work_after(candidate.item));
  return std::log((order.weight + 1e-9) / (candidate.time + 1)) - slack / (settings_.slack_scale * mean_time) -
         candidate.setup / (settings_.setup_scale * mean_setup) - kIdleAversion * candidate.idle / mean_time;
}

const Dispatcher::Demand& Dispatcher::demand_of(const Order& order, const Operation& operation) {
  const auto [entry, is_new] = demands_.try_emplace(operation_key(order.id, operation.id));
  Demand& demand = entry->second;
  if (!is_new) return demand;
  demand.nominal = static_cast<double>(nominal_time(order, operation));
  for (const Station& station : stations_) {
    if (const auto time = time_on(order, operation, station.machine->spec)) demand.times.emplace_back(&station, *time);
  }
  return demand;
}

double Dispatcher::work_after(const Waiting& item) {
  double work = 0;
  for (const Operation& other : item.order->spec.routing.operations) {
    if (&other != item.operation && item.order->progress_of(other).phase == Phase::kQueued)
      work += demand_of(item.order->spec, other).nominal + static_cast<double>(other.wait_after);
  }
  return work;
}

/// The best that can begin, of those whose machine and operation no better pair keeps; null if there is none.
const Dispatcher::Candidate* Dispatcher::first_to_begin(const std::vector<Candidate>& candidates) {
  std::set<const void*> kept;
  for (const Candidate& candidate : candidates) {
    if (kept.contains(candidate.machine) || kept.contains(candidate.item.operation)) continue;
    if (candidate.begins) return &candidate;
    kept.insert({candidate.machine, candidate.item.operation});
  }
  return nullptr;
}

/// Fills an oven with those of `others` that can go in too, the first first.
std::vector<Waiting> Dispatcher::batch_of(const Candidate& first, const std::vector<Candidate>& others) {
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
    if (floor_.can_take(first.machine->spec.id, batch)) {
      total += load(other.item);
    } else {
      batch.pop_back();
    }
  }
  return batch;
}

}  // namespace batsched
