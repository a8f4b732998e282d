#include "daemon/reports/order_reports.h"

#include "daemon/formats/order_json.h"
#include "scheduler/model/pieces.h"

namespace batsched {
namespace {

Json step_state_json(const OrderState& order, const Operation& operation, const Schedule& plan) {
  const Progress& progress = order.progress_of(operation);
  const auto row = std::ranges::find(plan.rows, operation.id, &Row::operation);
  const auto gap = std::ranges::find(plan.unscheduled, operation.id, &Unscheduled::operation);
  const bool is_finished = progress.phase == Phase::kDone;
  const bool is_reported = progress.is_reported_done();
  Json json{{"operation", operation.id},
            {"state", is_finished                     ? "finished"
                      : gap != plan.unscheduled.end() ? "unscheduled"
                                                      : "cancelled"},
            {"machine", text_or_null(progress.machine)},
            {"start_s", json_seconds(progress.start)},
            {"end_s", is_reported ? json_seconds(progress.end) : Json()},
            {"quantity", json_number(pieces_received(order, operation))},
            {"done", json_number(is_reported ? progress.booked.done : progress.pieces_done)},
            {"scrap", json_number(progress.scrap)}};
  if (row != plan.rows.end()) {
    json.update({{"state", name_of(row->state)},
                 {"machine", row->machine},
                 {"start_s", json_seconds(row->start)},
                 {"end_s", json_seconds(row->end)}});
  }
  if (gap != plan.unscheduled.end()) json["reason"] = gap->reason;
  if (!operation.data.empty()) json["data"] = data_json(operation.data);
  return json;
}

}  // namespace

std::vector<OverrideRow> override_rows(const Plant& plant, const std::set<std::string>& orders) {
  std::vector<OverrideRow> rows;
  for (const std::string& id : orders) {
    const auto found = plant.orders.find(id);
    if (found == plant.orders.end() || found->second.overrides.empty() || found->second.closed()) continue;
    for (const auto& [field, own] : found->second.overrides) {
      rows.push_back({id, field, plain_text(order_field_json(found->second.spec, field)),
                      plain_text(order_field_json(own.source, field)), own.since});
    }
  }
  return rows;
}

Json order_state_json(const OrderState& order, const Schedule& plan) {
  const Order& spec = order.spec;
  PlannedOrder planned{.due = spec.due};
  if (order.status() == OrderStatus::kFinished) planned.end = order.last_end();
  if (!plan.orders.empty()) planned = plan.orders[0];
  Json json{{"order", spec.id},
            {"state", name_of(order.status())},
            {"product", text_or_null(spec.product)},
            {"quantity", order.pruned() ? Json() : json_number(spec.quantity)},
            {"weight", order.pruned() ? Json() : json_number(spec.weight)},
            {"rush", spec.rush},
            {"release_s", json_seconds(spec.release)},
            {"due_s", json_seconds(spec.due)},
            {"start_s", nullptr},
            {"end_s", json_seconds(planned.end)},
            {"tardiness_s", planned.end || planned.least_end ? json_seconds(planned.tardiness()) : Json()},
            {"late_because", text_or_null(planned.late_because)},
            {"short", json_number(order.yield.lost)},
            {"operations", Json::array()}};
  for (const Operation& operation : spec.routing.operations) {
    const Json& start = json["operations"].emplace_back(step_state_json(order, operation, plan))["start_s"];
    if (!start.is_null() && (json["start_s"].is_null() || start < json["start_s"])) json["start_s"] = start;
  }
  if (!spec.after_orders.empty()) json["after_orders"] = spec.after_orders;
  if (!spec.data.empty()) json["data"] = data_json(spec.data);
  for (const auto& [field, own] : order.closed() ? Overrides() : order.overrides) {
    json["overrides"].push_back({{"field", field},
                                 {"value", order_field_json(spec, field)},
                                 {"source_value", order_field_json(own.source, field)},
                                 {"since_s", json_seconds(own.since)}});
  }
  return json;
}

}  // namespace batsched
