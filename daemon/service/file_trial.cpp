#include "daemon/service/file_trial.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/sheets/remarks.h"

namespace batsched {
namespace {

void refuse(const Json& answer, const FileEvent& event, LoadSummary& sums, Remarks& remarks) {
  const auto [place, reason] = place_and_text(event.place, plain_text(member(answer, "reason")));
  sums.refusals.emplace_back(InputError(place, reason).what());
  remarks.fault(place, reason);
}

void take_answer(const Json& answer, FileEvent& event, bool all_or_nothing, LoadSummary& sums,
                 std::set<std::string>& new_ones, Remarks& remarks) {
  const std::string id = plain_text(member(answer, "subject"));
  const std::string kind = plain_text(member(answer, "kind"));
  const bool applied = member(answer, "status") == "applied";
  if (const std::string closed = plain_text(member(answer, "closed")); !closed.empty()) {
    sums.closed.emplace_back(id, closed);
    // An export lists an order until the office has booked it, and must not be refused for that.
    if (!applied && all_or_nothing) return event.json.clear();
  }
  if (!applied) return refuse(answer, event, sums, remarks);
  for (const Json& warning : member(answer, "warnings")) {
    const auto [place, text] = place_and_text(event.place, plain_text(warning));
    remarks.warn(place, text);
  }
  if (kind.empty()) {
    if (member(answer, "changed") == true) sums.others.push_back(label_of(Json::parse(event.json)));
    return;
  }
  LoadSummary::Tally& tally = sums.tallies[kind];
  if (member(answer, "is_new") == true) {
    if (!event.is_removed_again) tally.added.push_back(id);
    new_ones.insert(kind + ' ' + id);
  } else if (member(answer, "changed") == true) {
    tally.changed.emplace_back(id, plain_text(member(answer, "differences")));
  } else {
    tally.unchanged.push_back(id);
    event.restates = true;
  }
}

void add_cancels(Trier& trier, std::vector<FileEvent>& events, LoadSummary& sums) {
  sums.cancels_missing = true;
  for (const std::string& id : sums.missing) {
    const Json cancel{{"type", "order.cancel"}, {"order", id}};
    events.push_back({json_text(cancel)});
    trier.attempt(cancel, [&sums, id](const Json& answer) {
      if (member(answer, "begun") == true) sums.begun.push_back(id);
      for (const Json& warning : member(answer, "warnings"))
        sums.warnings.push_back(fmt::format("order {}: {}", id, plain_text(warning)));
    });
  }
  trier.flush();
}

}  // namespace

void add_known_names(Trier& trier, FileOptions& options) {
  options.known_machines = trier.list(trial::kListMachines);
  options.known_resources = trier.list(trial::kListResources);
  for (const std::string& text : trier.list(trial::kListCapabilities)) {
    if (const Json entry = Json::parse(text, nullptr, false); entry.is_array() && entry.size() == 3)
      options.known_capabilities[plain_text(entry[0])][plain_text(entry[1])] = speed_from(entry[2]);
  }
}

bool may_cancel_missing(const FileEvents& file) { return file.is_problem && !file.rest.order_places.empty(); }

LoadSummary try_out(Trier& trier, FileEvents& file, bool cancel_missing) {
  std::vector<FileEvent>& events = file.events;
  std::set<std::string> new_ones;
  Remarks remarks;
  const bool all_or_nothing = file.rest.from_sheets || cancel_missing;
  LoadSummary sums{.lists_orders = file.rest.lists_orders};
  for (FileEvent& event : events) {
    if (event.only_for_new.empty())
      trier.attempt(Json::parse(event.json),
                    [&](const Json& answer) { take_answer(answer, event, all_or_nothing, sums, new_ones, remarks); });
  }
  trier.flush();
  std::erase_if(events, [&](const FileEvent& event) {
    return event.json.empty() || (!event.only_for_new.empty() && !new_ones.contains(event.only_for_new));
  });
  for (FileEvent& event : events) {
    if (event.only_for_new.empty()) continue;
    trier.attempt(Json::parse(event.json), [&](const Json& answer) {
      if (member(answer, "status") != "applied") refuse(answer, event, sums, remarks);
    });
  }
  trier.flush();
  sums.warnings = remarks.warnings();
  if (file.rest.lists_orders) {
    const std::set<std::string> missing = trier.list(trial::kListMissing);
    sums.missing.assign(missing.begin(), missing.end());
  }
  if (cancel_missing) add_cancels(trier, events, sums);
  trier.end();
  if (all_or_nothing) remarks.throw_faults();
  return sums;
}

}  // namespace batsched
