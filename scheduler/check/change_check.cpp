#include "scheduler/check/feasibility.h"
#include "scheduler/check/feasibility_check.h"
#include "scheduler/model/changed_rows.h"

// The check of a schedule of which most has passed before.
//
// A row is *in doubt* if it has changed or begun, or if the news concerns its order, its machine or what it holds. Such
// a row can break a rule in three ways: within its order or one that waits for it, with a row that has its machine or
// a resource at the same time, or with the next row on its machine, whose setup depends on it.
namespace batsched {

/// The orders with a row in doubt, and when each machine and resource has one.
struct FeasibilityCheck::Doubts {
  using Periods = std::unordered_map<std::string_view, std::vector<Period>>;

  /// A row that takes no time counts too.
  static Period period_of(const Row& row) { return {row.setup_start, row.end + 1}; }
  static bool touch(const Periods& periods, const std::string& id, Period period) {
    const auto own = periods.find(id);
    if (own == periods.end()) return false;
    const auto next = std::ranges::upper_bound(own->second, period.from, {}, &Period::to);
    return next != own->second.end() && next->from < period.to;
  }

  void add(const Row& row) {
    orders.insert(row.order);
    machines[row.machine].push_back(period_of(row));
    for (const Hold& hold : row.holds) resources[hold.resource].push_back(period_of(row));
  }
  bool touch_holds_of(const Row& row) const {
    return std::ranges::any_of(row.holds,
                               [&](const Hold& hold) { return touch(resources, hold.resource, period_of(row)); });
  }

  std::unordered_set<std::string_view> orders;
  Periods machines;
  Periods resources;
};

FeasibilityCheck::Doubts FeasibilityCheck::doubts_since(const Schedule& earlier, const News& news) const {
  Doubts doubts{{news.orders.begin(), news.orders.end()}};
  const auto orders = doubts.orders;
  std::set<std::string> resources = news.resources;
  for (const auto& [id, resource] : plant_.resources) {
    if (resource.plannable(earlier.now) && !resource.plannable(schedule_.now)) resources.insert(id);
  }
  const auto is_changed = [&](const Hold& hold) { return resources.contains(hold.resource); };
  const ChangedRows rows(earlier.rows, schedule_.rows);
  for (const Row* row : rows.gone) doubts.add(*row);
  for (const Row* row : rows.come) doubts.add(*row);
  for (const Row& row : schedule_.rows) {
    if (row.state != RowState::kPlanned || row.setup_start < schedule_.now || orders.contains(row.order) ||
        news.machines.contains(row.machine) || (!resources.empty() && std::ranges::any_of(row.holds, is_changed)))
      doubts.add(row);
  }
  if (schedule_.unscheduled != earlier.unscheduled) {
    for (const Schedule* either : {&earlier, &schedule_}) {
      for (const Unscheduled& gap : either->unscheduled) doubts.orders.insert(gap.order);
    }
  }
  for (Doubts::Periods* all : {&doubts.machines, &doubts.resources}) {
    for (auto& [id, periods] : *all) periods = merged(std::move(periods));
  }
  return doubts;
}

/// Gives the orders to check. Those that they wait for are added too.
std::vector<const OrderState*> FeasibilityCheck::add_orders_in_doubt(const Doubts& doubts) {
  const auto has_changed = [&](const std::string& id) { return doubts.orders.contains(id); };
  std::vector<const OrderState*> in_doubt;
  for (const auto& [id, order] : plant_.orders) {
    if (!has_changed(id) && !order.has_running_work() && std::ranges::none_of(order.spec.after_orders, has_changed))
      continue;
    add_order(*in_doubt.emplace_back(&order));
    for (const std::string& awaited : order.spec.after_orders) {
      if (const auto other = plant_.orders.find(awaited); other != plant_.orders.end()) add_order(other->second);
    }
  }
  return in_doubt;
}

/// Of one machine's rows: the first, those that a row in doubt can touch, and the one before each that sets it up.
/// Rows with the same times go together, as they may be a batch.
void FeasibilityCheck::select_near(std::span<const Row* const> queue, const Doubts& doubts,
                                   std::vector<bool>& is_near) {
  const auto select = [&](std::span<const Row* const> batch, bool with_setup) {
    for (const Row* row : batch) {
      if (!is_near[row - schedule_.rows.data()] && !with_setup) setups_passed_.insert(row);
      is_near[row - schedule_.rows.data()] = true;
    }
  };
  std::span<const Row* const> before;
  for (auto first = queue.begin(); first != queue.end();) {
    const Row& row = **first;
    const std::span batch(first, std::find_if(first, queue.end(), [&](const Row* other) {
                            return other->start != row.start || other->end != row.end;
                          }));
    first += std::ssize(batch);
    if (before.empty() || Doubts::touch(doubts.machines, row.machine, {before[0]->start, row.end + 1})) {
      select(before, false);
      select(batch, true);
    } else if (std::ranges::any_of(batch, [&](const Row* member) { return doubts.touch_holds_of(*member); })) {
      select(batch, false);
    }
    if (row.start != row.end) before = batch;
  }
}

std::vector<std::string> FeasibilityCheck::run_since(const Schedule& earlier, const News& news) {
  const Doubts doubts = doubts_since(earlier, news);
  const std::vector<const OrderState*> in_doubt = add_orders_in_doubt(doubts);
  std::unordered_map<std::string_view, std::vector<const Row*>> queues;
  for (const Row& row : schedule_.rows) queues[row.machine].push_back(&row);
  std::vector<bool> is_near(schedule_.rows.size());
  for (const auto& [machine, queue] : queues) select_near(queue, doubts, is_near);

  for (const Row& row : schedule_.rows) {
    const bool near = is_near[&row - schedule_.rows.data()];
    if (const auto order = near ? plant_.orders.find(row.order) : plant_.orders.end(); order != plant_.orders.end())
      add_order(order->second);
    const auto work = near || orders_.contains(row.order) ? enter(row.order, row.operation, &row) : std::nullopt;
    if (work && near) machines_[row.machine].push_back(*work);
  }
  for (const Unscheduled& item : schedule_.unscheduled) {
    if (orders_.contains(item.order) || doubts.orders.contains(item.order)) enter(item.order, item.operation, nullptr);
  }
  check(in_doubt);
  // Work that has just stalled keeps its machine and all that it holds from every row.
  if (!stalled_.empty() && schedule_.unscheduled != earlier.unscheduled) return faults_of(plant_, schedule_, culprits_);
  return std::move(faults_);
}

std::vector<std::string> faults_since(const Plant& plant, const Schedule& schedule, const Schedule& earlier,
                                      const News& news, std::set<std::string>* culprits) {
  return FeasibilityCheck(plant, schedule, culprits).run_since(earlier, news);
}

}  // namespace batsched
