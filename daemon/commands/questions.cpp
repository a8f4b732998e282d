#include <fmt/format.h>

#include "daemon/commands/load.h"
#include "daemon/formats/event_json.h"
#include "daemon/reports/answer_text.h"
#include "daemon/reports/table.h"

namespace batsched {
namespace {

/// Throws if the question was not taken.
void check_result(const Json& result, const std::string& place, bool json) {
  if (json) print(json_text(result) + '\n');
  std::vector<std::string> warnings;
  for (const Json& warning : member(result, "warnings")) warnings.push_back(plain_text(warning));
  print_warnings(place, warnings);
  if (member(result, "status") != "applied") throw InputError(place, printable(plain_text(member(result, "reason"))));
}

}  // namespace

int what_if_command(const SettingFlags& flags, const SendArguments& arguments) {
  const Configuration configuration = Configuration::load(flags);
  const std::string& path = arguments.file.path;
  Load load(configuration, arguments, Load::Purpose::kToAsk);
  Json question{{"type", kEventName<event::WhatIf>}, {"events", Json::array()}};
  std::size_t bytes = 0;
  for (const FileEvent& event : load.events) {
    if (event.restates) continue;
    question["events"].push_back(Json::parse(event.json));
    bytes += event.json.size() + 1;
  }
  constexpr std::size_t kRestOfQuestion = 1000;
  if (bytes + kRestOfQuestion > kLargestPayload)
    throw InputError(
        path, fmt::format("its changes are more than the limit of {} MB for one question", kLargestPayload >> 20));
  if (const Json& events = question["events"];
      events.size() == 1 && is_question(events[0]) && !member(events[0], "events").is_null())
    question["events"] = Json(member(events[0], "events"));
  const Json result = load.exchange().ask(std::move(question));
  check_result(result, path, arguments.json);
  if (!arguments.json) print(what_if_text(result));
  return 0;
}

int quote_command(const SettingFlags& flags, const QuoteArguments& arguments) {
  const Configuration configuration = Configuration::load(flags);
  const double quantity = at_place("--quantity", [&] { return quantity_from(arguments.quantity); });
  Json question{
      {"type", kEventName<event::Quote>}, {"id", arguments.id}, {"product", arguments.product}, {"quantity", quantity}};
  if (!arguments.due.empty()) question["due"] = arguments.due;
  Exchange exchange(configuration.settings.mqtt, arguments.timeout);
  // A quote for an unknown product would wait for it, and hear nothing of the one that was meant.
  FileTrial trial(std::bind_front(&Exchange::ask_trial, &exchange));
  Json result = trial.attempt(question);
  trial.end();
  if (member(result, "status") == "applied") result = exchange.ask(std::move(question));
  check_result(result, "quote", arguments.json);
  if (!arguments.json) print(quote_text(result, fmt::format("{} of {}", quantity, arguments.product)));
  return 0;
}

}  // namespace batsched
