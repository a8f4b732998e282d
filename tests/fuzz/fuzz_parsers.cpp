// One libFuzzer target for each parser; BATSCHED_FUZZ names it. A refusal is fine, and all else is a finding.
#include <cstdlib>
#include <map>

#include "config/settings.h"
#include "daemon/formats/event_json.h"
#include "daemon/formats/problem_file.h"
#include "daemon/gateways/gateways.h"
#include "daemon/gateways/tag_formats.h"
#include "daemon/reports/schedule_json.h"
#include "scheduler/shop/one_shot.h"
#include "scheduler/shop/planner.h"
#include "scheduler/shop/shop.h"
#include "scheduler/text/duration.h"

namespace batsched {
namespace {

constexpr Moment kFuzzNow(1'803'859'200 * kSecond);

template <class Call>
void may_refuse(Call call) {
  try {
    call();
  } catch (const InputError&) {
  } catch (const BadValue&) {
  } catch (const SettingsError&) {
  }
}

/// What is accepted must also be planned, and its schedule be JSON.
void solve_as(std::string_view bytes, const char* format) {
  ProblemFile file = read_problem(bytes, "fuzz", {.format = format, .present = kFuzzNow});
  const Solution solution = solve_once(plant_of(file), file.now, {}, [] { return Budget{20}; });
  if (!Json::accept(schedule_json(solution.schedule))) std::abort();
}

void fuzz_events(std::string_view bytes) {
  Shop shop;
  std::vector<std::string> warnings;
  for (const Json& json : read_events(bytes, "fuzz.jsonl", {.present = kFuzzNow, .for_daemon = true}, warnings)) {
    may_refuse([&] {
      Reading reading;
      Event event = read_event(json, reading);
      event.received = kFuzzNow;
      shop.apply(event);
    });
  }
  Planner(Policy()).repair(shop.plant(), kFuzzNow, "fuzz");
}

void add_every_kind_of_rule(Gateways& gateways, const char* format) {
  gateways.configure(
      {{"#",
        format,
        "names",
        {{"a", "", "[true]", R"({"type": "machine.down", "machine": "{b}{$device}"})"},
         {"b", "", "",
          R"({"type": "operation.progress", "order": "{$previous}", "operation": "{a}", "add": "{$rise}"})"},
         {"$online", "", "", R"({"type": "order.hold", "order": "{a}"})"}}}});
}

/// Each part between two bars is a message.
void fuzz_tags(std::string_view bytes) {
  for (const char* format : {"kepware", "neuron", "siemens", "telegraf", "opcua", "json", "value"}) {
    Gateways gateways;
    add_every_kind_of_rule(gateways, format);
    for (const std::string& payload : split(bytes, "|"))
      Gateways().restore(gateways.translate("a", payload, kFuzzNow, false).delivery.tags);
  }
  read_siemens_names(bytes);
}

void fuzz_sparkplug(std::string_view bytes) {
  Gateways gateways;
  add_every_kind_of_rule(gateways, "sparkplug");
  for (const std::string type : {"NDATA", "NBIRTH", "DBIRTH", "DDATA", "NDEATH", "DBIRTH"})
    gateways.translate("spBv1.0/g/" + type + "/n/d", bytes, kFuzzNow, true);
}

void fuzz_values(std::string_view bytes) {
  TimeContext context;
  may_refuse([&] { parse_duration(bytes); });
  may_refuse([&] { parse_time(bytes, BareDate::kEnd, context); });
  may_refuse([&] { parse_time_of_day(bytes); });
  if (!is_utf8(decode_text(bytes)) || !is_utf8(excerpt(bytes))) std::abort();
}

const std::map<std::string_view, void (*)(std::string_view)> kTargets{
    {"event", fuzz_events},
    {"problem", [](std::string_view bytes) { solve_as(bytes, "json"); }},
    {"csv", [](std::string_view bytes) { solve_as(bytes, "csv"); }},
    {"benchmark", [](std::string_view bytes) { solve_as(bytes, ""); }},
    {"settings", [](std::string_view bytes) { Gateways().configure(parse_settings(bytes, "fuzz").gateways); }},
    {"tags", fuzz_tags},
    {"sparkplug", fuzz_sparkplug},
    {"values", fuzz_values},
};

}  // namespace
}  // namespace batsched

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const char* const name = std::getenv("BATSCHED_FUZZ");  // NOLINT(concurrency-mt-unsafe): one thread
  static const auto target = batsched::kTargets.at(name != nullptr ? name : "event");
  batsched::may_refuse([&] { target({data, size}); });
  return 0;
}
