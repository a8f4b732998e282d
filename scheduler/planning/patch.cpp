#include "scheduler/planning/patch.h"

#include <unordered_set>

#include "scheduler/planning/carried_plan.h"

namespace batsched {
namespace {

constexpr std::size_t kFewestHeadsInALargeSchedule = 4;
// Beyond these, the tries would cost as much as a whole repair.
constexpr int kMostTries = 4;
constexpr double kLargestShareFree = 0.5;
constexpr double kLargestShareOfOrdersAdded = 0.2;

bool exceeds(std::size_t some, double share, std::size_t all) {
  return static_cast<double>(some) > share * static_cast<double>(all);
}

/// Whether the row no longer waits in its machine's queue, or did not before.
bool has_left_queue(const Plant& plant, const Row& row) {
  const auto order = plant.orders.find(row.order);
  return row.state != RowState::kPlanned || order == plant.orders.end() || order->second.cancelled ||
         order->second.held || order->second.progress_of({.id = row.operation}).phase != Phase::kQueued;
}

/// Those of the news, of begun work, of work on a machine that has gone, and of the next row on each machine whose
/// queue the news has changed. Unscheduled work gets another chance after any news that may have cleared its way.
std::set<std::string> orders_concerned(const Plant& plant, Moment now, const Schedule& schedule, std::size_t head,
                                       const News& news) {
  const std::unordered_set<std::string_view> in_news(news.orders.begin(), news.orders.end());
  std::set<std::string> orders = news.orders;
  if (!news.only_reports ||
      std::ranges::any_of(schedule.unscheduled, [&](const Unscheduled& gap) { return in_news.contains(gap.order); })) {
    for (const Unscheduled& gap : schedule.unscheduled) orders.insert(gap.order);
  }
  std::set<std::string> gone = news.machines;
  std::erase_if(
      gone, [&](const std::string& id) { return plant.machine(id) != nullptr && plant.machine(id)->plannable(now); });
  std::unordered_set<std::string_view> machines;
  for (const std::string& id : news.orders) {
    const auto order = plant.orders.find(id);
    if (order == plant.orders.end()) continue;
    for (const auto& [operation, progress] : order->second.progress) {
      if (progress.is_on_machine()) machines.insert(progress.machine);
    }
  }
  for (std::size_t index = 0; index < schedule.rows.size(); ++index) {
    const Row& row = schedule.rows[index];
    const bool is_next = !machines.empty() && machines.erase(row.machine) > 0;
    if (index >= head && (is_next || row.state != RowState::kPlanned)) orders.insert(row.order);
    if (gone.contains(row.machine)) orders.insert(row.order);
    if (in_news.contains(row.order) && has_left_queue(plant, row)) machines.insert(row.machine);
  }
  return orders;
}

/// What an ERP system has booked before an order came makes it no more urgent than other new ones.
bool is_under_way(const OrderState& order) {
  const auto is_on_machine = [](const auto& entry) { return entry.second.is_on_machine(); };
  const bool has_come_booked = order.placed_at == order.arrived_at && !order.bookings.empty();
  return has_come_booked ? std::ranges::any_of(order.progress, is_on_machine) : order.has_begun();
}

/// Work with no row may go last only as a whole order that can wait a moment for its place. Work that has just stalled
/// blocks its machine and all that it holds for every row.
bool needs_whole_plan(const Plant& plant, const CarriedPlan& carried, const Fragment& fragment, const Policy& policy) {
  for (const OrderState* order : carried.new_orders()) {
    const auto is_own = [&](const Row& row) { return row.order == order->spec.id; };
    if (policy.early > 0 || (order->spec.rush && policy.rush) || is_under_way(*order) ||
        std::ranges::any_of(fragment.free.rows, is_own))
      return true;
  }
  const auto has_stalled = [&](const Unscheduled& gap) {
    return plant.orders.at(gap.order).progress_of({.id = gap.operation}).is_on_machine() &&
           std::ranges::count(fragment.whole.unscheduled, gap) == 0;
  };
  return std::ranges::any_of(carried.snapshot.unscheduled, has_stalled) ||
         carried.missed_pins() > std::ranges::count_if(fragment.free.rows, &Row::pin_missed);
}

}  // namespace

/// Whole repairs then take the same share of the time at any size.
Time lead_for(const Schedule& schedule, const Policy& policy) {
  const std::size_t heads = schedule.rows.size() / policy.head_rows;
  if (heads < kFewestHeadsInALargeSchedule) return 0;
  return std::min(static_cast<Time>(heads), policy.slide / 2 / kSecond) * kSecond;
}

std::optional<Patch> patch(const Plant& plant, Moment now, const Schedule& schedule, const Policy& policy,
                           Moment lead_ends, const News& news, std::vector<Row> spare) {
  if (now < schedule.now || exceeds(news.orders.size(), kLargestShareFree, schedule.orders.size())) return std::nullopt;
  const std::size_t head = size_of_head(schedule.rows, policy.head_rows, now);
  std::set<std::string> orders = orders_concerned(plant, now, schedule, head, news);
  const std::size_t concerned = orders.size();
  for (int tries = 0; tries < kMostTries; ++tries) {
    const Fragment fragment(plant, schedule, head, std::move(orders));
    if (exceeds(fragment.free.rows.size(), kLargestShareFree, schedule.rows.size())) break;
    const CarriedPlan carried(plant, now, fragment.free, policy,
                              {.lead = std::max<Time>(0, lead_ends - now), .fragment = &fragment});
    if (needs_whole_plan(plant, carried, fragment, policy)) break;
    orders = fragment.orders;
    std::optional<Patch> patched = checked_patch(plant, carried.snapshot, carried.plan, fragment, news, spare, orders);
    if (patched) {
      for (const OrderState* order : carried.new_orders()) patched->placed_last.insert(order->spec.id);
      return patched;
    }
    if (orders == fragment.orders ||
        exceeds(orders.size() - concerned, kLargestShareOfOrdersAdded, schedule.orders.size()))
      break;
  }
  return std::nullopt;
}

}  // namespace batsched
