#include "scheduler/check/feasibility.h"
#include "scheduler/check/feasibility_check.h"
#include "scheduler/model/changed_rows.h"

// The check of a schedule of which most has passed before.
//
// A row that has changed can break a rule in three ways: within its order or one that waits for it, with a row that
// begins before it ends, or with the next row on its machine, whose setup depends on it.
namespace batsched {

/// Gives the orders to check. Those that they wait for are added too.
std::vector<const OrderState*> FeasibilityCheck::add_orders_in_doubt(const std::set<std::string_view>& changed) {
  const auto has_changed = [&](const std::string& id) { return changed.contains(id); };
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

std::vector<std::string> FeasibilityCheck::run_since(const Schedule& earlier, const std::set<std::string>& reported) {
  std::set<std::string_view> changed(reported.begin(), reported.end());
  Moment until = schedule_.now;
  const auto note = [&](const Row& row) {
    changed.insert(row.order);
    until = std::max(until, row.end);
  };
  const ChangedRows rows(earlier.rows, schedule_.rows);
  for (const Row* row : rows.gone) note(*row);
  for (const Row* row : rows.come) note(*row);
  for (const Row& row : schedule_.rows) {
    if (row.start >= schedule_.now) break;
    if (row.state != RowState::kRunning || reported.contains(row.order)) note(row);
  }
  const std::vector<const OrderState*> in_doubt = add_orders_in_doubt(changed);

  std::unordered_map<std::string_view, Moment> last_starts;  // By machine: of the first row that begins after `until`.
  std::vector<Work> far_off;
  for (const Row& row : schedule_.rows) {
    const auto last = row.setup_start > until && row.start != row.end
                          ? last_starts.try_emplace(row.machine, row.start).first
                          : last_starts.find(row.machine);
    const bool is_near = last == last_starts.end() || row.start == last->second;
    if (const auto order = is_near ? plant_.orders.find(row.order) : plant_.orders.end(); order != plant_.orders.end())
      add_order(order->second);
    const auto work = is_near || orders_.contains(row.order) ? enter(row.order, row.operation, &row) : std::nullopt;
    if (work && is_near) machines_[row.machine].push_back(*work);
    if (work && !is_near && reported.contains(row.order)) far_off.push_back(*work);
  }
  for (const Unscheduled& item : schedule_.unscheduled) {
    if (orders_.contains(item.order)) enter(item.order, item.operation, nullptr);
  }
  check(in_doubt);
  // A count, or a time that is learned, may change how long any later step takes.
  for (const Work& work : far_off) check_time({&work, 1}, plant_.machines.at(work.row->machine).spec);
  return std::move(faults_);
}

std::vector<std::string> faults_since(const Plant& plant, const Schedule& schedule, const Schedule& earlier,
                                      const std::set<std::string>& reported) {
  return FeasibilityCheck(plant, schedule, nullptr).run_since(earlier, reported);
}

}  // namespace batsched
