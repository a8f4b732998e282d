// One libFuzzer target for each parser; BATSCHED_FUZZ names it. A refusal is fine, and all else is a finding.
#include <zip.h>

#include <cstdlib>
#include <map>

#include "config/settings.h"
#include "daemon/files/problem_file.h"
#include "daemon/formats/event_json.h"
#include "daemon/gateways/gateways.h"
#include "daemon/gateways/tag_formats.h"
#include "daemon/http/request_reader.h"
#include "daemon/reports/schedule_json.h"
#include "scheduler/events/shop.h"
#include "scheduler/planning/planner.h"
#include "scheduler/planning/solve_once.h"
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

std::string zipped(const std::map<std::string, std::string>& parts) {
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, text] : parts) {
    const zip_int64_t index =
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    if (name.ends_with("rels")) zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t made;
  zip_source_stat(memory, &made);
  std::string bytes(made.size, '\0');
  zip_source_open(memory);
  zip_source_read(memory, bytes.data(), bytes.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return bytes;
}

/// Checksums would stop nearly every mutation at the door. So the input is a workbook's parts, between form feeds, and
/// is zipped here. What follows them damages the archive: each three bytes are a place and its new value.
void fuzz_workbook(std::string_view bytes) {
  std::map<std::string, std::string> parts;
  for (const char* name :
       {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml", "xl/texts.xml", "xl/1.xml", "xl/2.xml"}) {
    const std::string& part = parts[name] = bytes.substr(0, bytes.find('\f'));
    bytes.remove_prefix(std::min(bytes.size(), part.size() + 1));
  }
  std::string book = zipped(parts);
  const auto byte = [&](std::size_t at) { return static_cast<std::size_t>(static_cast<unsigned char>(bytes[at])); };
  for (; bytes.size() >= 3; bytes.remove_prefix(3)) book[(byte(0) << 8 | byte(1)) % book.size()] = bytes[2];
  solve_as(book, "xlsx");
}

void fuzz_ods(std::string_view bytes) { solve_as(zipped({{"content.xml", std::string(bytes)}}), "xlsx"); }

/// The first byte is the size of the pieces in which the rest comes.
void fuzz_request(std::string_view bytes) {
  using Stage = http::RequestReader::Stage;
  const std::size_t size = bytes.empty() ? 1 : 1 + static_cast<unsigned char>(bytes[0]) % 64;
  http::RequestReader reader;
  try {
    for (std::size_t at = 1; at < bytes.size(); at += size) {
      for (std::string_view piece = bytes.substr(at, size); !piece.empty() && reader.stage() != Stage::kWhole;) {
        reader.take(piece);
        if (reader.stage() == Stage::kBody) reader.limit_body(1000);
      }
    }
  } catch (const http::Refusal& refusal) {
    if (!Json::accept(*http::Response::of(refusal).body)) std::abort();
  }
  if (reader.body.size() > 1000) std::abort();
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
  constexpr const char* kRules = R"(
    topic = "#"
    silent_after = 1
    rule = [
      { tag = "a", when = [true], event = { type = "machine.down", machine = "{b}{$device}" } },
      { tag = "a", bit = 63, event = { type = "machine.up", machine = "{a}" } },
      { tag = "b", above = 1, stable = 1, event = { type = "machine.down", machine = "{a}" } },
      { tag = "b", event = { type = "operation.progress", order = "{$previous}", operation = "{a}", add = "{$rise}" } },
      { tag = "$online", event = { type = "order.hold", order = "{a}" } }])";
  gateways.configure(parse_settings(std::string("[[gateway]]\nformat = '") + format + '\'' + kRules, "fuzz").gateways);
}

/// Each part between two bars is a message.
void fuzz_tags(std::string_view bytes) {
  for (const char* format : {"kepware", "neuron", "siemens", "telegraf", "opcua", "json", "value"}) {
    Gateways gateways;
    add_every_kind_of_rule(gateways, format);
    for (const std::string& payload : split(bytes, "|"))
      Gateways().restore(gateways.translate("a", payload, kFuzzNow, false).delivery.tags);
    for (Time later = 0; later < 5 * kSecond; later += kSecond) gateways.look(kFuzzNow + later, false);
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
    {"workbook", fuzz_workbook},
    {"ods", fuzz_ods},
    {"request", fuzz_request},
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
