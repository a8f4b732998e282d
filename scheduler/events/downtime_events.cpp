#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/model/run_clock.h"

namespace batsched {
namespace {

constexpr std::size_t kMostOutagesKept = 1000;

/// Only so many outages are listed. What the others cost, the work that they paused remembers as a sum.
void fold_old_outages(EventContext& ctx, Availability& availability, const std::vector<OperationView>& paused) {
  auto& outages = availability.outages;
  auto kept = outages.begin();
  for (std::size_t left = outages.size(); left > kFewestOutagesKept; --left, ++kept) {
    if (left <= kMostOutagesKept && kept->to > std::min(ctx.when, ctx.surely_past()) - kDay) break;
  }
  if (kept == outages.begin()) return;
  const std::vector<Period> old = merged<Moment>({outages.begin(), kept});
  outages.erase(outages.begin(), kept);
  if (old.empty()) return;
  for (const OperationView& work : paused) {
    const Moment began = work.progress.start.value_or(work.progress.setup_start.value_or(ctx.when));
    const MachineState* machine = ctx.plant.machine(work.progress.machine);
    if (began >= old.back().to || machine == nullptr) continue;
    Progress& progress = edit_operation(ctx, work).progress;
    const RunClock clock(ctx.plant, *machine, progress, {old.front().from, old.back().to});
    for (const Period& outage : old) {
      progress.stopped += clock.worked({std::max(outage.from, began), outage.to});
      progress.stopped_since_count += clock.worked({std::max({outage.from, began, progress.counted_at}), outage.to});
    }
  }
}

}  // namespace

template <class Asset>
void handle(EventContext& ctx, const event::Down<Asset>& down) {
  Availability& availability = known_asset<Asset>(ctx, down.id);
  if (!ctx.claim(availability.down_stamp)) return;
  if (down.until && *down.until <= ctx.event.received)
    ctx.warn(fmt::format("until: it has passed, so the {} is down with no estimate", kKindOf<Asset>));
  if (availability.down && availability.down_until == down.until) return;
  if (!availability.down) availability.down_since = ctx.when;
  availability.down = true;
  availability.down_until = down.until;
  ctx.changed();
}

template <class Asset>
void handle(EventContext& ctx, const event::Up<Asset>& up) {
  auto& availability = known_asset<Asset>(ctx, up.id);
  if (!ctx.claim(availability.down_stamp) || !availability.down) return;
  availability.outages.push_back({availability.down_since, ctx.when});
  availability.down = false;
  availability.down_since = kEpoch;
  availability.down_until.reset();
  fold_old_outages(ctx, availability, work_using<Asset>(ctx.plant, availability.spec.id));
  ctx.changed();
}

template void handle(EventContext&, const event::Down<Machine>&);
template void handle(EventContext&, const event::Down<Resource>&);
template void handle(EventContext&, const event::Up<Machine>&);
template void handle(EventContext&, const event::Up<Resource>&);

}  // namespace batsched
