#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/text.h"

namespace batsched {

void handle(EventContext& ctx, const event::ReportSync& report) {
  auto& syncs = ctx.records.edit_erp().syncs;
  const std::pair key(report.kind, report.name);
  if (!syncs.contains(key) && syncs.size() >= limits::kSourcesAndSinks)
    syncs.erase(std::ranges::min_element(syncs, {}, [](const auto& entry) { return entry.second.reported_at; }));
  SyncState& state = syncs.try_emplace(key, SyncState{report.kind, report.name}).first->second;
  state.every = report.every;
  state.reported_at = ctx.when;
  state.error = report.error;
  if (report.error.empty()) state.succeeded_at = ctx.when;
  if (!report.summary.empty()) std::tie(state.summary, state.summary_at) = std::tie(report.summary, ctx.when);
  if (std::exchange(state.held_load, report.held_load) != report.held_load) state.confirmed = false;
  ctx.outcome.noted = true;
}

void handle(EventContext& ctx, const event::ConfirmSync& confirm) {
  const std::pair<std::string, std::string> key("source", confirm.source);
  const auto state = ctx.plant.erp.syncs.find(key);
  if (state == ctx.plant.erp.syncs.end() || state->second.held_load.empty())
    throw InputError("source", fmt::format("no load of '{}' waits to be confirmed", confirm.source));
  if (confirm.held_load != state->second.held_load)
    throw InputError("held_load", "the source has sent another load since; look at that one");
  ctx.outcome.noted = !std::exchange(ctx.records.edit_erp().syncs.at(key).confirmed, true);
}

void handle(EventContext& ctx, const event::SetColumn& set) {
  const auto& columns = ctx.plant.erp.columns;
  if (!columns.contains(set.heading) && columns.size() >= limits::kMatchedColumns)
    throw InputError("heading", fmt::format("the limit of {} matched columns is reached", limits::kMatchedColumns));
  const std::string bare = set.unit.empty() ? set.heading : set.heading.substr(0, set.heading.find_first_of("(["));
  const std::string flag = fmt::format("{}={}{}", set.field, trim(bare), set.unit.empty() ? "" : " (" + set.unit + ')');
  ctx.outcome.noted = std::exchange(ctx.records.edit_erp().columns[set.heading], flag) != flag;
}

void handle(EventContext& ctx, const event::RemoveColumn& remove) {
  ctx.outcome.noted = ctx.records.edit_erp().columns.erase(remove.heading) > 0;
}

}  // namespace batsched
