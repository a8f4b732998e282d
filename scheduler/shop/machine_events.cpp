#include <fmt/format.h>

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/shop/handling.h"
#include "scheduler/shop/run_clock.h"

namespace batsched {
namespace {

/// A start that is reported late finds the outages of the last day, and at least the last few.
constexpr std::size_t kFewestOutagesKept = 50;
constexpr std::size_t kMostOutagesKept = 1000;

}  // namespace

void Handling::set_machine() {
  Machine spec = std::get<Machine>(event_.definition);
  spec.id = machine_named(spec.id, Use::kDefines);
  const bool is_new = plant_.machine(spec.id) == nullptr;
  if (!is_new && event_.if_missing) return;
  if (!plant_.machines.contains(spec.id)) make_room_for_machine();
  MachineState& machine = plant_.machines[spec.id];
  if (!claim(machine.spec_stamp)) return;
  shop_.changes_.machines.insert(spec.id);
  outcome_.provides = "machine " + spec.id;
  const std::optional<std::string> family = std::exchange(spec.family, std::nullopt);
  if (family && !is_older_than(machine.family_stamp)) {
    machine.family_stamp = stamp_;
    if (std::exchange(machine.family, family) != family) changed();
  }
  if (is_new || machine.spec != spec) changed();
  machine.spec = std::move(spec);
  machine.removed = false;
  if (is_new) introduce_machine(machine.spec.id);
}

/// Removed machines count too, and make way in the sequence of their removal.
void Handling::make_room_for_machine() {
  while (plant_.machines.size() >= limits::kMachines) {
    const auto rank = [](const MachineState& machine) {
      return std::tuple(!machine.removed, machine.spec_stamp.seq, machine.spec_stamp.at);
    };
    const auto first = std::min_element(plant_.machines.begin(), plant_.machines.end(),
                                        [&](const auto& a, const auto& b) { return rank(a.second) < rank(b.second); });
    if (!first->second.removed)
      throw InputError("id", fmt::format("the shop has {} machines already, which is the limit", limits::kMachines));
    shop_.forget_machine(std::string(first->first));
  }
}

void Handling::remove_machine() {
  const auto found = plant_.machines.find(machine_);
  if (found == plant_.machines.end()) throw NotYetKnown{"machine", machine_};
  MachineState& machine = found->second;
  if (!claim(machine.spec_stamp)) return;
  shop_.changes_.machines.insert(machine_);
  machine.spec = {.id = machine_};
  if (!std::exchange(machine.removed, true)) changed();
}

void Handling::take_machine_down() {
  MachineState& machine = known_machine();
  if (!claim(machine.down_stamp)) return;
  if (event_.until && *event_.until <= event_.received)
    warn("until: it has passed, so the machine is down with no estimate");
  if (machine.down && machine.down_until == event_.until) return;
  if (!machine.down) machine.down_since = when_;
  machine.down = true;
  machine.down_until = event_.until;
  changed();
}

void Handling::bring_machine_up() {
  MachineState& machine = known_machine();
  if (!claim(machine.down_stamp) || !machine.down) return;
  machine.outages.push_back({machine.down_since, when_});
  machine.down = false;
  machine.down_since = kEpoch;
  machine.down_until.reset();
  fold_old_outages(machine);
  changed();
}

/// A machine lists only so many outages. What the others cost, the work that they paused remembers as a sum.
void Handling::fold_old_outages(MachineState& machine) {
  auto& outages = machine.outages;
  auto kept = outages.begin();
  for (std::size_t left = outages.size(); left > kFewestOutagesKept; --left, ++kept) {
    if (left <= kMostOutagesKept && kept->to > when_ - kDay) break;
  }
  if (kept == outages.begin()) return;
  const std::vector<Period> old = merged<Moment>({outages.begin(), kept});
  outages.erase(outages.begin(), kept);
  if (old.empty()) return;
  for (const Subject& work : work_on(machine.spec.id)) {
    Progress& progress = work.progress;
    const Moment began = progress.start.value_or(progress.setup_start.value_or(when_));
    if (began >= old.back().to) continue;
    const RunClock clock(plant_.zone, machine, progress, {old.front().from, old.back().to});
    for (const Period& outage : old) {
      progress.stopped += clock.worked({std::max(outage.from, began), outage.to});
      progress.stopped_since_count += clock.worked({std::max({outage.from, began, progress.counted_at}), outage.to});
    }
    shop_.changes_.orders.insert(work.order.spec.id);
  }
}

}  // namespace batsched
