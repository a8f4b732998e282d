#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/run_clock.h"

namespace batsched {
namespace {

constexpr std::size_t kMostOutagesKept = 1000;

}  // namespace

std::string Handling::first_removed(const Availabilities& all, const char* kind) {
  const auto rank = [](const auto& entry) {
    return std::tuple(!entry.second->removed, entry.second->spec_stamp.seq, entry.second->spec_stamp.at);
  };
  const auto first =
      std::min_element(all.begin(), all.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  if (!first->second->removed)
    throw InputError("id", fmt::format("the shop has {} {} already, which is the limit", all.size(), kind));
  return std::string(first->first);
}

void Handling::take_down(Availability& availability, const char* kind) {
  if (!claim(availability.down_stamp)) return;
  if (event_.until && *event_.until <= event_.received)
    warn(fmt::format("until: it has passed, so the {} is down with no estimate", kind));
  if (availability.down && availability.down_until == event_.until) return;
  if (!availability.down) availability.down_since = when_;
  availability.down = true;
  availability.down_until = event_.until;
  changed();
}

void Handling::bring_up(Availability& availability, const std::vector<Subject>& paused) {
  if (!claim(availability.down_stamp) || !availability.down) return;
  availability.outages.push_back({availability.down_since, when_});
  availability.down = false;
  availability.down_since = kEpoch;
  availability.down_until.reset();
  fold_old_outages(availability, paused);
  changed();
}

/// Only so many outages are listed. What the others cost, the work that they paused remembers as a sum.
void Handling::fold_old_outages(Availability& availability, const std::vector<Subject>& paused) {
  auto& outages = availability.outages;
  auto kept = outages.begin();
  for (std::size_t left = outages.size(); left > kFewestOutagesKept; --left, ++kept) {
    if (left <= kMostOutagesKept && kept->to > std::min(when_, surely_past()) - kDay) break;
  }
  if (kept == outages.begin()) return;
  const std::vector<Period> old = merged<Moment>({outages.begin(), kept});
  outages.erase(outages.begin(), kept);
  if (old.empty()) return;
  for (const Subject& work : paused) {
    Progress& progress = work.progress;
    const Moment began = progress.start.value_or(progress.setup_start.value_or(when_));
    const MachineState* machine = plant_.machine(progress.machine);
    if (began >= old.back().to || machine == nullptr) continue;
    touch(work.order);
    const RunClock clock(plant_, *machine, progress, {old.front().from, old.back().to});
    for (const Period& outage : old) {
      progress.stopped += clock.worked({std::max(outage.from, began), outage.to});
      progress.stopped_since_count += clock.worked({std::max({outage.from, began, progress.counted_at}), outage.to});
    }
  }
}

}  // namespace batsched
