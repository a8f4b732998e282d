#include <fmt/format.h>

#include "daemon/commands/load.h"
#include "daemon/formats/trial.h"
#include "daemon/reports/table.h"

namespace batsched {
namespace {

std::string result_line(const Json& result, const std::string& label) {
  const auto field = [](const Json& object, const char* key) { return plain_text(member(object, key)); };
  std::string line = fmt::format("{:<9}  {}", field(result, "status"), label);
  if (const std::string reason = field(result, "reason"); !reason.empty()) line += ": " + reason;
  if (const std::string end = field(result, "ends_at"); !end.empty()) line += ": ends " + end;
  if (const Json& after = member(result, "after"); after.is_object())
    line += fmt::format(": {} orders would be late, against {} now", field(after, "orders_late"),
                        field(member(result, "before"), "orders_late"));
  for (const Json& delay : member(result, "delays"))
    line += fmt::format("; {} would be {} s late", field(delay, "order"), field(delay, "tardiness_s"));
  for (const Json& warning : member(result, "warnings")) line += fmt::format(" (warning: {})", plain_text(warning));
  return printable(line);
}

/// For an event that is not sent, since its trial has changed nothing.
Json result_of_repeat(const FileEvent& event, int number) {
  return {{"event_id", fmt::format("unchanged-{}", number)},
          {"seq", trial::kSeq},
          {"type", event.label.substr(0, event.label.find(' '))},
          {"status", "applied"},
          {"reason", nullptr},
          {"changed", false},
          {"warnings", event.warnings}};
}

int report_dry_run(const LoadSummary& summary, const SendArguments& arguments) {
  print_warnings(arguments.file.path, summary.warnings);
  print(arguments.json ? json_text(summary_json(summary, true)) + '\n' : summary_text(summary, true));
  if (summary.refusals.empty()) return 0;
  throw InputError(arguments.file.path, printable(fmt::format("{} events would not be applied: {}",
                                                              summary.refusals.size(), some_of(summary.refusals))));
}

}  // namespace

int send_command(const SettingFlags& flags, const SendArguments& arguments) {
  constexpr Time kSecondChance = 3 * kSecond;
  // Each would get a number and a record, which for a whole order book takes seconds.
  constexpr int kMostRepeatsSent = 1000;
  const Configuration configuration = Configuration::load(flags);
  Load load(configuration, arguments, Load::Purpose::kToSend);
  if (arguments.dry_run) return report_dry_run(load.summary.value_or(LoadSummary()), arguments);

  // Before there were summaries, --json gave a line for each result, and without the newer flags it still does.
  const bool in_one_object = arguments.json && arguments.cancel_missing;
  Json results = Json::array();
  int rejected = 0;
  const auto tell = [&](const Json& result, const std::string& label) {
    rejected += member(result, "status") == "rejected" ? 1 : 0;
    in_one_object ? results.push_back(result)
                  : print((arguments.json ? json_text(result) : result_line(result, label)) + '\n');
  };
  const bool spares_repeats = std::ranges::count(load.events, true, &FileEvent::restates) > kMostRepeatsSent;
  int repeats = 0;
  Exchange& exchange = load.exchange();
  if (load.is_unchecked) exchange.timeout = std::min(exchange.timeout, kSecondChance);
  try {
    for (const FileEvent& event : load.events) {
      if (spares_repeats && event.restates) {
        tell(result_of_repeat(event, ++repeats), event.label);
      } else {
        exchange.add(Json::parse(event.json), [&](const Json& result) { tell(result, event.label); });
      }
    }
    exchange.flush();
  } catch (const NoAnswer& error) {
    throw NoAnswer(fmt::format("{} If it has been connected before, the broker keeps them for it", error.what()));
  }
  if (load.summary) {
    Json json = summary_json(*load.summary, false);
    if (in_one_object) json["results"] = std::move(results);
    print(arguments.json ? json_text(json) + '\n' : summary_text(*load.summary, false));
  }
  if (rejected > 0)
    throw InputError(arguments.file.path, fmt::format("{} of {} events were rejected", rejected, load.events.size()));
  return 0;
}

}  // namespace batsched
