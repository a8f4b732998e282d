#include "scheduler/shop/late_because.h"

#include <fmt/format.h>

#include "scheduler/model/plant_time.h"

namespace batsched {

LatenessAnalysis::LatenessAnalysis(const Plant& plant, const Schedule& schedule) : plant_(plant), schedule_(schedule) {
  for (const Row& row : schedule.rows) {
    by_order_[row.order].push_back(&row);
    stations_[row.machine].rows.push_back(&row);
  }
  WorkingHours hours(plant.zone, {schedule.now, schedule.now + schedule.makespan});
  for (auto& [id, station] : stations_) {
    const MachineState& machine = plant.machines.at(std::string(id));
    station.down = Calendar(hours.down(machine));
    station.unavailable = Calendar(hours.unavailable(machine));
  }
}

/// The order's own row that lets `row` start last. Raises `ready` to when it does.
const Row* LatenessAnalysis::critical_predecessor(const OrderState& order, const Row& row, Time& ready) const {
  const Routing& routing = order.spec.routing;
  const auto& rows = by_order_.at(order.spec.id);
  const Row* critical = nullptr;
  for (auto other = std::find(rows.rbegin(), rows.rend(), &row) + 1; other != rows.rend(); ++other) {
    const int index = find_operation(routing, (*other)->operation).value_or(0);
    if (routing.parallel) {
      const auto& before = order.precedence.before[find_operation(routing, row.operation).value_or(0)];
      if (std::find(before.begin(), before.end(), index) == before.end()) continue;
    }
    if (const Time free = (*other)->end + routing.operations[index].wait_after; free > ready) {
      ready = free;
      critical = *other;
    }
    if (!routing.parallel) break;
  }
  return critical;
}

std::string LatenessAnalysis::explain(const OrderState& order, Time tardiness) {
  Time earliest = std::max(schedule_.now, order.spec.release.value_or(0));
  std::string awaited;
  for (const std::string& id : order.spec.after_orders) {
    const auto rows = by_order_.find(id);
    if (rows == by_order_.end() || rows->second.back()->end <= earliest) continue;
    earliest = rows->second.back()->end;
    awaited = id;
  }
  const auto& rows = by_order_.at(order.spec.id);
  const Row* row =
      *std::max_element(rows.begin(), rows.end(), [](const Row* a, const Row* b) { return a->end < b->end; });
  Loss largest;
  Time total_lost = 0;
  while (row != nullptr) {
    Time ready = row->state == RowState::kRunning ? schedule_.now : earliest;
    const Row* before = critical_predecessor(order, *row, ready);
    const Time work = stations_.at(row->machine).unavailable.open_time({std::max(ready, row->start), row->end});
    const Time lost = std::max<Time>(0, row->end - ready - work);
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

std::string LatenessAnalysis::explain_start(const OrderState& order, Time ready, Time tardiness) const {
  const Time due = order.spec.due.value_or(0);
  if (due <= schedule_.now) return "it is past its due date already";
  if (due <= ready) return "its release is after its due date";
  const Row& last = *by_order_.at(order.spec.id).back();
  return fmt::format("even without waiting, its work up to operation {} on {} would end {} late", last.operation,
                     last.machine, duration_text(tardiness));
}

std::string LatenessAnalysis::explain_loss(const Loss& loss) const {
  const Row& row = *loss.row;
  const Station& station = stations_.at(row.machine);
  const Interval window{loss.ready, row.end};
  const Time down = window.to - window.from - station.down.open_time(window);
  const Time closed = window.to - window.from - station.unavailable.open_time(window) - down;
  const Time setup = station.unavailable.open_time({std::max(loss.ready, row.setup_start), row.start});
  const Time busy = loss.lost - down - closed - setup;
  const std::string waits =
      fmt::format("waits {} for {} at operation {}", duration_text(loss.lost), row.machine, row.operation);
  if (row.pinned && row.start > loss.ready && !row.pin_missed && busy >= std::max({down, closed, setup}))
    return waits + ", where it is pinned";
  if (down >= std::max({closed, setup, busy})) return waits + ": the machine is down";
  if (closed >= std::max(setup, busy)) return waits + ": the machine is closed";
  if (setup >= busy) return waits + ": the machine needs a setup";

  constexpr std::ptrdiff_t kRowsWeighed = 100;
  const auto& rows = station.rows;
  const auto own =
      std::partition_point(rows.begin(), rows.end(), [&](const Row* other) { return other->start < row.start; });
  const auto first =
      std::partition_point(rows.begin(), own, [&](const Row* other) { return other->end <= loss.ready; });
  if (first == own) return waits + ": no open stretch is long enough before that";
  const auto overlap = [&](const Row* other) { return other->end - std::max(other->start, loss.ready); };
  const Row* longest = *std::max_element(own - std::min(own - first, kRowsWeighed), own,
                                         [&](const Row* a, const Row* b) { return overlap(a) < overlap(b); });
  const auto others = own - first - 1;
  return fmt::format("{}: the machine is busy with order {}{}", waits, longest->order,
                     others == 0 ? "" : fmt::format(" and {} more operation{}", others, others == 1 ? "" : "s"));
}

}  // namespace batsched
