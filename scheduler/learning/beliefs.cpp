#include "scheduler/learning/beliefs.h"

#include <cmath>

#include "scheduler/learning/sound_runs.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

constexpr std::size_t kSamplesKept = 24;
constexpr std::size_t kRoutingsKept = 4;
/// Logarithms: within these, two routings are the same, and a belief is not worth a write.
constexpr double kSameRouting = 0.02;
constexpr double kSameBelief = 0.01;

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
/// whatever its kin have learned meanwhile.
void mark_strays(std::vector<TimeSample>& samples, const std::vector<TimeSample>& judged) {
  samples.back().stray = judged.back().stray;
  for (std::size_t back = 0; back + 1 < samples.size(); ++back) {
    const std::size_t index = samples.size() - 2 - back;
    if (std::exchange(samples[index].stray, judged[index].stray) != judged[index].stray)
      samples.back().reversed |= 1U << back;
  }
}

void erase_sample(std::vector<TimeSample>& samples, std::ptrdiff_t index) {
  const std::uint32_t reversed = index + 1 == std::ssize(samples) ? samples[index].reversed : 0;
  for (std::ptrdiff_t back = 0; back < index; ++back) samples[index - 1 - back].stray ^= ((reversed >> back) & 1U) != 0;
  for (TimeSample& later : std::span(samples).subspan(index)) later.reversed = 0;
  samples.erase(samples.begin() + index);
}

std::int64_t runs_read(const StepBelief& step) {
  return step.evidence.worth > 0 ? std::llround(step.evidence.freedom) + 1 : 0;
}

std::optional<std::size_t> find_version(const StepBelief& step, const Timing& timing, double quantity) {
  for (std::size_t index = 0; index < step.routings.size(); ++index) {
    if (std::abs(log_change(step.routings[index].timing, timing, quantity)) < kSameRouting) return index;
  }
  return std::nullopt;
}

/// Where each order brings a time of its own, another time is no correction.
double excess_of_new_routing(const StepBelief& step, const Timing& timing, double quantity, double error) {
  const bool is_steady = std::ranges::any_of(step.routings, [&](const StepBelief::Version& version) {
    return 2 * std::ranges::count(step.samples, version.number, &TimeSample::routing) > std::ssize(step.samples);
  });
  return is_steady ? -taken_up(log_change(step.routings[0].timing, timing, quantity), error) : 0;
}

}  // namespace

Beliefs::Beliefs(std::map<StepKey, StepBelief> steps, std::map<std::string, MachineBelief> machines)
    : steps_(std::move(steps)), machines_(std::move(machines)) {
  for (const auto& [key, step] : steps_) {
    kinship_.add(Kinship::kin_of(key, step.like), step.ballot);
    runs_ += runs_read(step);
  }
}

Beliefs::Changes Beliefs::take_changes() {
  Changes changes;
  for (const StepKey& key : std::exchange(changed_steps_, {})) {
    const auto step = steps_.find(key);
    changes.steps[key] = step != steps_.end() ? std::optional(step->second) : std::nullopt;
  }
  for (const std::string& id : std::exchange(changed_machines_, {})) changes.machines[id] = machines_.at(id);
  return changes;
}

std::vector<Beliefs::Entry*> Beliefs::on_any_machine(const std::string& product, const std::string& operation) {
  std::vector<Entry*> found;
  for (auto step = steps_.lower_bound({product, operation, ""});
       step != steps_.end() && step->first.product == product && step->first.operation == operation; ++step)
    found.push_back(&*step);
  return found;
}

bool Beliefs::learn(const Plant& plant, const Order& order, const RunRecord& record) {
  const StepKey key{record.product, record.operation, record.run.machine};
  const bool was_known = withdraw(key, name_of(record));
  const MachineState* machine = plant.machine(key.machine);
  const auto index = find_operation(order.routing, record.operation);
  const bool teaches = !record.withdrawn && is_sound(record.run) && machine != nullptr && index;
  if (teaches) add_run(plant, order, order.routing.operations[*index], machine->spec, record.run, name_of(record));
  if (teaches || was_known) revise_others(key);
  return teaches || was_known;
}

/// A late report may have named another machine.
bool Beliefs::withdraw(const StepKey& key, std::uint64_t run) {
  for (Entry* entry : on_any_machine(key.product, key.operation)) {
    std::vector<TimeSample>& samples = entry->second.samples;
    const auto sample = std::ranges::find(samples, run, &TimeSample::run);
    if (sample == samples.end()) continue;
    MachineBelief& machine = machines_[entry->first.machine];
    machine.drift -= sample->drift;
    if (sample->drift != 0) machine.last_step = 0;
    changed_machines_.insert(entry->first.machine);
    erase_sample(samples, sample - samples.begin());
    samples.empty() ? forget(StepKey(entry->first)) : void(revise(*entry));
    return true;
  }
  return false;
}

void Beliefs::add_run(const Plant& plant, const Order& order, const Operation& operation, const Machine& machine,
                      const Run& run, std::uint64_t name) {
  const auto [entry, is_new] = steps_.try_emplace({order.product, operation.id, machine.id});
  StepBelief& step = entry->second;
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
  MachineBelief& belief = machines_[machine.id];
  belief.drift += sample.drift;
  belief.seen_since = std::min(belief.seen_since, run.start.value_or(run.end));
  changed_machines_.insert(machine.id);
  sample.error -= belief.drift;
  samples.push_back(sample);
  if (samples.size() > kSamplesKept) {
    step.earlier_runs += samples.front().stray ? 0 : 1;
    samples.erase(samples.begin());
  }
  mark_strays(samples, revise(*entry));
  // The order may be older than its product's routing.
  if (const auto product = plant.products.find(order.product); is_new && product != plant.products.end())
    note_routing(plant, product->second.spec);
}

/// Only a step that is known can surprise, and the same step twice says nothing of the machine's other work.
double Beliefs::follow_drift(const Entry& step, double error) {
  constexpr double kGain = 0.04;
  constexpr double kMostSpreads = 2;
  constexpr double kStraySpreads = 3;
  const auto& [key, belief] = step;
  MachineBelief& machine = machines_[key.machine];
  const std::uint64_t name = operation_key(key.product, key.operation);
  if (std::exchange(machine.last_step, name) == name || belief.evidence.worth == 0) return 0;
  const double variance = belief.doubt + belief.evidence.noise;
  // The belief is of the mean time, which lies above the middle one.
  const double surprise = (error + belief.evidence.noise / 2 - machine.drift - belief.error) / std::sqrt(variance);
  const double before = std::exchange(machine.last_surprise, surprise);
  if (std::abs(surprise) > kStraySpreads && std::copysign(1, surprise) * before < kMostSpreads) return 0;
  return kGain * belief.evidence.noise / std::sqrt(variance) * std::clamp(surprise, -kMostSpreads, kMostSpreads);
}

double Beliefs::drift_of(const std::string& machine) const {
  const auto found = machines_.find(machine);
  return found != machines_.end() ? found->second.drift : 0;
}

std::size_t Beliefs::version_of(Entry& step, const Timing& timing, double quantity) {
  StepBelief& belief = step.second;
  std::vector<StepBelief::Version>& routings = belief.routings;
  if (const auto known = find_version(belief, timing, quantity)) {
    if (split_lump(routings[*known].timing, timing)) changed_steps_.insert(step.first);
    return *known;
  }
  StepBelief::Version version{.timing = timing};
  for (const StepBelief::Version& other : routings) version.number = std::max(version.number, other.number + 1);
  for (const TimeSample& sample : belief.samples) version.number = std::max(version.number, sample.routing + 1);
  if (belief.evidence.worth > 0)
    version.excess =
        excess_of_new_routing(belief, timing, quantity, belief.evidence.error + drift_of(step.first.machine));
  if (routings.size() == kRoutingsKept) {
    const auto runs = [&](const auto& old) {
      return std::ranges::count(belief.samples, old.number, &TimeSample::routing);
    };
    routings.erase(std::ranges::min_element(routings.begin() + 1, routings.end(), {}, runs));
  }
  routings.push_back(version);
  return routings.size() - 1;
}

void Beliefs::adopt(Entry& step, const Timing& timing, double quantity) {
  std::vector<StepBelief::Version>& routings = step.second.routings;
  const std::size_t version = version_of(step, timing, quantity);
  if (version == 0) return;
  std::swap(routings[0], routings[version]);
  const double excess = routings[0].excess;
  for (StepBelief::Version& routing : routings) routing.excess -= excess;
  for (TimeSample& sample : step.second.samples) sample.error += excess;
  revise(step);
}

void Beliefs::note_routing(const Plant& plant, const Product& product) {
  for (const Operation& operation : product.routing.operations) {
    const std::vector<Entry*> steps = on_any_machine(product.id, operation.id);
    for (Entry* step : steps) {
      if (const MachineState* machine = plant.machine(step->first.machine))
        adopt(*step, timing_of(operation, machine->spec), step->second.quantity);
    }
    for (Entry* step : steps) revise(*step, kSameBelief);
  }
}

void Beliefs::note_routing(const Plant& plant, const Order& order) {
  if (order.product.empty() || plant.products.contains(order.product)) return;
  for (const Operation& operation : order.routing.operations) {
    for (Entry* step : on_any_machine(order.product, operation.id)) {
      if (const MachineState* machine = plant.machine(step->first.machine))
        adopt(*step, timing_of(plant, order, operation, machine->spec), order.quantity);
    }
  }
}

void Beliefs::note_speeds(const Machine& machine) {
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
  // The first ones have asked kin that had yet to hear of it.
  for (Entry* step : corrected) revise(*step);
}

void Beliefs::forget(const StepKey& key) {
  const auto step = steps_.find(key);
  if (step == steps_.end()) return;
  kinship_.remove(Kinship::kin_of(key, step->second.like), step->second.ballot);
  runs_ -= runs_read(step->second);
  changed_steps_.insert(key);
  steps_.erase(step);
}

std::vector<TimeSample> Beliefs::revise(Entry& step, double least) {
  auto& [key, belief] = step;
  const Kinship::Kin kin = Kinship::kin_of(key, belief.like);
  const double noise = kinship_.noise(kin);
  kinship_.remove(kin, belief.ballot);
  std::vector<TimeSample> samples = belief.samples;
  const Evidence evidence = read_samples(samples, kinship_.expected(kin), noise);
  auto [error, ballot] = kinship_.weigh(kin, evidence);
  if (std::abs(error.mean - belief.error) >= least) {
    runs_ -= runs_read(belief);
    belief.evidence = evidence;
    belief.ballot = std::move(ballot);
    belief.error = error.mean;
    belief.doubt = error.variance;
    runs_ += runs_read(belief);
    changed_steps_.insert(key);
  }
  kinship_.add(kin, belief.ballot);
  return samples;
}

/// The same operation on other machines, and a few more in turn: so all hear of their kin, at a fixed cost.
void Beliefs::revise_others(const StepKey& key) {
  constexpr std::size_t kInTurn = 4;
  constexpr std::size_t kMostSiblings = 16;
  const std::vector<Entry*> siblings = on_any_machine(key.product, key.operation);
  for (Entry* sibling : std::span(siblings).first(std::min(siblings.size(), kMostSiblings))) {
    if (sibling->first != key) revise(*sibling, kSameBelief);
  }
  auto next = steps_.upper_bound(last_revised_);
  for (std::size_t turn = 0; turn < std::min(kInTurn, steps_.size()); ++turn, ++next) {
    if (next == steps_.end()) next = steps_.begin();
    if (next->first != key) revise(*next, kSameBelief);
    last_revised_ = next->first;
  }
}

Expectation Beliefs::expect(const Plant& plant, const Order& order, const Operation& operation,
                            const Machine& machine) const {
  const StepKey key{order.product, operation.id, machine.id};
  const double drift = drift_of(machine.id);
  const auto known = steps_.find(key);
  if (known == steps_.end()) {
    const Kinship::Kin kin = Kinship::kin_of(key, like_of(order, operation));
    const Normal borrowed = kinship_.expected(kin);
    return {std::exp(borrowed.mean + drift), borrowed.variance + kinship_.noise(kin)};
  }
  const StepBelief& step = known->second;
  double error = step.error + drift;
  if (!step.routings.empty()) {
    const Timing timing = timing_of(plant, order, operation, machine);
    const auto version = find_version(step, timing, order.quantity);
    error += version ? step.routings[*version].excess : excess_of_new_routing(step, timing, order.quantity, error);
  }
  return {std::exp(error), step.doubt + step.evidence.noise};
}

}  // namespace batsched
