#include "scheduler/explain/dropped_work.h"

#include <fmt/format.h>

#include "scheduler/model/rows_by_key.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

struct Dropped {
  std::vector<std::string> operations;
  const Unscheduled* first = nullptr;
  Moment first_start = kEndOfTime;
  std::set<Cause> relied_on;
};

std::map<std::string_view, Dropped> dropped_orders(const Plant& plant, const Schedule& before, const Schedule& after) {
  std::map<std::string_view, Dropped> orders;
  const RowsByKey rows(before);
  for (const Unscheduled& gap : after.unscheduled) {
    const Row* row = rows.find(operation_key(gap.order, gap.operation));
    const auto state = plant.orders.find(gap.order);
    if (row == nullptr || state == plant.orders.end() || state->second.held) continue;
    Dropped& order = orders[gap.order];
    order.operations.push_back(gap.order + '/' + gap.operation);
    if (row->start < order.first_start) std::tie(order.first, order.first_start) = std::pair(&gap, row->start);
    order.relied_on.insert({"order " + gap.order, "machine " + row->machine});
    for (const Hold& hold : row->holds) order.relied_on.insert("resource " + hold.resource);
    for (const std::string& awaited : state->second.spec.after_orders) order.relied_on.insert("order " + awaited);
  }
  return orders;
}

}  // namespace

Cause cause_of(const Event& event, const Outcome& outcome) {
  const std::string kind = subject_of(event).kind;
  return event.traits().role == EventRole::kDefinition && kind != kKindOf<Product> ? kind + ' ' + outcome.subject : "";
}

std::vector<std::string> dropped_by(const std::vector<Cause>& causes, const Plant& plant, const Schedule& before,
                                    const Schedule& after) {
  std::vector<std::string> warnings(causes.size());
  std::map<Cause, std::size_t> last_about;
  for (std::size_t index = 0; index < causes.size(); ++index) {
    if (!causes[index].empty()) last_about[causes[index]] = index;
  }
  if (last_about.empty() || after.unscheduled.empty()) return warnings;
  const bool all_are_changes = std::ranges::count(causes, Cause()) == 0;

  std::map<std::size_t, Dropped> by_cause;
  for (const auto& [id, order] : dropped_orders(plant, before, after)) {
    std::set<std::size_t> blamed;
    for (const auto& cause : order.relied_on) {
      if (const auto found = last_about.find(cause); found != last_about.end()) blamed.insert(found->second);
    }
    // What is dropped at second hand is told with the last change, unless other news may be to blame.
    if (blamed.empty() && all_are_changes) blamed.insert(causes.size() - 1);
    for (const std::size_t index : blamed) {
      Dropped& all = by_cause[index];
      all.operations.insert(all.operations.end(), order.operations.begin(), order.operations.end());
      if (order.first_start < all.first_start)
        std::tie(all.first, all.first_start) = std::tie(order.first, order.first_start);
    }
  }
  for (const auto& [index, all] : by_cause) {
    warnings[index] = fmt::format("it strands planned work, which is now unscheduled: {} ({}/{}: {})",
                                  some_of(all.operations), all.first->order, all.first->operation, all.first->reason);
  }
  return warnings;
}

}  // namespace batsched
