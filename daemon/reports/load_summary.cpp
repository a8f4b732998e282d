#include "daemon/reports/load_summary.h"

#include <fmt/format.h>

#include "daemon/reports/table.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

const LoadSummary::Tally& tally_of(const LoadSummary& summary, const std::string& kind) {
  static const LoadSummary::Tally none;
  const auto found = summary.tallies.find(kind);
  return found != summary.tallies.end() ? found->second : none;
}

std::vector<std::string> ids_of(const LoadSummary::Explained& entries) {
  std::vector<std::string> ids;
  ids.reserve(entries.size());
  for (const auto& [id, text] : entries) ids.push_back(id);
  return ids;
}

Json tally_json(const LoadSummary::Tally& tally) {
  return {{"new", tally.added}, {"changed", ids_of(tally.changed)}, {"unchanged", tally.unchanged}};
}

}  // namespace

std::string summary_text(const LoadSummary& summary, bool dry_run, std::string_view cancel_option) {
  constexpr std::size_t kNamed = 50;
  std::string text;
  const auto line = [&](std::string_view label, const std::string& rest) {
    text += fmt::format("  {:<9} {}\n", label, printable(rest));
  };
  const auto list = [&](std::string_view label, const std::vector<std::string>& ids, std::string_view remark = "") {
    if (!ids.empty()) line(label, some_of(ids, kNamed).append(remark));
  };
  for (const auto& [id, change] : summary.overruled) line("overruled", fmt::format("{}: {}", id, change));
  list("begun", summary.begun, " (cancelled although work has begun)");
  if (!summary.cancels_missing)
    list("missing", summary.missing, fmt::format(" (left open; {} cancels what the file lacks)", cancel_option));
  for (const char* state : {"finished", "cancelled"}) {
    std::vector<std::string> ids;
    for (const auto& [id, own] : summary.closed) {
      if (own == state) ids.push_back(id);
    }
    list(state, ids, " (in the file, but not planned; order.reopen brings one back)");
  }
  list("shortened", summary.shortened, " (the last step is dropped; is the file whole?)");
  list("unknown", summary.unknown, " (no such orders, so their rows are passed over)");
  if (!text.empty()) text.insert(0, "To decide:\n");

  for (const auto& [kind, title] : {std::pair{"resource", "People and tools"},
                                    {"machine", "Machines"},
                                    {"product", "Products"},
                                    {"order", "Orders"}}) {
    const LoadSummary::Tally& tally = tally_of(summary, kind);
    const bool of_orders = kind == std::string_view("order");
    if (tally.added.empty() && tally.changed.empty() &&
        !(of_orders && (summary.lists_orders || !tally.unchanged.empty())))
      continue;
    text += fmt::format("{}: {} new, {} changed, {} unchanged{}.\n", title, tally.added.size(), tally.changed.size(),
                        tally.unchanged.size(),
                        of_orders && summary.lists_orders ? fmt::format(", {} missing", summary.missing.size()) : "");
    list("new", tally.added);
    for (const auto& [id, differences] : tally.changed) line("changed", fmt::format("{}: {}", id, differences));
  }
  list("cancelled", summary.cancelled, " (by their status in the file)");
  if (summary.cancels_missing) list("missing", summary.missing, dry_run ? " (would be cancelled)" : " (cancelled)");
  list("override", summary.overridden, " (the planner's values stand)");
  if (!summary.others.empty()) text += printable("Other changes: " + some_of(summary.others, kNamed)) + ".\n";
  if (text.empty() && summary.refusals.empty()) text = "The shop has all of this already.\n";
  return text + (dry_run ? "This was a dry run; the shop stays as it is.\n" : "");
}

Json summary_json(const LoadSummary& summary, bool dry_run) {
  Json json = tally_json(tally_of(summary, "order"));
  json.update({{"type", "summary"},
               {"event_id", nullptr},
               {"seq", 0},
               {"status", summary.refusals.empty() ? "applied" : "rejected"},
               {"reason", summary.refusals.empty() ? Json() : Json(some_of(summary.refusals))},
               {"warnings", summary.warnings},
               {"dry_run", dry_run},
               {"missing", summary.missing},
               {"closed", ids_of(summary.closed)}});
  for (const auto& [key, ids] : {std::pair{"overruled", ids_of(summary.overruled)},
                                 {"overridden", summary.overridden},
                                 {"shortened", summary.shortened},
                                 {"unknown", summary.unknown}}) {
    if (!ids.empty()) json[key] = ids;
  }
  for (const std::string kind : {"machine", "resource", "product"})
    json[kind + 's'] = tally_json(tally_of(summary, kind));
  return json;
}

Json summary_in_full(const LoadSummary& summary) {
  Json json{{"listsOrders", summary.lists_orders},
            {"missing", summary.missing},
            {"begun", summary.begun},
            {"closed", Json::array()},
            {"overruled", Json::array()},
            {"overridden", summary.overridden},
            {"shortened", summary.shortened},
            {"cancelled", summary.cancelled},
            {"unknown", summary.unknown},
            {"others", summary.others},
            {"warnings", summary.warnings},
            {"refusals", summary.refusals}};
  for (const auto& [id, state] : summary.closed) json["closed"].push_back(Json::array({id, state}));
  for (const auto& [id, change] : summary.overruled) json["overruled"].push_back(Json::array({id, change}));
  for (const std::string kind : {"order", "product", "machine", "resource"}) {
    const LoadSummary::Tally& tally = tally_of(summary, kind);
    json[kind] = {{"new", tally.added}, {"changed", Json::array()}, {"unchanged", tally.unchanged.size()}};
    for (const auto& [id, text] : tally.changed) json[kind]["changed"].push_back(Json::array({id, text}));
  }
  return json;
}

}  // namespace batsched
