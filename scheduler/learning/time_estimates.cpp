#include "scheduler/learning/time_estimates.h"

#include <cmath>

#include "scheduler/learning/valid_runs.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

constexpr std::size_t kSamplesKept = 24;
constexpr std::size_t kRoutingsKept = 4;
/// Logarithms: within these, two routings are the same, and an estimate is not worth a write.
constexpr double kSameRouting = 0.02;
constexpr double kSameEstimate = 0.01;

std::uint64_t like_of(const Order& order, const Operation& operation) {
  if (order.product.empty() || (operation.capability.empty() && !operation.family)) return 0;
  return fingerprint(operation.family.value_or(""), fingerprint(operation.capability, fingerprint("like")));
}

std::uint64_t name_of(const RunRecord& record) {
  const auto arrival = static_cast<std::uint64_t>(record.order_arrived_at - kEpoch);
  return fingerprint(std::to_string(record.run.number), operation_key(record.order, record.operation) + arrival);
}

/// For `TimeSample::setup`. A run that is shorter than its setup gets a value that speaks against a setup inside.
double setup_share_of(const Run& run) {
  constexpr double kLeastShareOfWork = 0.02;
  const double share = 1 - static_cast<double>(run.unreported_setup) / static_cast<double>(run.work.value_or(1));
  return run.unreported_setup == 0 ? 0 : -std::log(std::max(kLeastShareOfWork, share));
}

/// Only a step's own new run changes these marks, and notes how. So an undo gives each step its number of runs back,
/// whatever similar steps have learned meanwhile.
void mark_outliers(std::vector<TimeSample>& samples, const std::vector<TimeSample>& judged) {
  samples.back().outlier = judged.back().outlier;
  for (std::size_t back = 0; back + 1 < samples.size(); ++back) {
    const std::size_t index = samples.size() - 2 - back;
    if (std::exchange(samples[index].outlier, judged[index].outlier) != judged[index].outlier)
      samples.back().reversed |= 1U << back;
  }
}

void erase_sample(std::vector<TimeSample>& samples, std::ptrdiff_t index) {
  const std::uint32_t reversed = index + 1 == std::ssize(samples) ? samples[index].reversed : 0;
  for (std::ptrdiff_t back = 0; back < index; ++back)
    samples[index - 1 - back].outlier ^= ((reversed >> back) & 1U) != 0;
  for (TimeSample& later : std::span(samples).subspan(index)) later.reversed = 0;
  samples.erase(samples.begin() + index);
}

std::int64_t runs_read(const StepEstimate& step) {
  return step.evidence.worth > 0 ? std::llround(step.evidence.freedom) + 1 : 0;
}

std::optional<std::size_t> find_version(const StepEstimate& step, const Timing& timing, double quantity) {
  for (std::size_t index = 0; index < step.routings.size(); ++index) {
    if (std::abs(log_change(step.routings[index].timing, timing, quantity)) < kSameRouting) return index;
  }
  return std::nullopt;
}

/// Where each order brings a time of its own, another time is no correction.
double excess_of_new_routing(const StepEstimate& step, const Timing& timing, double quantity, double error) {
  const bool is_steady = std::ranges::any_of(step.routings, [&](const StepEstimate::Version& version) {
    return 2 * std::ranges::count(step.samples, version.number, &TimeSample::routing) > std::ssize(step.samples);
  });
  return is_steady ? -taken_up(log_change(step.routings[0].timing, timing, quantity), error) : 0;
}

}  // namespace

TimeEstimates::TimeEstimates(std::map<StepKey, StepEstimate> steps, std::map<std::string, MachineEstimate> machines)
    : steps_(std::move(steps)), machines_(std::move(machines)) {
  for (const auto& [key, step] : steps_) {
    pooling_.add(Pooling::groups_of(key, step.like), step.contribution);
    runs_ += runs_read(step);
  }
}

TimeEstimates::Changes TimeEstimates::take_changes() {
  Changes changes;
  for (const StepKey& key : std::exchange(changed_steps_, {})) {
    const auto step = steps_.find(key);
    changes.steps[key] = step != steps_.end() ? std::optional(step->second) : std::nullopt;
  }
  for (const std::string& id : std::exchange(changed_machines_, {})) changes.machines[id] = machines_.at(id);
  return changes;
}

std::vector<TimeEstimates::Entry*> TimeEstimates::on_any_machine(const std::string& product,
                                                                 const std::string& operation) {
  std::vector<Entry*> found;
  for (auto step = steps_.lower_bound({product, operation, ""});
       step != steps_.end() && step->first.product == product && step->first.operation == operation; ++step)
    found.push_back(&*step);
  return found;
}

bool TimeEstimates::learn(const Plant& plant, const Order& order, const RunRecord& record) {
  const StepKey key{record.product, record.operation, record.run.machine};
  const bool was_known = withdraw(key, name_of(record));
  const MachineState* machine = plant.machine(key.machine);
  const auto index = find_operation(order.routing, record.operation);
  const bool teaches = !record.withdrawn && is_valid(record.run) && machine != nullptr && index;
  if (teaches) add_run(plant, order, order.routing.operations[*index], machine->spec, record.run, name_of(record));
  if (teaches || was_known) revise_others(key);
  return teaches || was_known;
}

/// A late report may have named another machine.
bool TimeEstimates::withdraw(const StepKey& key, std::uint64_t run) {
  for (Entry* entry : on_any_machine(key.product, key.operation)) {
    std::vector<TimeSample>& samples = entry->second.samples;
    const auto sample = std::ranges::find(samples, run, &TimeSample::run);
    if (sample == samples.end()) continue;
    MachineEstimate& machine = machines_[entry->first.machine];
    machine.drift -= sample->drift;
    if (sample->drift != 0) machine.last_step = 0;
    changed_machines_.insert(entry->first.machine);
    erase_sample(samples, sample - samples.begin());
    samples.empty() ? forget(StepKey(entry->first)) : void(revise(*entry));
    return true;
  }
  return false;
}

void TimeEstimates::add_run(const Plant& plant, const Order& order, const Operation& operation, const Machine& machine,
                            const Run& run, std::uint64_t name) {
  const auto [entry, is_new] = steps_.try_emplace({order.product, operation.id, machine.id});
  StepEstimate& step = entry->second;
  std::vector<TimeSample>& samples = step.samples;
  if (is_new) step.like = like_of(order, operation);
  step.speed_of = speed_that_counts(operation, machine);
  step.quantity = order.quantity;

  TimeSample sample{name, run.end,
                    std::log(static_cast<double>(run.work.value_or(0)) / static_cast<double>(run.planned_work))};
  if (!order.product.empty()) {
    const std::size_t version = version_of(*entry, timing_of(plant, order, operation, machine), order.quantity);
    sample.routing = step.routings[version].number;
    sample.error -= step.routings[version].excess;
  }
  sample.setup = setup_share_of(run);
  sample.drift = follow_drift(*entry, sample.error - (step.evidence.setup_inside ? sample.setup : 0));
  MachineEstimate& estimate = machines_[machine.id];
  estimate.drift += sample.drift;
  estimate.seen_since = std::min(estimate.seen_since, run.start.value_or(run.end));
  changed_machines_.insert(machine.id);
  sample.error -= estimate.drift;
  samples.push_back(sample);
  if (samples.size() > kSamplesKept) {
    step.earlier_runs += samples.front().outlier ? 0 : 1;
    samples.erase(samples.begin());
  }
  mark_outliers(samples, revise(*entry));
  // The order may be older than its product's routing.
  if (const auto product = plant.products.find(order.product); is_new && product != plant.products.end())
    note_routing(plant, product->second.spec);
}

/// Only a step that is known can surprise, and the same step twice says nothing of the machine's other work.
double TimeEstimates::follow_drift(const Entry& step, double error) {
  constexpr double kGain = 0.04;
  constexpr double kMostSpreads = 2;
  constexpr double kOutlierSpreads = 3;
  const auto& [key, estimate] = step;
  MachineEstimate& machine = machines_[key.machine];
  const std::uint64_t name = operation_key(key.product, key.operation);
  if (std::exchange(machine.last_step, name) == name || estimate.evidence.worth == 0) return 0;
  const double variance = estimate.doubt + estimate.evidence.noise;
  // The estimate is of the mean time, which lies above the middle one.
  const double surprise = (error + estimate.evidence.noise / 2 - machine.drift - estimate.error) / std::sqrt(variance);
  const double before = std::exchange(machine.last_surprise, surprise);
  if (std::abs(surprise) > kOutlierSpreads && std::copysign(1, surprise) * before < kMostSpreads) return 0;
  return kGain * estimate.evidence.noise / std::sqrt(variance) * std::clamp(surprise, -kMostSpreads, kMostSpreads);
}

double TimeEstimates::drift_of(const std::string& machine) const {
  const auto found = machines_.find(machine);
  return found != machines_.end() ? found->second.drift : 0;
}

std::size_t TimeEstimates::version_of(Entry& step, const Timing& timing, double quantity) {
  StepEstimate& estimate = step.second;
  std::vector<StepEstimate::Version>& routings = estimate.routings;
  if (const auto known = find_version(estimate, timing, quantity)) {
    if (split_lump(routings[*known].timing, timing)) changed_steps_.insert(step.first);
    return *known;
  }
  StepEstimate::Version version{.timing = timing};
  for (const StepEstimate::Version& other : routings) version.number = std::max(version.number, other.number + 1);
  for (const TimeSample& sample : estimate.samples) version.number = std::max(version.number, sample.routing + 1);
  if (estimate.evidence.worth > 0)
    version.excess =
        excess_of_new_routing(estimate, timing, quantity, estimate.evidence.error + drift_of(step.first.machine));
  if (routings.size() == kRoutingsKept) {
    const auto runs = [&](const auto& old) {
      return std::ranges::count(estimate.samples, old.number, &TimeSample::routing);
    };
    routings.erase(std::ranges::min_element(routings.begin() + 1, routings.end(), {}, runs));
  }
  routings.push_back(version);
  return routings.size() - 1;
}

void TimeEstimates::adopt(Entry& step, const Timing& timing, double quantity) {
  std::vector<StepEstimate::Version>& routings = step.second.routings;
  const std::size_t version = version_of(step, timing, quantity);
  if (version == 0) return;
  std::swap(routings[0], routings[version]);
  const double excess = routings[0].excess;
  for (StepEstimate::Version& routing : routings) routing.excess -= excess;
  for (TimeSample& sample : step.second.samples) sample.error += excess;
  revise(step);
}

void TimeEstimates::note_routing(const Plant& plant, const Product& product) {
  for (const Operation& operation : product.routing.operations) {
    const std::vector<Entry*> steps = on_any_machine(product.id, operation.id);
    for (Entry* step : steps) {
      if (const MachineState* machine = plant.machine(step->first.machine))
        adopt(*step, timing_of(operation, machine->spec), step->second.quantity);
    }
    for (Entry* step : steps) revise(*step, kSameEstimate);
  }
}

void TimeEstimates::note_routing(const Plant& plant, const Order& order) {
  if (order.product.empty() || plant.products.contains(order.product)) return;
  for (const Operation& operation : order.routing.operations) {
    for (Entry* step : on_any_machine(order.product, operation.id)) {
      if (const MachineState* machine = plant.machine(step->first.machine))
        adopt(*step, timing_of(plant, order, operation, machine->spec), order.quantity);
    }
  }
}

void TimeEstimates::note_speeds(const Machine& machine) {
  std::vector<Entry*> corrected;
  for (Entry& step : steps_) {
    if (step.first.machine != machine.id || step.second.routings.empty()) continue;
    const auto own = machine.capabilities.find(step.second.speed_of);
    if (own == machine.capabilities.end() && !step.second.speed_of.empty()) continue;
    const double speed = (own != machine.capabilities.end() ? own->second : 1) * machine.efficiency;
    Timing timing = step.second.routings[0].timing;
    if (std::exchange(timing.speed, speed) == speed) continue;
    adopt(step, timing, timing.lump_for > 0 ? timing.lump_for : step.second.quantity);
    corrected.push_back(&step);
  }
  // The first ones have asked steps that had yet to hear of it.
  for (Entry* step : corrected) revise(*step);
}

void TimeEstimates::forget(const StepKey& key) {
  const auto step = steps_.find(key);
  if (step == steps_.end()) return;
  pooling_.remove(Pooling::groups_of(key, step->second.like), step->second.contribution);
  runs_ -= runs_read(step->second);
  changed_steps_.insert(key);
  steps_.erase(step);
}

std::vector<TimeSample> TimeEstimates::revise(Entry& step, double least) {
  auto& [key, estimate] = step;
  const Pooling::Groups group = Pooling::groups_of(key, estimate.like);
  const double noise = pooling_.noise(group);
  pooling_.remove(group, estimate.contribution);
  std::vector<TimeSample> samples = estimate.samples;
  const Evidence evidence = read_samples(samples, pooling_.expected(group), noise);
  auto [error, contribution] = pooling_.weigh(group, evidence);
  if (std::abs(error.mean - estimate.error) >= least) {
    runs_ -= runs_read(estimate);
    estimate.evidence = evidence;
    estimate.contribution = std::move(contribution);
    estimate.error = error.mean;
    estimate.doubt = error.variance;
    runs_ += runs_read(estimate);
    changed_steps_.insert(key);
  }
  pooling_.add(group, estimate.contribution);
  return samples;
}

/// The same operation on other machines, and a few more in turn: so all hear of similar steps, at a fixed cost.
void TimeEstimates::revise_others(const StepKey& key) {
  constexpr std::size_t kInTurn = 4;
  constexpr std::size_t kMostSiblings = 16;
  const std::vector<Entry*> siblings = on_any_machine(key.product, key.operation);
  for (Entry* sibling : std::span(siblings).first(std::min(siblings.size(), kMostSiblings))) {
    if (sibling->first != key) revise(*sibling, kSameEstimate);
  }
  auto next = steps_.upper_bound(last_revised_);
  for (std::size_t turn = 0; turn < std::min(kInTurn, steps_.size()); ++turn, ++next) {
    if (next == steps_.end()) next = steps_.begin();
    if (next->first != key) revise(*next, kSameEstimate);
    last_revised_ = next->first;
  }
}

Expectation TimeEstimates::expect(const Plant& plant, const Order& order, const Operation& operation,
                                  const Machine& machine) const {
  const StepKey key{order.product, operation.id, machine.id};
  const double drift = drift_of(machine.id);
  const auto known = steps_.find(key);
  if (known == steps_.end()) {
    const Pooling::Groups group = Pooling::groups_of(key, like_of(order, operation));
    const Normal borrowed = pooling_.expected(group);
    return {std::exp(borrowed.mean + drift), borrowed.variance + pooling_.noise(group)};
  }
  const StepEstimate& step = known->second;
  double error = step.error + drift;
  if (!step.routings.empty()) {
    const Timing timing = timing_of(plant, order, operation, machine);
    const auto version = find_version(step, timing, order.quantity);
    error += version ? step.routings[*version].excess : excess_of_new_routing(step, timing, order.quantity, error);
  }
  return {std::exp(error), step.doubt + step.evidence.noise};
}

}  // namespace batsched
