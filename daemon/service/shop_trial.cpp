#include "daemon/service/shop_trial.h"

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/reports/differences.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

bool is_closed_in_source(const OrderState& order) {
  if (order.pruned()) return false;
  const Operation& last = order.spec.routing.operations[order.precedence.sorted.back()];
  const auto says_so = [&](const std::string& id) {
    const Booking said = booking_in(order.bookings, id);
    return said.is_closed() || said.remaining == 0 || said.done >= order.spec.quantity;
  };
  return says_so("") || says_so(last.id);
}

/// As in an export that is cut short, which may even finish the order. One that leaves out what is done drops the first
/// steps.
bool has_lost_its_last_step(const OrderState& before, const OrderState& after) {
  if (booking_in(after.bookings, "").is_closed()) return false;
  const auto& steps = after.spec.routing.operations;
  return steps.size() < before.spec.routing.operations.size() &&
         !find_operation(after.spec.routing, before.spec.routing.operations.back().id);
}

}  // namespace

ShopTrial::ShopTrial(const Configuration& configuration, std::launch copying)
    : reader_(configuration.settings.database.path),
      time_(configuration.time_context()),
      machines_(reader_.machines()),
      resources_(reader_.resources()),
      columns_(reader_.erp_state().columns) {
  const auto is_gone = [](const auto& entry) { return entry.second.removed; };
  std::erase_if(machines_, is_gone);
  std::erase_if(resources_, is_gone);
  const ShopRules rules{.skipped_count_as_done = configuration.shop_rules().skipped_count_as_done, .learns = false};
  copying_ = std::async(copying, [this, rules] {
    shop_ = Shop(reader_.plant(), reader_.archive());
    shop_.configure(time_.zone, rules);
    plan_ = reader_.schedule();
    products_ = shop_.plant().products;
  });
}

Json ShopTrial::answer(const Json& question) {
  if (member(question, "end") == true) return Json::object();
  const Json& from = member(question, "from");
  return from.is_number_unsigned() ? page(member(question, "list"), from.get<std::size_t>())
                                   : apply(member(question, "event"));
}

Json ShopTrial::page(const Json& which, std::size_t from) {
  constexpr std::size_t kBytesInPage = 600;  // With the rest of the answer, less than any broker refuses.
  if (from == 0) {
    const std::set<std::string> all = list(which);
    listed_.assign(all.begin(), all.end());
  }
  Json ids = Json::array();
  for (std::size_t bytes = 0; from < listed_.size(); ++from) {
    bytes += json_string(listed_[from]).size() + 1;
    if (bytes > kBytesInPage && !ids.empty()) break;
    ids.push_back(listed_[from]);
  }
  return {{"ids", std::move(ids)},
          {"more", from < listed_.size()},
          {"timezone", zone_name(time_.zone)},
          {"takes_text", true}};
}

std::set<std::string> ShopTrial::list(const Json& which) const {
  std::set<std::string> ids;
  if (which == trial::kListMachines) {
    for (const auto& [id, machine] : machines_) ids.insert(id);
  } else if (which == trial::kListResources) {
    for (const auto& [id, resource] : resources_) ids.insert(id);
  } else if (which == trial::kListCapabilities) {
    for (const auto& [id, machine] : machines_) {
      for (const auto& [name, speed] : machine.spec.capabilities) ids.insert(json_text({name, id, speed}));
    }
  } else if (which == trial::kListColumns) {
    for (const auto& [heading, flag] : columns_) ids.insert(flag);
  } else {
    copying_.get();
    for (const auto& [id, order] : shop_.plant().orders) {
      if (!order.closed() && !named_.contains(id)) ids.insert(id);
    }
  }
  return ids;
}

Json ShopTrial::apply(const Json& json) {
  copying_.get();
  Reading reading{time_};
  Event event;
  Outcome outcome;
  try {
    event = json.is_string() ? read_event(parse_json(json.get_ref<const std::string&>()), reading)
                             : read_event(json, reading);
    event.received = wall_clock();
    event.seq = ++plan_.last_seq;
    outcome = shop_.apply(event, plan_);
  } catch (const InputError& error) {
    outcome = {Status::kRejected, error.what()};
  }
  reading.warnings.insert(reading.warnings.end(), outcome.warnings.begin(), outcome.warnings.end());
  Json answer{{"status", name_of(outcome.status)},
              {"changed", outcome.is_news()},
              {"warnings", reading.warnings},
              {"subject", outcome.subject}};
  if (outcome.status != Status::kApplied)
    answer["reason"] = outcome.status == Status::kWaiting ? shop_.explain_wait(outcome) : outcome.reason;
  const auto compare = [&](const char* kind, const auto& before, const auto& after) {
    const auto old = before.find(outcome.subject);
    answer.update({{"kind", kind}, {"is_new", old == before.end()}});
    if (old != before.end() && outcome.is_news())
      answer["differences"] = differences_text(old->second.spec, after.at(outcome.subject).spec);
  };
  const Plant& plant = shop_.plant();
  if (event.is<event::Set<Machine>, event::UpdateMachine>()) compare("machine", machines_, plant.machines);
  if (event.is<event::Set<Resource>, event::UpdateResource>()) compare("resource", resources_, plant.resources);
  if (event.is<event::SetProduct>()) compare("product", products_, plant.products);
  if (event.is<event::CancelOrder>() && outcome.changed)
    answer["begun"] = shop_.plant().orders.at(outcome.subject).has_begun();
  const auto* set = std::get_if<event::SetOrder>(&event.body);
  if (set != nullptr || event.is<event::UpdateOrder>())
    describe_order(outcome, set != nullptr && !set->as_override, answer);
  return answer;
}

void ShopTrial::describe_order(const Outcome& outcome, bool is_by_source, Json& answer) {
  named_.insert(outcome.subject);
  const auto found = shop_.plant().orders.find(outcome.subject);
  answer["kind"] = "order";
  answer["is_new"] = found == shop_.plant().orders.end();
  if (found == shop_.plant().orders.end()) return;
  const OrderState& order = found->second;
  if (!order.closed() && !order.overrides.empty()) answer["overridden"] = true;
  if (!outcome.changed) {
    if (order.closed()) answer.update({{"closed", name_of(order.status())}, {"agrees", is_closed_in_source(order)}});
    return;
  }
  const std::optional<OrderState> stored = reader_.order(outcome.subject);
  answer["is_new"] = !stored;
  if (!stored) return;
  answer["differences"] = differences_text(*stored, order, time_.zone);
  if (order.closed() && !stored->closed()) answer["closes"] = name_of(order.status());
  if (!is_by_source) return;
  if (has_lost_its_last_step(*stored, order)) answer["shortened"] = true;
  if (std::string text = overruled_text(*stored, order, time_.zone); !text.empty() && !order.closed())
    answer["overruled"] = std::move(text);
}

}  // namespace batsched
