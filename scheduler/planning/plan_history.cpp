#include "scheduler/planning/plan_history.h"

namespace batsched {
namespace {

using Interrupted = KeptPlan::BeforeInterruption;
using Undoable = KeptPlan::BeforeUndoable;

/// A test for plans: they are kept for this kind of reason, and it passes `test`.
template <class Reason>
auto kept_for(std::function<bool(const Reason&)> test = {}) {
  return [test = std::move(test)](const KeptPlan& plan) {
    const Reason* reason = std::get_if<Reason>(&plan.reason);
    return reason != nullptr && (!test || test(*reason));
  };
}

std::optional<KeptPlan> newest(const std::vector<KeptPlan>& plans, const auto& test) {
  const auto found = std::find_if(plans.rbegin(), plans.rend(), test);
  return found != plans.rend() ? std::optional(*found) : std::nullopt;
}

/// Drops the oldest of a kind, beyond `most` or once their rows pass `most_rows`. The newest always stays.
template <class Reason>
void trim(std::vector<KeptPlan>& plans, std::size_t most, std::size_t most_rows) {
  std::size_t count = 0;
  std::size_t rows = 0;
  for (auto index = std::ssize(plans) - 1; index >= 0; --index) {
    const KeptPlan& plan = plans[index];
    if (!std::holds_alternative<Reason>(plan.reason)) continue;
    rows += plan.schedule ? plan.schedule->rows.size()
                          : 1 + plan.bats->front().entries.size() + 2 * plan.bats->front().crews.size();
    if (++count > 1 && (count > most || rows > most_rows)) plans.erase(plans.begin() + index);
  }
}

/// Equal but for the id and the user's data, which no plan depends on.
bool are_alike(Order one, const Order& other) {
  std::tie(one.id, one.data) = std::tie(other.id, other.data);
  return one == other;
}

auto quotes_like(const Order& order, bool alike = true) {
  return kept_for<KeptPlan::Quoted>(
      [&order, alike](const auto& quote) { return are_alike(*quote.order, order) == alike; });
}

}  // namespace

std::vector<KeptPlan> PlanHistory::to_store() const {
  std::vector<KeptPlan> stored;
  std::ranges::copy_if(plans_, std::back_inserter(stored), kept_for<Interrupted>());
  return stored;
}

RecalledPlans PlanHistory::recall(const StructuralChange& change, const RepairHints& hints, KeptPlan present) {
  constexpr std::size_t kMostUndoable = 50;
  constexpr std::size_t kMostUndoableRows = 25'000;
  present.mark = mark_;
  const auto is_confirmed =
      kept_for<KeptPlan::Preview>([&](const auto& shown) { return shown.key != 0 && shown.key == hints.confirmed; });
  RecalledPlans recalled{.preview = newest(plans_, is_confirmed)};
  std::erase_if(plans_, is_confirmed);
  if (change.any()) {
    mark_.era = ++mark_.changes;
    recalled.before = follow_interruptions(change, present);
    for (const OrderState* order : change.placed) {
      if (!recalled.quote && (recalled.quote = find_quote(order->spec))) recalled.quoted_order = order->spec.id;
    }
    std::erase_if(plans_, kept_for<KeptPlan::Quoted>());
    std::erase_if(plans_, kept_for<KeptPlan::Preview>());
  }
  std::erase_if(plans_,
                [&](const KeptPlan& plan) { return kept_for<Undoable>()(plan) && plan.at < present.at - kHour; });
  const auto is_undone = kept_for<Undoable>(
      [&](const auto& events) { return std::ranges::find_first_of(events.keys, hints.undone) != events.keys.end(); });
  if (!hints.undoable.empty()) {
    present.reason = Undoable{hints.undoable, mark_.era};
    present.bats = nullptr;
    plans_.push_back(std::move(present));
    trim<Undoable>(plans_, kMostUndoable, kMostUndoableRows);
  } else if (const auto first = std::ranges::find_if(plans_, is_undone); first != plans_.end()) {
    KeptPlan& before = recalled.before.emplace(*first);
    before.outdated = std::get<Undoable>(before.reason).era_after != present.mark.era;
    before.searched &= before.mark.news + 1 == mark_.news;
    if (!before.outdated) mark_.era = before.mark.era;
  }
  return recalled;
}

/// Gives the plan that knew just the present interruptions; or else the last one before those that are taken back.
std::optional<KeptPlan> PlanHistory::follow_interruptions(const StructuralChange& change, KeptPlan present) {
  constexpr int kMostKept = 3;
  const auto any = kept_for<Interrupted>();
  if (!std::ranges::includes(change.before, change.now)) {
    // The second is given up, since the first is the one to return to when all is over.
    if (std::ranges::count_if(plans_, any) == kMostKept)
      plans_.erase(std::find_if(std::ranges::find_if(plans_, any) + 1, plans_.end(), any));
    present.reason = Interrupted{change.before};
    plans_.push_back(std::move(present));
  }
  for (KeptPlan& plan : plans_) plan.outdated |= !change.placed.empty();
  std::optional<KeptPlan> found;
  const auto same = std::find_if(plans_.rbegin(), plans_.rend(),
                                 kept_for<Interrupted>([&](const auto& then) { return then.known == change.now; }));
  if (!change.taken_back.empty() && same != plans_.rend()) {
    found = *same;
    plans_.erase(std::remove_if(std::prev(same.base()), plans_.end(), any), plans_.end());
  } else if (!change.taken_back.empty()) {
    found = newest(plans_, kept_for<Interrupted>([&](const auto& then) {
                     return std::ranges::find_first_of(then.known, change.taken_back) == then.known.end();
                   }));
    if (found) found->outdated = true;
  }
  if (change.now.empty()) std::erase_if(plans_, any);
  return found;
}

/// An order is often sent with the date that its quote gave, so under the quote's own id the date may differ.
std::optional<KeptPlan> PlanHistory::find_quote(const Order& order) const {
  if (auto same = newest(plans_, quotes_like(order))) return same;
  return newest(plans_, kept_for<KeptPlan::Quoted>([&](const auto& quote) {
                  Order redated = *quote.order;
                  redated.due = order.due;
                  return redated.id == order.id && are_alike(redated, order);
                }));
}

void PlanHistory::keep(KeptPlan answer) {
  constexpr std::size_t kMostQuotes = 100;
  constexpr std::size_t kMostQuotedRows = 100'000;
  if (answer.mark.changes != mark_.changes) return;
  const auto* quote = std::get_if<KeptPlan::Quoted>(&answer.reason);
  quote != nullptr ? std::erase_if(plans_, quotes_like(*quote->order))
                   : std::erase_if(plans_, kept_for<KeptPlan::Preview>());
  plans_.push_back(std::move(answer));
  trim<KeptPlan::Quoted>(plans_, kMostQuotes, kMostQuotedRows);
}

void PlanHistory::keep_only_quotes_like(const Order& order) { std::erase_if(plans_, quotes_like(order, false)); }

}  // namespace batsched
