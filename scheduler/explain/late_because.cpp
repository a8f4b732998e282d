#include "scheduler/explain/late_because.h"

#include <fmt/format.h>

#include "scheduler/model/plant_time.h"
#include "scheduler/model/run_clock.h"
#include "scheduler/timing/rule.h"

namespace batsched {

namespace {

constexpr std::ptrdiff_t kRowsWeighed = 100;
constexpr std::size_t kOrdersNamed = 3;

Time shared(Period a, Period b) { return std::max<Time>(0, std::min(a.to, b.to) - std::max(a.from, b.from)); }

Time paused_within(const Row& row, Period span) {
  Time paused = 0;
  for (const Period& pause : row.pauses) paused += shared(pause, span);
  return paused;
}

/// The orders of the rows that are longest in the way of work that is `ready`.
std::string names_of(std::span<const Row* const> queue, Moment ready) {
  if (queue.empty()) return "";
  std::vector<const Row*> ahead(queue.end() - std::min(std::ssize(queue), kRowsWeighed), queue.end());
  const auto overlap = [&](const Row* other) { return other->end - std::max(other->start, ready); };
  std::vector<std::string_view> orders;
  std::size_t others = queue.size();
  while (orders.size() < kOrdersNamed && !ahead.empty()) {
    const std::string_view longest = orders.emplace_back((*std::ranges::max_element(ahead, {}, overlap))->order);
    others -= std::erase_if(ahead, [&](const Row* other) { return other->order == longest; });
  }
  std::string names = fmt::format("order{} {}", orders.size() == 1 ? "" : "s", fmt::join(orders, ", "));
  if (others > 0) names += fmt::format(" and {} more operation{}", others, others == 1 ? "" : "s");
  return names;
}

}  // namespace

LatenessAnalysis::LatenessAnalysis(const Plant& plant, const Schedule& schedule)
    : plant_(plant), schedule_(schedule), hours_(plant.zone, {schedule.now, schedule.now + schedule.makespan}) {
  for (const Row& row : schedule.rows) {
    by_order_[row.order].push_back(&row);
    stations_[row.machine].rows.push_back(&row);
    for (const Hold& hold : row.holds) holders_[hold.resource].holds.emplace_back(row.held(hold.during), &row);
  }
}

const LatenessAnalysis::Station& LatenessAnalysis::station_of(const Row& row) {
  Station& station = stations_.at(row.machine);
  if (!station.busy_before.empty()) return station;
  const MachineState& machine = plant_.machines.at(row.machine);
  station.down = WallCalendar(hours_.down(machine));
  station.unavailable = WallCalendar(hours_.unavailable(machine));
  station.busy_before = {0};
  const Row* last = nullptr;
  for (const Row* next : station.rows) {
    const bool shares_batch = machine.spec.is_oven() && last != nullptr && last->start == next->start;
    last = next;
    station.busy_before.push_back(
        station.busy_before.back() +
        (shares_batch ? 0 : station.unavailable.open_time({next->setup_start, next->end}) / machine.spec.capacity));
  }
  return station;
}

/// The order's own row that lets `row` start last. Raises `ready` to when it does.
const Row* LatenessAnalysis::critical_predecessor(const OrderState& order, const Row& row, Moment& ready) const {
  const Routing& routing = order.spec.routing;
  const auto& rows = by_order_.at(order.spec.id);
  const Row* critical = nullptr;
  for (auto other = std::find(rows.rbegin(), rows.rend(), &row) + 1; other != rows.rend(); ++other) {
    const int index = find_operation(routing, (*other)->operation).value_or(0);
    if (routing.parallel) {
      const auto& before = order.precedence.before[find_operation(routing, row.operation).value_or(0)];
      if (std::find(before.begin(), before.end(), index) == before.end()) continue;
    }
    if (const Moment free = wait_of(routing.operations[index]).after((*other)->end); free > ready) {
      ready = free;
      critical = *other;
    }
    if (!routing.parallel) break;
  }
  return critical;
}

/// When an order lets those start that wait for it.
Moment LatenessAnalysis::free_of(const std::string& awaited) const {
  Moment free = kLongAgo;
  const auto order = plant_.orders.find(awaited);
  if (order == plant_.orders.end() || order->second.cancelled) return free;
  const Routing& routing = order->second.spec.routing;
  for (const Operation& operation : routing.operations)
    free = std::max(free, wait_of(operation).after(order->second.progress_of(operation).end.value_or(kLongAgo)));
  if (const auto rows = by_order_.find(awaited); rows != by_order_.end()) {
    for (const Row* row : rows->second)
      free = std::max(free,
                      wait_of(routing.operations[find_operation(routing, row->operation).value_or(0)]).after(row->end));
  }
  return free;
}

Time LatenessAnalysis::work_of(const OrderState& order, const Row& row, Moment ready) {
  const Period span{std::max(ready, row.start), row.end};
  const Progress& progress = order.progress_of({.id = row.operation});
  if (row.state == RowState::kRunning && !progress.off_shift.empty())
    return RunClock(plant_, plant_.machines.at(row.machine), progress, span).worked(span);
  return station_of(row).unavailable.open_time(span) - paused_within(row, span);
}

std::string LatenessAnalysis::explain(const OrderState& order, Time tardiness) {
  Moment earliest = std::max(schedule_.now, order.spec.release.value_or(kEpoch));
  std::string awaited;
  for (const std::string& id : order.spec.after_orders) {
    const Moment free = free_of(id);
    if (free <= earliest) continue;
    earliest = free;
    awaited = id;
  }
  const auto& rows = by_order_.at(order.spec.id);
  const Row* row =
      *std::max_element(rows.begin(), rows.end(), [](const Row* a, const Row* b) { return a->end < b->end; });
  Loss largest;
  std::pair<Moment, const Row*> material_comes{kLongAgo, nullptr};
  Time total_lost = 0;
  while (row != nullptr) {
    Moment ready = row->state == RowState::kRunning ? schedule_.now : earliest;
    if (const auto index = find_operation(order.spec.routing, row->operation);
        index && row->state != RowState::kRunning) {
      const Moment material = order.spec.routing.operations[*index].release.value_or(kLongAgo);
      if (material > ready && material >= row->start && material > material_comes.first)
        material_comes = {material, row};
      ready = std::max(ready, material);
    }
    const Row* before = critical_predecessor(order, *row, ready);
    const Time lost = std::max<Time>(0, row->end - ready - work_of(order, *row, ready));
    total_lost += lost;
    if (lost > largest.lost) largest = {row, ready, lost};
    row = before;
  }
  if (!awaited.empty() && earliest - schedule_.now >= largest.lost) {
    return fmt::format("waits {} for order {} to end", duration_text(earliest - schedule_.now), awaited);
  }
  if (material_comes.second != nullptr && total_lost < tardiness) {
    return fmt::format("waits {} for the material of operation {}", duration_text(material_comes.first - schedule_.now),
                       material_comes.second->operation);
  }
  if (total_lost >= tardiness) return explain_loss(largest);
  std::string own = explain_start(order, earliest, tardiness - total_lost);
  if (largest.row == nullptr) return own;
  return 2 * total_lost >= tardiness ? explain_loss(largest) + "; " + own : own + "; it also " + explain_loss(largest);
}

std::string LatenessAnalysis::explain_start(const OrderState& order, Moment ready, Time tardiness) const {
  const Moment due = order.spec.due.value_or(kEpoch);
  if (due <= schedule_.now) return "it is past its due date already";
  if (due <= ready) return "its release is after its due date";
  const auto& rows = by_order_.at(order.spec.id);
  if (const Row& first = *rows.front(); first.overdue && first.state == RowState::kRunning)
    return fmt::format("operation {} on {} is taking longer than planned", first.operation, first.machine);
  const Row& last = *rows.back();
  return fmt::format("even without waiting, its work up to operation {} on {} would end {} late", last.operation,
                     last.machine, duration_text(tardiness));
}

LatenessAnalysis::Queue LatenessAnalysis::queue_before(const Row& row, Moment ready) {
  const Station& station = station_of(row);
  const auto& rows = station.rows;
  const auto own =
      std::partition_point(rows.begin(), rows.end(), [&](const Row* other) { return other->start < row.start; });
  auto first = own;
  if (row.state != RowState::kRunning && row.end > row.start && !plant_.machines.at(row.machine).spec.unlimited)
    first = std::partition_point(rows.begin(), own, [&](const Row* other) { return other->end <= ready; });
  if (first == own) return {};
  return {station.busy_before[own - rows.begin()] - station.busy_before[first - rows.begin()] -
              station.unavailable.open_time({(*first)->setup_start, ready}),
          {first, own}};
}

/// Of what the row holds, it blames the one that is taken or away for the longest. Empty if none is.
std::string LatenessAnalysis::explain_holds(const Loss& loss) {
  const Row& row = *loss.row;
  const WallCalendar& machine = station_of(row).unavailable;
  Time longest = 0;
  std::string cause;
  for (const Hold& hold : row.holds) {
    const ResourceState& resource = plant_.resources.at(hold.resource);
    Holders& holders = holders_.at(hold.resource);
    const Period own = row.held(hold.during);
    const Period waiting{std::min(loss.ready, own.from), own.from};
    if (!holders.there) {
      holders.there.emplace(hours_.unavailable(resource, resource.spec.count - 1));
      std::ranges::stable_sort(holders.holds, {}, [](const auto& at) { return at.first.to; });
    }
    Time away = 0;
    for (const Period& gap : holders.there->closed_within({waiting.from, std::max(own.to, waiting.from + 1)}))
      away += machine.open_time({gap.from, std::min(gap.to, own.from)}) / resource.spec.count + paused_within(row, gap);

    auto other = std::partition_point(holders.holds.begin(), holders.holds.end(),
                                      [&](const auto& at) { return at.first.to <= own.from; });
    Time taken = 0;
    std::vector<std::string_view> orders;
    for (auto left = kRowsWeighed; left > 0 && other != holders.holds.begin() && (--other)->first.to > waiting.from;
         --left) {
      taken += shared(other->first, waiting) / resource.spec.count;
      if (orders.size() < kOrdersNamed && std::find(orders.begin(), orders.end(), other->second->order) == orders.end())
        orders.push_back(other->second->order);
    }
    if (taken + away <= longest) continue;
    longest = taken + away;
    const std::string why =
        away > taken ? " to be back"
                     : fmt::format(", which {} hold{}", fmt::join(orders, ", "), orders.size() == 1 ? "s" : "");
    cause =
        fmt::format("waits for {}{}: {} at operation {}", hold.resource, why, duration_text(loss.lost), row.operation);
  }
  return cause;
}

std::string LatenessAnalysis::explain_loss(const Loss& loss) {
  const Row& row = *loss.row;
  const Station& station = station_of(row);
  const Period window{loss.ready, row.end};
  const Time down = window.to - window.from - station.down.open_time(window);
  const Time closed = window.to - window.from - station.unavailable.open_time(window) - down;
  const Time setup = station.unavailable.open_time({std::max(loss.ready, row.setup_start), row.setup_end}) -
                     paused_within(row, {loss.ready, row.setup_end});
  const Queue queue = queue_before(row, loss.ready);
  const Time idle = loss.lost - down - closed - setup - queue.busy;
  const std::string waits =
      fmt::format("waits {} for {} at operation {}", duration_text(loss.lost), row.machine, row.operation);
  // Nights only lengthen a queue: a machine that works whenever it is open is not late for being closed.
  const bool queued = queue.busy > 0 && queue.busy >= idle;
  const Time busy = queue.busy + (queued ? closed : 0);
  const Time shut = queued ? 0 : closed;

  if (row.pinned && row.start > loss.ready && !row.pin_missed && idle + queue.busy >= std::max({down, shut, setup}))
    return waits + ", where it is pinned";
  if (idle > 0 && idle >= std::max({down, setup, queue.busy})) {
    if (std::string cause = explain_holds(loss); !cause.empty()) return cause;
  }
  const std::string names = names_of(queue.rows, loss.ready);
  const std::string behind = names.empty() ? "" : ", and busy with " + names;
  if (down >= std::max({shut, setup, busy, idle})) return waits + ": the machine is down" + behind;
  if (shut >= std::max({setup, busy, idle})) return waits + ": the machine is closed" + behind;
  if (setup >= std::max(busy, idle))
    return waits + ": the machine needs a setup" + (behind.empty() ? "" : " after " + names);
  if (idle > queue.busy && plant_.machines.at(row.machine).spec.is_oven())
    return waits + ": its batch waits for other work";
  if (names.empty()) return waits + ": no open stretch is long enough before that";
  return fmt::format("{}: the machine is busy with {}{}", waits, names,
                     closed > 0 ? ", in the hours that it works" : "");
}

}  // namespace batsched
