#include "daemon/formats/problem_file.h"

#include <fmt/format.h>

#include <set>

#include "daemon/formats/benchmark_text.h"
#include "daemon/formats/csv_orders.h"
#include "daemon/formats/event_json.h"
#include "daemon/formats/machine_json.h"
#include "daemon/formats/order_json.h"
#include "daemon/formats/resource_json.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/shop/shop.h"

namespace batsched {
namespace {

constexpr std::size_t kMostValuesInFile = 30'000'000;

std::string decoded_file(std::string_view bytes) {
  std::string text = at_place("", [&] { return decode_text(bytes); });
  if (trim(text).empty()) throw InputError("", "it is empty");
  return text;
}

/// Other code pages, and UTF-8 with one bad byte, would pass for Windows-1252 in silence.
void warn_of_guessed_encoding(std::string_view bytes, std::vector<std::string>& warnings) {
  const bool wide = bytes.substr(0, 4).find('\0') != std::string_view::npos;
  if (!wide && !is_utf8(bytes))
    warnings.emplace_back("it is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8");
}

bool looks_like_json(std::string_view text) {
  text = trim(text);
  return text.starts_with('{') || text.starts_with('[') || text.starts_with("//") || text.starts_with("/*");
}

template <class Item>
void read_list(Fields& fields, std::string_view key, std::vector<Item>& items, Item (*read)(Fields&)) {
  std::set<std::string> ids;
  fields.each(key, [&](const Json& json, const std::string& place) {
    Fields item(json, place, fields.reading());
    items.push_back(read(item));
    if (!ids.insert(items.back().id).second)
      throw InputError(item.path("id"), fmt::format("the id '{}' is repeated", items.back().id));
    item.finish();
  });
}

ProblemFile problem_from_json(const Json& json, Reading& reading, const FileOptions& options) {
  if (json.is_array() || !member(json, "type").is_null())
    throw InputError("", "it holds events, not a problem; `batsched send` takes those");
  Fields fields(json, "", reading);
  ProblemFile file{.now = reading.time.origin.value_or(kEpoch)};
  if (const auto name = fields.maybe("timezone", text_from)) {
    try {
      reading.time.zone = zone_named(*name);
    } catch (const InputError& error) {
      throw InputError("timezone", error.what());
    }
  }
  file.zone = reading.time.zone;
  if (const auto now = fields.time("now")) {
    if (*now < kEpoch) throw InputError("now", "it must not be negative");
    // A small `now` is the moment that the file's times count from, wherever that is.
    if (reading.time.met_absolute || !options.for_daemon)
      file.now = reading.time.met_absolute ? *now : kEpoch + (*now - file.now);
    reading.time.origin = file.now;
    file.now_given = true;
  }
  read_list(fields, "machines", file.machines, read_machine);
  read_list(fields, "resources", file.resources, read_resource);
  read_list(fields, "products", file.products, read_product);
  read_list(fields, "orders", file.orders, read_order);
  for (std::size_t index = 0; index < file.orders.size(); ++index)
    file.order_places.push_back(fmt::format("orders[{}].", index));
  if (fields.find("machines") == nullptr) file.imply_machines();
  if (file.machines.empty() && file.resources.empty() && file.products.empty() && fields.find("orders") == nullptr)
    fields.missing("orders");
  fields.finish();
  return file;
}

/// Times count from 0 while all are small numbers; if a date turns up, the file is read again from the present.
template <class Read>
ProblemFile read_with_origin(const FileOptions& options, Read read) {
  const auto from = [&](Moment origin, bool& met_absolute) {
    Reading reading{{options.zone, options.date_order, origin}};
    ProblemFile file = read(reading);
    file.warnings = std::move(reading.warnings);
    met_absolute = reading.time.met_absolute;
    return file;
  };
  bool met_absolute = false;
  ProblemFile file = from(options.for_daemon ? options.present : kEpoch, met_absolute);
  return met_absolute && !file.now_given && !options.for_daemon ? from(options.present, met_absolute) : std::move(file);
}

ProblemFile problem_from_text(const std::string& text, std::string_view file_name, const FileOptions& options) {
  const std::string extension = lower(file_name.substr(file_name.rfind('.') + 1));
  std::string format = options.format;
  if (format.empty() && (looks_like_json(text) || extension == "json")) format = "json";
  if (format.empty() && !looks_like_benchmark(text, extension)) format = "csv";
  if (format == "json") {
    const Json json = parse_json(text, kMostValuesInFile);
    return read_with_origin(options, [&](Reading& reading) { return problem_from_json(json, reading, options); });
  }
  if (format == "csv")
    return read_with_origin(options, [&](Reading& reading) { return read_csv_orders(text, reading); });
  return read_benchmark(text, format, extension);
}

/// One value, or one on each line.
std::vector<Json> json_values(const std::string& text) {
  std::vector<Json> values;
  try {
    values.push_back(parse_json(text, kMostValuesInFile));
  } catch (const InputError& whole_error) {
    std::size_t number = 0;
    for (std::size_t from = 0, to = 0; from < text.size(); from = to + 1) {
      to = std::min(text.find('\n', from), text.size());
      const std::string_view line = trim(std::string_view(text).substr(from, to - from));
      ++number;
      try {
        if (!line.empty() && !line.starts_with("//") && !line.starts_with('#')) values.push_back(parse_json(line));
      } catch (const InputError& error) {
        if (values.empty() && !line.ends_with('}')) throw whole_error;
        throw InputError(fmt::format("line {}", number), error.what());
      }
    }
  }
  return values;
}

template <class Visit>
void for_each_event(ProblemFile& file, Visit visit) {
  for (std::size_t index = 0; index < file.resources.size(); ++index) {
    visit({.type = EventType::kResourceSet,
           .if_missing = file.resources_implied,
           .definition = std::move(file.resources[index])},
          fmt::format("resources[{}].", index));
  }
  for (std::size_t index = 0; index < file.machines.size(); ++index) {
    visit({.type = EventType::kMachineSet,
           .if_missing = file.machines_implied,
           .definition = std::move(file.machines[index])},
          fmt::format("machines[{}].", index));
  }
  for (std::size_t index = 0; index < file.products.size(); ++index) {
    visit({.type = EventType::kProductSet, .definition = std::move(file.products[index])},
          fmt::format("products[{}].", index));
  }
  for (std::size_t index = 0; index < file.orders.size(); ++index) {
    visit({.type = EventType::kOrderSet, .definition = std::move(file.orders[index])},
          index < file.order_places.size() ? file.order_places[index] : "");
  }
}

}  // namespace

ProblemFile read_problem(std::string_view bytes, std::string_view file_name, const FileOptions& options) {
  ProblemFile file = problem_from_text(decoded_file(bytes), file_name, options);
  warn_of_guessed_encoding(bytes, file.warnings);
  return file;
}

std::vector<Json> read_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                              std::vector<std::string>& warnings) {
  const std::string text = decoded_file(bytes);
  warn_of_guessed_encoding(bytes, warnings);
  std::vector<Json> events;
  if (options.format == "json" ||
      (options.format.empty() && (looks_like_json(text) || lower(file_name).ends_with(".jsonl")))) {
    for (Json& value : json_values(text)) {
      if (!value.is_array()) value = Json::array({std::move(value)});
      std::move(value.begin(), value.end(), std::back_inserter(events));
    }
    const auto has = [&](const char* key) { return !member(events[0], key).is_null(); };
    if (events.size() != 1 || has("type") || !(has("orders") || has("machines") || has("resources") || has("products")))
      return events;
    events.clear();
  }
  ProblemFile file = problem_from_text(text, file_name, options);
  warnings.insert(warnings.end(), file.warnings.begin(), file.warnings.end());
  const auto has_shifts = [](const auto& all) {
    return std::any_of(all.begin(), all.end(), [](const auto& at) { return !at.shifts.empty(); });
  };
  if (file.zone != options.zone && (has_shifts(file.machines) || has_shifts(file.resources))) {
    warnings.emplace_back("timezone: shifts follow the daemon's own plant.timezone");
  }
  for_each_event(file, [&](const Event& event, const std::string& /*place*/) { events.push_back(event_json(event)); });
  return events;
}

Plant plant_of(ProblemFile& file) {
  Shop shop;
  shop.configure(file.zone, {.all_new = true});
  for_each_event(file, [&](Event event, const std::string& place) {
    event.received = file.now;
    const Outcome outcome = shop.apply(event);
    if (outcome.status != Status::kApplied) throw InputError("", place + outcome.reason);
    for (const std::string& warning : outcome.warnings) {
      if (file.warnings.size() < Reading::kMostWarnings) file.warnings.push_back(place + warning);
    }
  });
  return shop.release();
}

}  // namespace batsched
