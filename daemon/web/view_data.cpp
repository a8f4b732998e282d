#include "daemon/web/view_data.h"

#include "daemon/observation/sync_watch.h"
#include "daemon/reports/learned_times.h"
#include "daemon/runtime/wall_clock.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/user_data.h"
#include "scheduler/text/text.h"
#include "storage/reader.h"

namespace batsched {
namespace {

Json moment_json(std::optional<Moment> moment) { return moment ? Json(*moment) : Json(); }

Json note_json(const RevisionNote& note) {
  Json json{{"revision", note.revision},
            {"at", note.at},
            {"cause", note.cause},
            {"role", note.role},
            {"follows", note.follows},
            {"rowCount", note.rows.count},
            {"rows", Json::array()},
            {"endCount", note.end_count},
            {"ends", Json::array()},
            {"tardiness", note.tardiness},
            {"tardinessBefore", note.tardiness_before}};
  for (const MovedRow& row : note.rows.first) {
    json["rows"].push_back({{"order", row.order},
                            {"operation", row.operation},
                            {"oldMachine", row.old_machine},
                            {"machine", row.machine},
                            {"oldStart", row.old_start},
                            {"start", row.start}});
  }
  for (const auto& [before, after] : note.ends) {
    json["ends"].push_back({{"order", after.order},
                            {"oldEnd", moment_json(before.end)},
                            {"end", moment_json(after.end)},
                            {"oldTardiness", before.tardiness()},
                            {"tardiness", after.tardiness()}});
  }
  return json;
}

Json step_json(const Observation& seen, const OrderState& order, const Operation& operation) {
  constexpr std::array kPhases{"planned", "setup", "running", "done"};
  const Progress& progress = order.progress_of(operation);
  const std::string data = user_data_text(order.spec.data, operation.data);
  Json machines = Json::array();
  for (const auto& [id, machine] : *seen.machines) {
    if (!machine.removed && time_on(order.spec, operation, machine.spec)) machines.push_back(id);
  }
  return {{"operation", operation.id},
          {"state", kPhases.at(static_cast<std::size_t>(progress.phase))},
          {"machine", progress.machine},
          {"machines", std::move(machines)},
          {"end", moment_json(progress.end)},
          {"lot", pieces_received(order, operation)},
          {"done", progress.phase == Phase::kDone ? pieces_handed_on(order, operation) : progress.pieces_done},
          {"scrap", progress.scrap},
          {"data", data.empty() ? Json::object() : Json::parse(data)},
          {"pin", progress.pin ? Json{{"machine", progress.pin->machine}, {"start", moment_json(progress.pin->start)}}
                               : Json()}};
}

}  // namespace

std::string loads_data(const Observation& seen) {
  Json json = Json::array();
  for (const DayLoad& load : *seen.loads) json.push_back({load.machine, load.day, load.open, load.setup, load.work});
  return json_text(json);
}

std::string moves_data(const Observation& seen) {
  Json json = Json::array();
  for (const auto& note : *seen.notes) json.push_back(note_json(*note));
  return json_text(json);
}

std::string order_data(const Observation& seen, const std::string& id) {
  Json json;
  Reader(seen.database).visit_order_called(id, [&](const OrderState& order, const Schedule& /*plan*/) {
    const Order& spec = order.spec;
    json = {{"id", spec.id},
            {"status", name_of(order.status())},
            {"product", spec.product},
            {"due", moment_json(spec.due)},
            {"overridden", Json::array()},
            {"steps", Json::array()}};
    for (const auto& [field, own] : order.overrides) json["overridden"].push_back(field);
    for (const Operation& operation : spec.routing.operations)
      json["steps"].push_back(step_json(seen, order, operation));
  });
  return json_text(json);
}

std::string erp_data(const Observation& seen) {
  constexpr std::size_t kListed = 500;
  constexpr std::size_t kLongestValue = 200;
  Reader reader(seen.database);
  const std::vector<OverrideRow> overrides = reader.overrides();
  Json json{{"syncs", Json::array()},
            {"overrides", Json::array()},
            {"overrideCount", overrides.size()},
            {"columns", reader.erp_state().columns}};
  for (const SyncState& sync : *seen.syncs) {
    json["syncs"].push_back({{"kind", sync.kind},
                             {"name", sync.name},
                             {"warning", sync_warning(sync, wall_clock(), seen.zone)},
                             {"succeededAt", moment_json(sync.succeeded_at)},
                             {"summary", sync.summary},
                             {"summaryAt", moment_json(sync.summary_at)},
                             {"heldLoad", sync.held_load},
                             {"confirmed", sync.confirmed}});
  }
  for (const OverrideRow& row : std::span(overrides).first(std::min(kListed, overrides.size()))) {
    json["overrides"].push_back({{"order", row.order},
                                 {"field", row.field},
                                 {"value", excerpt(row.value, kLongestValue)},
                                 {"sourceValue", excerpt(row.source_value, kLongestValue)},
                                 {"since", row.since}});
  }
  return json_text(json);
}

std::string learned_data(const Observation& seen) {
  constexpr std::int64_t kListed = 200;
  return json_text({{"applied", seen.plans_by_estimates},
                    {"limit", kListed},
                    {"times", learned_json(Reader(seen.database).learned_times({.limit = kListed}))}});
}

std::string products_data(const Observation& seen) { return json_text(Reader(seen.database).product_ids()); }

}  // namespace batsched
