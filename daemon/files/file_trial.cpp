#include "daemon/files/file_trial.h"

#include <fmt/format.h>

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/sheets/headings/layout.h"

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
    if (member(answer, "agrees") != true) sums.closed.emplace_back(id, closed);
    // An export lists an order until the office has booked it, and must not be refused for that.
    if (!applied && all_or_nothing) return event.json.clear();
  }
  if ((event.only_for_known || event.is_closed) && member(answer, "is_new") == true && !applied) {
    if (!event.is_closed) sums.unknown.push_back(id);
    return event.json.clear();
  }
  if (!applied) return refuse(answer, event, sums, remarks);
  for (const Json& warning : member(answer, "warnings")) {
    const auto [place, text] = place_and_text(event.place, event.warnings.emplace_back(plain_text(warning)));
    remarks.warn(place, text);
  }
  if (kind.empty()) {
    if (member(answer, "changed") == true) sums.others.push_back(event.label);
    return;
  }
  if (const std::string text = plain_text(member(answer, "overruled")); !text.empty())
    sums.overruled.emplace_back(id, text);
  if (kind == "order" && !event.only_for_known && member(answer, "is_new") != true && !answer.contains("closed"))
    sums.were_open.push_back(id);
  if (member(answer, "overridden") == true) sums.overridden.push_back(id);
  if (member(answer, "shortened") == true) sums.shortened.push_back(id);
  if (member(answer, "closes") == "cancelled") sums.cancelled.push_back(id);
  LoadSummary::Tally& tally = sums.tallies[kind];
  if (member(answer, "is_new") == true) {
    if (!event.is_removed_again) tally.added.push_back(id);
    new_ones.insert(kind + ' ' + id);
  } else if (member(answer, "changed") == true && (kind != "order" || answer.contains("differences"))) {
    tally.changed.emplace_back(id, plain_text(member(answer, "differences")));
  } else {
    tally.unchanged.push_back(id);
    event.restates = member(answer, "changed") != true;
  }
}

std::vector<FileEvent*> those_that(std::vector<FileEvent>& events, bool are_progress) {
  std::vector<FileEvent*> found;
  for (FileEvent& event : events) {
    if (event.only_for_new.empty() != are_progress) found.push_back(&event);
  }
  return found;
}

}  // namespace

FileTrial::FileTrial(AskTrial ask) : ask_(std::move(ask)) { machines_ = list(trial::kListMachines); }

std::set<std::string> FileTrial::list(const char* which) {
  std::set<std::string> ids;
  for (bool more = true; more;) {
    const Json page = ask_({Json{{"list", which}, {"from", ids.size()}}}).at(0);
    const std::size_t before = ids.size();
    for (const Json& id : member(page, "ids")) ids.insert(plain_text(id));
    timezone_ = plain_text(member(page, "timezone"));
    takes_text_ = member(page, "takes_text") == true;
    more = member(page, "more") == true && ids.size() > before;
  }
  return ids;
}

/// Some at a time, since a parsed event takes many times the memory of its text.
void FileTrial::attempt(const std::vector<FileEvent*>& events,
                        const std::function<void(FileEvent&, const Json&)>& on_answer) {
  constexpr std::size_t kAtOnce = 500;
  constexpr std::size_t kBytesAtOnce = 500'000;
  constexpr std::size_t kPartsOfText = 20;
  // A text is longer, but only the trial's own thread has to parse it, and not the daemon's loop.
  const bool as_text = takes_text_ && events.size() > kAtOnce;
  const std::size_t parts = as_text ? kPartsOfText : 1;
  for (auto next = events.begin(); next != events.end();) {
    std::vector<Json> questions;
    auto asked = next;
    for (std::size_t bytes = 0;
         next != events.end() && questions.size() < parts * kAtOnce && bytes < parts * kBytesAtOnce; ++next) {
      bytes += (*next)->json.size();
      questions.emplace_back()["event"] = as_text ? Json((*next)->json) : Json::parse((*next)->json);
    }
    for (const Json& answer : ask_(std::move(questions))) on_answer(**asked++, answer);
  }
}

void FileTrial::add_known_names(FileOptions& options) {
  options.known_machines = machines_;
  options.known_resources = list(trial::kListResources);
  for (const std::string& text : list(trial::kListCapabilities)) {
    if (const Json entry = Json::parse(text, nullptr, false); entry.is_array() && entry.size() == 3)
      options.known_capabilities[plain_text(entry[0])][plain_text(entry[1])] = speed_from(entry[2]);
  }
  // The settings' come later, and so win.
  for (const std::string& flag : list(trial::kListColumns)) {
    try {
      ToldColumn::parse(flag);
      options.sheets.usual_columns.insert(options.sheets.usual_columns.begin(), flag);
    } catch (const BadValue&) {
      // A field that is not known must not keep every file out.
    }
  }
}

bool may_cancel_missing(const FileEvents& file) { return file.is_problem && !file.rest.order_places.empty(); }

LoadSummary FileTrial::run(FileEvents& file, bool cancel_missing, const std::set<std::string>* own) {
  std::vector<FileEvent>& events = file.events;
  std::set<std::string> new_ones;
  Remarks remarks;
  const bool all_or_nothing = file.rest.from_sheets || cancel_missing;
  LoadSummary sums{.lists_orders = file.rest.lists_orders, .cancels_missing = cancel_missing};
  attempt(those_that(events, /*are_progress=*/false), [&](FileEvent& event, const Json& answer) {
    take_answer(answer, event, all_or_nothing, sums, new_ones, remarks);
  });
  if (!file.rest.lists_orders && !sums.unknown.empty() && sums.unknown.size() == file.rest.order_changes.size()) {
    remarks.fault("", fmt::format("it has no machines, times or products, so it can only change orders that are known, "
                                  "and none of these is: {}; if it has such columns, say which with --column "
                                  "machine=HEADING, --column duration=HEADING or --column product=HEADING",
                                  some_of(sums.unknown, 5)));
  }
  std::erase_if(events, [&](const FileEvent& event) {
    return event.json.empty() || (!event.only_for_new.empty() && !new_ones.contains(event.only_for_new));
  });
  attempt(those_that(events, /*are_progress=*/true), [&](FileEvent& event, const Json& answer) {
    if (member(answer, "status") != "applied") refuse(answer, event, sums, remarks);
  });
  sums.warnings = remarks.warnings();
  if (file.rest.lists_orders) std::ranges::copy(list(trial::kListMissing), std::back_inserter(sums.missing));
  if (own != nullptr) std::erase_if(sums.missing, [&](const std::string& id) { return !own->contains(id); });
  if (cancel_missing) {
    std::vector<FileEvent> cancels;
    cancels.reserve(sums.missing.size());
    for (const std::string& id : sums.missing)
      cancels.emplace_back(Json{{"type", kEventName<event::CancelOrder>}, {"order", id}}, "");
    attempt(those_that(cancels, /*are_progress=*/false), [&](FileEvent& cancel, const Json& answer) {
      const std::string& id = sums.missing[&cancel - cancels.data()];
      if (member(answer, "begun") == true) sums.begun.push_back(id);
      for (const Json& warning : member(answer, "warnings"))
        sums.warnings.push_back(fmt::format("order {}: {}", id, plain_text(warning)));
    });
    std::ranges::move(cancels, std::back_inserter(events));
  }
  end();
  if (all_or_nothing) remarks.throw_faults();
  return sums;
}

}  // namespace batsched
