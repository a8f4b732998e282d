#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/run_clock.h"

namespace batsched {
namespace {

constexpr std::size_t kMostOutagesKept = 1000;

}  // namespace

std::string Handling::first_removed(const Presences& all, const char* kind) {
  const auto rank = [](const auto& entry) {
    return std::tuple(!entry.second->removed, entry.second->spec_stamp.seq, entry.second->spec_stamp.at);
  };
  const auto first =
      std::min_element(all.begin(), all.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
  if (!first->second->removed)
    throw InputError("id", fmt::format("the shop has {} {} already, which is the limit", all.size(), kind));
  return std::string(first->first);
}

void Handling::take_down(Presence& presence, const char* kind) {
  if (!claim(presence.down_stamp)) return;
  if (event_.until && *event_.until <= event_.received)
    warn(fmt::format("until: it has passed, so the {} is down with no estimate", kind));
  if (presence.down && presence.down_until == event_.until) return;
  if (!presence.down) presence.down_since = when_;
  presence.down = true;
  presence.down_until = event_.until;
  changed();
}

void Handling::bring_up(Presence& presence, const std::vector<Subject>& paused) {
  if (!claim(presence.down_stamp) || !presence.down) return;
  presence.outages.push_back({presence.down_since, when_});
  presence.down = false;
  presence.down_since = kEpoch;
  presence.down_until.reset();
  fold_old_outages(presence, paused);
  changed();
}

/// Only so many outages are listed. What the others cost, the work that they paused remembers as a sum.
void Handling::fold_old_outages(Presence& presence, const std::vector<Subject>& paused) {
  auto& outages = presence.outages;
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
