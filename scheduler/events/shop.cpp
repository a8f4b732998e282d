#include "scheduler/events/shop.h"

#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

std::string reason_for_the_feed(const Event& event) {
  if (const auto* down = std::get_if<event::Down<Machine>>(&event.body)) return down->reason;
  if (event.is<event::SetOrder, event::UpdateOrder>()) return "its source says so";
  return event.is<event::FinishOrder>() ? std::string(event.traits().name) : "";
}

}  // namespace

Outcome Shop::apply(const Event& event, const Schedule& plan) {
  EventContext ctx(records_, rules_, event, plan);
  std::optional<UndoRecord>& undo = records_.undo;
  if (!event.undo_id.empty()) undo = {event.seq, event.traits().role == EventRole::kFloor};
  if (rules_.keeps_feed) records_.watch.emplace();
  const std::size_t runs = records_.changes_.runs.size();
  try {
    std::visit([&](const auto& body) { handle(ctx, body); }, event.body);
    // What is booked to a run that has ended is not the present one's to make.
    if (records_.changes_.runs.size() != runs) ctx.changed();
    if (undo) {
      complete(*undo, plant());
      records_.keep(undo_key(event.undo_id, event.topic), std::move(*undo));
    }
    if (records_.watch) {
      records_.watch->tell(plant(), {ctx.when, reason_for_the_feed(event), event.is<event::Undo, event::UndoReport>()},
                           records_.changes_.feed);
    }
    if (learn(ctx.redefined, runs)) ctx.changed();
  } catch (const InputError& error) {
    ctx.outcome.status = Status::kRejected;
    ctx.outcome.reason = error.what();
  } catch (const NotYetKnown& missing) {
    ctx.outcome.status = Status::kWaiting;
    ctx.outcome.reason = fmt::format("{0}: {0} '{1}' is not known", missing.kind, missing.id);
    ctx.outcome.awaits = fmt::format("{} {}", missing.kind, missing.id);
  }
  undo.reset();
  records_.watch.reset();
  return std::move(ctx.outcome);
}

Shop Shop::copy_for(const Order* order) const {
  Shop copy(*this);
  if (order != nullptr) {
    copy.apply({event::Quote{*order}});
    // The quote is for new work, whatever has had that id.
    std::erase_if(copy.records_.plant_.orders,
                  [&](const auto& entry) { return are_namesakes(entry.first, order->id) && entry.second.closed(); });
  }
  copy.use_archive({});
  return copy;
}

Changes Shop::take_changes() {
  records_.changes_.estimates = learned_.estimates.take_changes();
  records_.changes_.forecasts = learned_.history.take_changes();
  return std::exchange(records_.changes_, {});
}

std::string Shop::explain_wait(const Outcome& outcome) const {
  const std::string kind = outcome.awaits.substr(0, outcome.awaits.find(' '));
  const auto nearest_in = [&](const auto& known) {
    std::vector<std::string_view> ids;
    for (const auto& [id, state] : known) {
      if (!was_removed(state)) ids.push_back(id);
    }
    if (ids.empty()) return outcome.reason;
    return fmt::format("{}; the nearest is '{}'", outcome.reason, nearest(outcome.awaits.substr(kind.size() + 1), ids));
  };
  return kind == "machine"    ? nearest_in(plant().machines)
         : kind == "resource" ? nearest_in(plant().resources)
         : kind == "product"  ? nearest_in(plant().products)
                              : nearest_in(plant().orders);
}

void Shop::configure(const date::time_zone* zone, ShopRules rules) {
  records_.plant_.zone = zone;
  rules_ = std::move(rules);
  renew_all_factors();
}

void Shop::forget_closed_orders() {
  records_.followers_.clear();
  for (const auto& [id, order] : records_.plant_.orders) {
    if (order.spec.after_orders.empty() || order.closed()) continue;
    for (const std::string& awaited : order.spec.after_orders) records_.followers_[awaited].insert(id);
  }
  std::erase_if(records_.plant_.orders, [&](const auto& entry) {
    return entry.second.closed() && !entry.second.has_running_work() && !records_.followers_.contains(entry.first);
  });
}

}  // namespace batsched
