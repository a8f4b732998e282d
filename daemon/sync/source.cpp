#include "daemon/sync/source.h"

#include <fmt/format.h>

#include "daemon/files/file_trial.h"
#include "daemon/sync/source_export.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/util/fingerprint.h"
#include "storage/reader.h"

namespace batsched {
namespace {

using Names = std::set<std::string>;

constexpr Time kPatienceWithDaemon = 30 * kSecond;

Names names_in(const Json& state, const char* key) { return state.value(key, Names()); }

FileOptions options_for(const SourceSettings& source, const Configuration& configuration, FileTrial& trial) {
  FileOptions options = configuration.file_options();
  options.for_daemon = true;
  options.overrides = OverrideRule::kKeep;
  options.format = source.format;
  options.zone = zone_named(source.timezone.empty() ? trial.timezone() : source.timezone);
  options.sheets.columns = source.columns;
  options.sheets.sheets = source.sheets;
  options.sheets.encoding = source.encoding;
  trial.add_known_names(options);
  return options;
}

/// The orders that it has listed, and that no other source still lists.
Names own_orders(const SourceSettings& source, const SyncRun& run, const Json& state) {
  Names own = names_in(state, "orders");
  for (const SourceSettings& other : run.configuration.settings.sources) {
    if (other.name == source.name) continue;
    for (const std::string& id : names_in(StateFile::peek(run.state_folder, other), "orders")) own.erase(id);
  }
  return own;
}

/// A sheet with no steps makes overrides, as a planner does. Each of its cells counts once, or the sheet would take a
/// planner's later word back at every turn. Gives the fingerprints of its cells, by order.
std::map<std::string, Names> drop_repeated_cells(FileEvents& file, const Names& applied) {
  std::map<std::string, Names> cells;
  for (FileEvent& event : file.events) {
    if (!event.only_for_known) continue;
    Json json = Json::parse(event.json);
    const std::string order = json["id"];
    for_each_field(fields_of(Order()), [&](const auto& field) {
      if (!json.contains(field.name) || field.name == std::string_view("id")) return;
      const std::string cell =
          fmt::format("{:x}", fingerprint(json_text(json[field.name]), operation_key(order, field.name)));
      cells[order].insert(cell);
      if (applied.contains(cell)) json.erase(field.name);
    });
    event.json = json_text(json);
  }
  return cells;
}

struct Doubt {
  std::string text;
  std::string about;  ///< A confirmation holds for as long as this stays the same.
};

Doubt doubt_about_losses(const LoadSummary& summary) {
  constexpr std::size_t kFewOrders = 5;
  std::vector<std::string> cancelled = summary.cancels_missing ? summary.missing : std::vector<std::string>();
  cancelled.insert(cancelled.end(), summary.cancelled.begin(), summary.cancelled.end());
  const std::size_t open = summary.were_open.size() + summary.missing.size();
  for (auto [verb, ids] : {std::pair{"cancel", cancelled}, {"drop the last step of", summary.shortened}}) {
    std::ranges::sort(ids);
    if (ids.size() > kFewOrders && 3 * ids.size() > open) {
      return {fmt::format("it would {} {} of its {} open orders ({})", verb, ids.size(), open, some_of(ids, 8)),
              json_text(ids)};
    }
  }
  return {};
}

bool is_confirmed(const SourceSettings& source, const SyncRun& run, const std::string& load) {
  if (run.confirmed == source.name) return true;
  try {
    const SyncState state = Reader(run.configuration.database_to_read()).erp_state().syncs[{source.kind, source.name}];
    return state.confirmed && state.held_load == load;
  } catch (const StorageError&) {
    return false;  // A source needs no database but for this.
  }
}

/// Gives whether there was anything to send.
bool send_changes(const FileEvents& file, Exchange& exchange) {
  const auto refusals = std::make_shared<std::vector<std::string>>();
  bool has_sent = false;
  for (const FileEvent& event : file.events) {
    if (event.restates) continue;
    has_sent = true;
    exchange.add(Json::parse(event.json), [refusals, label = event.label](const Json& result) {
      if (member(result, "status") == "rejected")
        refusals->push_back(label + ": " + plain_text(member(result, "reason")));
    });
  }
  exchange.flush();
  if (!refusals->empty())
    throw std::runtime_error("the shop has changed meanwhile, and refused " + some_of(*refusals, 3));
  return has_sent;
}

std::string text_for_people(const LoadSummary& summary, const FileEvents& file, bool is_dry_run) {
  std::string text = summary_text(summary, is_dry_run, "cancel_missing");
  for (const auto* warnings : {&file.rest.warnings, &summary.warnings}) {
    for (const std::string& warning : *warnings) text += "Warning: " + warning + '\n';
  }
  for (const std::string& note : is_dry_run ? file.rest.notes : std::vector<std::string>()) text += note + '\n';
  return text;
}

}  // namespace

TurnResult load_source(const SourceSettings& source, const SyncRun& run, StateFile& state,
                       std::optional<Exchange>& connection) {
  const SourceExport sent(source);
  Exchange& exchange = connection.emplace(run.configuration.settings.mqtt, kPatienceWithDaemon, kSyncSubtopic);
  FileTrial trial(std::bind_front(&Exchange::ask_trial, &exchange));
  FileEvents file;
  try {
    file = sent.events(options_for(source, run.configuration, trial));
  } catch (const InputError&) {
    trial.end();
    throw;
  }
  std::map<std::string, Names> cells = drop_repeated_cells(file, names_in(state.values, "cells"));
  const Names own = own_orders(source, run, state.values);
  const LoadSummary summary = trial.run(file, source.cancel_missing && may_cancel_missing(file), &own);
  if (!summary.refusals.empty()) throw std::runtime_error(some_of(summary.refusals, 3));
  TurnResult result{.summary = text_for_people(summary, file, run.is_dry_run)};

  Doubt doubt = doubt_about_losses(summary);
  if (const std::string cut = sent.doubt(member(state.values, "shape")); !cut.empty())
    doubt = {cut + (doubt.text.empty() ? "" : ", and ") + doubt.text, json_text(sent.shape()) + doubt.about};
  const std::string load = fmt::format("load-{:x}", fingerprint(doubt.about));
  if (!doubt.text.empty() && !is_confirmed(source, run, load)) {
    return {fmt::format("{}, so nothing is changed; if that is right, confirm it on the board or with `batsched sync "
                        "--confirm {}`",
                        doubt.text, source.name),
            run.is_dry_run ? result.summary : "", false, load};
  }
  if (run.is_dry_run) return result;

  Names listed(summary.were_open.begin(), summary.were_open.end());
  if (const auto tally = summary.tallies.find("order"); tally != summary.tallies.end())
    listed.insert(tally->second.added.begin(), tally->second.added.end());
  if (!summary.cancels_missing) listed.insert(summary.missing.begin(), summary.missing.end());
  // Before they are sent, so that a kill cannot leave orders of its own that it would never cancel.
  Names so_far = names_in(state.values, "orders");
  so_far.insert(listed.begin(), listed.end());
  state.values["orders"] = so_far;
  state.save();
  const std::string gist = fmt::format("{:x}", fingerprint(result.summary));
  const bool has_sent = send_changes(file, exchange);
  // The turn after a change says only that all is unchanged, which must not push the change off the board.
  const std::string said = state.values.value("said", "nothing yet");
  result.is_news = has_sent || (!said.empty() && said != gist);

  for (const std::string& unknown : summary.unknown) cells.erase(unknown);
  Names applied;
  for (auto& [order, own_cells] : cells) applied.merge(own_cells);
  state.values.update(
      {{"orders", listed}, {"cells", applied}, {"shape", sent.shape()}, {"said", has_sent ? "" : gist}});
  state.save();
  return result;
}

}  // namespace batsched
