#include "scheduler/shop/late_because.h"

#include <fmt/format.h>

#include "scheduler/model/plant_time.h"
#include "scheduler/shop/run_clock.h"

namespace batsched {

LatenessAnalysis::LatenessAnalysis(const Plant& plant, const Schedule& schedule) : plant_(plant), schedule_(schedule) {
  for (const Row& row : schedule.rows) {
    by_order_[row.order].push_back(&row);
    stations_[row.machine].rows.push_back(&row);
  }
  WorkingHours hours(plant.zone, {schedule.now, schedule.now + schedule.makespan});
  for (auto& [id, station] : stations_) {
    const MachineState& machine = plant.machines.at(std::string(id));
    station.down = WallCalendar(hours.down(machine));
    station.unavailable = WallCalendar(hours.unavailable(machine));
    station.busy_before = {0};
    for (const Row* row : station.rows)
      station.busy_before.push_back(station.busy_before.back() +
                                    station.unavailable.open_time({row->setup_start, row->end}));
  }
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
    if (const Moment free = (*other)->end + routing.operations[index].wait_after; free > ready) {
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
    free = std::max(free, order->second.progress_of(operation).end.value_or(kLongAgo) + operation.wait_after);
  if (const auto rows = by_order_.find(awaited); rows != by_order_.end()) {
    for (const Row* row : rows->second)
      free =
          std::max(free, row->end + routing.operations[find_operation(routing, row->operation).value_or(0)].wait_after);
  }
  return free;
}

Time LatenessAnalysis::work_of(const OrderState& order, const Row& row, Moment ready) const {
  const Period span{std::max(ready, row.start), row.end};
  const Progress& progress = order.progress_of({.id = row.operation});
  if (row.state != RowState::kRunning || progress.off_shift.empty())
    return stations_.at(row.machine).unavailable.open_time(span);
  return RunClock(plant_.zone, plant_.machines.at(row.machine), progress, span).worked(span);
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
  Time total_lost = 0;
  while (row != nullptr) {
    Moment ready = row->state == RowState::kRunning ? schedule_.now : earliest;
    const Row* before = critical_predecessor(order, *row, ready);
    const Time lost = std::max<Time>(0, row->end - ready - work_of(order, *row, ready));
    total_lost += lost;
    if (lost > largest.lost) largest = {row, ready, lost};
    row = before;
  }
  if (!awaited.empty() && earliest - schedule_.now >= largest.lost) {
    return fmt::format("waits {} for order {} to end", duration_text(earliest - schedule_.now), awaited);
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

LatenessAnalysis::Queue LatenessAnalysis::queue_before(const Row& row, Moment ready) const {
  constexpr std::ptrdiff_t kRowsWeighed = 100;
  constexpr std::size_t kOrdersNamed = 3;
  const Station& station = stations_.at(row.machine);
  const auto& rows = station.rows;
  const auto own =
      std::partition_point(rows.begin(), rows.end(), [&](const Row* other) { return other->start < row.start; });
  auto first = own;
  if (row.state != RowState::kRunning && row.end > row.start && !plant_.machines.at(row.machine).spec.unlimited)
    first = std::partition_point(rows.begin(), own, [&](const Row* other) { return other->end <= ready; });
  if (first == own) return {};

  Queue queue{station.busy_before[own - rows.begin()] - station.busy_before[first - rows.begin()] -
              station.unavailable.open_time({(*first)->setup_start, ready})};
  std::vector<const Row*> ahead(own - std::min(own - first, kRowsWeighed), own);
  const auto overlap = [&](const Row* other) { return other->end - std::max(other->start, ready); };
  std::stable_sort(ahead.begin(), ahead.end(), [&](const Row* a, const Row* b) { return overlap(a) > overlap(b); });
  std::vector<std::string_view> orders;
  auto others = own - first;
  for (const Row* other : ahead) {
    const bool named = std::find(orders.begin(), orders.end(), other->order) != orders.end();
    if (!named && orders.size() == kOrdersNamed) continue;
    if (!named) orders.push_back(other->order);
    --others;
  }
  queue.names = fmt::format("order{} {}", orders.size() == 1 ? "" : "s", fmt::join(orders, ", "));
  if (others > 0) queue.names += fmt::format(" and {} more operation{}", others, others == 1 ? "" : "s");
  return queue;
}

std::string LatenessAnalysis::explain_loss(const Loss& loss) const {
  const Row& row = *loss.row;
  const Station& station = stations_.at(row.machine);
  const Period window{loss.ready, row.end};
  const Time down = window.to - window.from - station.down.open_time(window);
  const Time closed = window.to - window.from - station.unavailable.open_time(window) - down;
  const Time setup = station.unavailable.open_time({std::max(loss.ready, row.setup_start), row.start});
  const Queue queue = queue_before(row, loss.ready);
  const Time idle = loss.lost - down - closed - setup - queue.busy;
  const std::string waits =
      fmt::format("waits {} for {} at operation {}", duration_text(loss.lost), row.machine, row.operation);
  const std::string behind = queue.names.empty() ? "" : ", and busy with " + queue.names;
  // Nights only lengthen a queue: a machine that works whenever it is open is not late for being closed.
  const bool queued = queue.busy > 0 && queue.busy >= idle;
  const Time busy = queue.busy + (queued ? closed : 0);
  const Time shut = queued ? 0 : closed;

  if (row.pinned && row.start > loss.ready && !row.pin_missed && idle + queue.busy >= std::max({down, shut, setup}))
    return waits + ", where it is pinned";
  if (down >= std::max({shut, setup, busy, idle})) return waits + ": the machine is down" + behind;
  if (shut >= std::max({setup, busy, idle})) return waits + ": the machine is closed" + behind;
  if (setup >= std::max(busy, idle))
    return waits + ": the machine needs a setup" + (behind.empty() ? "" : " after " + queue.names);
  if (queue.names.empty()) return waits + ": no open stretch is long enough before that";
  return fmt::format("{}: the machine is busy with {}{}", waits, queue.names,
                     closed > 0 ? ", in the hours that it works" : "");
}

}  // namespace batsched
