#include "daemon/files/problem_file.h"

#include <fmt/format.h>

#include "daemon/formats/benchmark_text.h"
#include "daemon/formats/event_json.h"
#include "daemon/formats/problem_json.h"
#include "daemon/formats/progress.h"
#include "daemon/sheets/name_registry.h"
#include "daemon/sheets/sheets.h"
#include "daemon/workbook/xlsx.h"
#include "scheduler/events/shop.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr std::size_t kMostValuesInFile = 30'000'000;

/// The settings' encoding is for the files that need one.
std::string encoding_of(std::string_view bytes, const SheetOptions& options) {
  return !options.encoding.empty() || is_utf8(bytes) ? options.encoding : options.usual_encoding;
}

std::string decoded_file(std::string_view bytes, const SheetOptions& options) {
  at_place("--encoding", [&] { check_encoding(options.encoding); });
  std::string text = at_place("", [&] { return decode_text(bytes, encoding_of(bytes, options)); });
  if (trim(text).empty()) throw InputError("", "it is empty");
  return text;
}

/// Other code pages, and UTF-8 with one bad byte, would pass for Windows-1252 in silence.
void warn_of_guessed_encoding(std::string_view bytes, const SheetOptions& options, std::vector<std::string>& warnings) {
  const bool wide = bytes.substr(0, 4).find('\0') != std::string_view::npos;
  const std::string told = encoding_of(bytes, options);
  if (!wide && told.empty() && !is_utf8(bytes))
    warnings.emplace_back(
        "it is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8 or name its --encoding");
  const auto is_ascii = [](char byte) { return (byte & 0x80) == 0; };
  if (!wide && !told.empty() && !lower(told).starts_with("utf") && is_utf8(bytes) &&
      !std::ranges::all_of(bytes, is_ascii))
    warnings.push_back(fmt::format("it looks like UTF-8; if names look wrong, leave out --encoding {}", told));
}

bool is_workbook(std::string_view bytes, std::string_view file_name, const FileOptions& options) {
  if (options.format == "xlsx" || looks_like_workbook(bytes, file_name)) return true;
  // Some systems export text under that name; anything else there is a workbook that has come to harm.
  const bool has_nuls = bytes.find('\0') != std::string_view::npos && !bytes.starts_with("\xFF\xFE");
  return options.format.empty() && lower(file_name).ends_with(".xlsx") && (has_nuls || bytes == "PK");
}

bool looks_like_json(std::string_view text) {
  text = trim(text);
  return text.starts_with('{') || text.starts_with('[') || text.starts_with("//") || text.starts_with("/*");
}

/// Times count from 0 while all are small numbers; if a date turns up, the file is read again from the present.
template <class Read>
ProblemFile read_with_origin(const FileOptions& options, Read read) {
  TimeContext met;
  const auto from = [&](Moment origin) {
    Reading reading{{options.zone, options.date_order, origin}};
    ProblemFile file = read(reading);
    file.warnings = std::move(reading.warnings);
    met = reading.time;
    return file;
  };
  ProblemFile file = from(options.for_daemon ? options.present : kEpoch);
  if (!met.met_absolute || file.now_given || options.for_daemon) return file;
  if (met.met_relative) {
    file = {};
    return from(options.present);
  }
  file.now = options.present;
  return file;
}

using Prepare = std::function<void(FileOptions&)>;

/// The file is opened before `prepare`, which may wait for a daemon.
ProblemFile problem_from_book(const Workbook& book, FileOptions options, const Prepare& prepare) {
  if (prepare) prepare(options);
  return read_with_origin(options, [&](Reading& reading) { return read_sheets(book, options, reading); });
}

void refuse_mistyped_machines(const ProblemFile& file, const FileOptions& options) {
  if (!file.machines_implied || options.known_machines.empty()) return;
  Remarks remarks;
  NameRegistry names("machine", options.known_machines, remarks);
  for (const Machine& machine : file.machines) names.mention(machine.id, {}, [] { return "orders"; });
  names.check();
  remarks.throw_faults();
}

ProblemFile problem_from_text(const std::string& text, std::string_view file_name, FileOptions options,
                              const Prepare& prepare) {
  const std::string extension = lower(file_name.substr(file_name.rfind('.') + 1));
  std::string format = options.format;
  if (format.empty() && (looks_like_json(text) || extension == "json")) format = "json";
  if (format.empty() && (!options.sheets.columns.empty() || !looks_like_benchmark(text, extension))) format = "csv";
  if (format == "csv") return problem_from_book(open_csv(text, file_name, options.sheets), options, prepare);
  if (format != "json") {
    ProblemFile file = read_benchmark(text, format, extension);
    file.lists_orders = true;
    if (prepare) prepare(options);
    return file;
  }
  const Json json = parse_json(text, kMostValuesInFile);
  if (prepare) prepare(options);
  ProblemFile file =
      read_with_origin(options, [&](Reading& reading) { return problem_from_json(json, reading, options); });
  refuse_mistyped_machines(file, options);
  return file;
}

ProblemFile problem_from(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                         const Prepare& prepare) {
  if (is_workbook(bytes, file_name, options))
    return problem_from_book(open_workbook(bytes, file_name, options.sheets), options, prepare);
  std::vector<std::string> warnings;
  warn_of_guessed_encoding(bytes, options.sheets, warnings);
  const std::string text = decoded_file(bytes, options.sheets);
  try {
    ProblemFile file = problem_from_text(text, file_name, options, prepare);
    file.warnings.insert(file.warnings.end(), warnings.begin(), warnings.end());
    return file;
  } catch (const InputError& error) {
    throw InputError("", error.what() + (warnings.empty() ? "" : " (" + warnings[0] + ')'));
  }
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

/// Nothing if the text is a problem.
std::optional<std::vector<Json>> events_in(const std::string& text, std::string_view file_name,
                                           const FileOptions& options) {
  if (options.format != "json" &&
      !(options.format.empty() && (looks_like_json(text) || lower(file_name).ends_with(".jsonl"))))
    return std::nullopt;
  std::vector<Json> events;
  for (Json& value : json_values(text)) {
    if (!value.is_array()) value = Json::array({std::move(value)});
    std::move(value.begin(), value.end(), std::back_inserter(events));
  }
  const auto has = [&](const char* key) { return !member(events[0], key).is_null(); };
  if (events.size() == 1 && !has("type") && (has("orders") || has("machines") || has("resources") || has("products")))
    return std::nullopt;
  return events;
}

template <class Update, class Asset>
Event defining(Asset spec, bool implied, const FieldsById& fields) {
  const auto given = fields.find(spec.id);
  if (given == fields.end()) return {event::Set<Asset>{.spec = std::move(spec), .if_missing = implied}};
  return {Update{.spec = std::move(spec), .fields = {given->second}, .create = true}};
}

using ById = FormerSpellings::ById;

/// Gives each definition the former spellings of its ids, but for those that were one with another id then.
class Formerly {
 public:
  explicit Formerly(ProblemFile& file) : spellings_(std::move(file.former_spellings)) {
    keep_unique(spellings_["order"], file.orders);
    keep_unique(spellings_["product"], file.products);
  }

  ById of(const Product& product) {
    ById found = of(product.routing);
    add("product", product.id, found);
    return found;
  }

  ById of(const Order& order) {
    ById found = of(order.routing);
    add("order", order.id, found);
    add("product", order.product, found);
    for (const std::string& awaited : order.after_orders) add("order", awaited, found);
    return found;
  }

 private:
  template <class Record>
  static void keep_unique(ById& spellings, const std::vector<Record>& records) {
    if (spellings.empty()) return;
    std::map<std::string, int> uses;
    for (const Record& record : records) ++uses[record.id];
    for (const auto& [id, former] : spellings) ++uses[former];
    std::erase_if(spellings, [&](const auto& entry) { return uses[entry.second] > 1; });
  }

  ById of(const Routing& routing) {
    ById found;
    for (const Operation& operation : routing.operations) add("operation", operation.id, found);
    keep_unique(found, routing.operations);
    return found;
  }

  void add(const char* kind, const std::string& id, ById& found) {
    if (const auto former = spellings_[kind].find(id); former != spellings_[kind].end()) found.insert(*former);
  }

  std::map<std::string, ById> spellings_;
};

/// Takes the definitions out of the file.
template <class Visit>
void for_each_definition(ProblemFile& file, OverrideRule rule, Visit visit) {
  const bool as_override = file.is_live && rule == OverrideRule::kByFormat;
  const bool merge =
      !as_override && (rule == OverrideRule::kKeep || (rule == OverrideRule::kByFormat && file.from_sheets));
  Formerly formerly(file);
  const auto with_spellings = [&](auto set) {
    set.formerly = formerly.of(set.spec);
    return Event{std::move(set)};
  };
  const auto visit_all = [&](auto records, std::string_view key, const std::vector<std::string>& places,
                             auto to_event) {
    for (std::size_t index = 0; index < records.size(); ++index) {
      const std::string place = index < places.size() ? places[index]
                                : file.from_sheets    ? records[index].id + ": "
                                : key == "orders"     ? ""
                                                      : fmt::format("{}[{}].", key, index);
      visit(to_event(std::move(records[index])), place);
    }
  };
  visit_all(std::move(file.resources), "resources", {}, [&](Resource resource) {
    return defining<event::UpdateResource>(std::move(resource), file.resources_implied, file.resource_fields);
  });
  visit_all(std::move(file.machines), "machines", {}, [&](Machine machine) {
    return defining<event::UpdateMachine>(std::move(machine), file.machines_implied, file.machine_fields);
  });
  for (const auto& [event, place] : file.calendar_changes) visit(event, place);
  visit_all(std::move(file.products), "products", file.product_places,
            [&](Product product) { return with_spellings(event::SetProduct{std::move(product)}); });
  visit_all(std::move(file.orders), "orders", file.order_places, [&](Order order) {
    Bookings progress = std::move(file.bookings[order.id]);
    return with_spellings(event::SetOrder{std::move(order), {}, merge, as_override, std::move(progress)});
  });
  for (const auto& [event, place] : file.order_changes) visit(event, place);
}

std::string place_of_progress(const ProblemFile& file, std::size_t index) {
  return file.from_sheets ? fmt::format("the floor's state of {}: ", owner_of(file.progress[index]))
                          : fmt::format("progress[{}].", index);
}

bool closes_its_order(const Event& event) {
  const auto closes = [](const auto& body) {
    if constexpr (requires { body.progress; }) return booking_in(body.progress, "").is_closed();
    return false;
  };
  return std::visit(closes, event.body);
}

FileEvents events_of(ProblemFile problem, const date::time_zone* own_zone, OverrideRule rule) {
  FileEvents read{.is_problem = true, .rest = std::move(problem)};
  ProblemFile& file = read.rest;
  const auto has_shifts = [](const auto& all) {
    return std::ranges::any_of(all, [](const auto& at) { return !at.shifts.empty(); });
  };
  if (zone_name(file.zone) != zone_name(own_zone) && (has_shifts(file.machines) || has_shifts(file.resources)))
    file.warnings.emplace_back("timezone: shifts follow the daemon's own plant.timezone");
  std::set<std::string> removed;
  for (const Event& event : file.progress) {
    if (event.is<event::Remove<Machine>>()) removed.insert(subject_of(event).id);
  }
  for_each_definition(file, rule, [&](const Event& event, const std::string& place) {
    const bool defines_machine = event.is<event::Set<Machine>, event::UpdateMachine>();
    FileEvent& own = read.events.emplace_back(event_json(event), place);
    own.is_removed_again = defines_machine && removed.contains(subject_of(event).id);
    own.is_closed = closes_its_order(event);
    own.only_for_known = event.is<event::UpdateOrder>();
  });
  for (std::size_t index = 0; index < file.progress.size(); ++index) {
    read.events.emplace_back(event_json(file.progress[index]), place_of_progress(file, index)).only_for_new =
        owner_of(file.progress[index]);
  }
  return read;
}

}  // namespace

FileEvent::FileEvent(const Json& event, std::string own_place)
    : json(json_text(event)), label(label_of(event)), place(std::move(own_place)) {}

ProblemFile read_problem(std::string_view bytes, std::string_view file_name, const FileOptions& options) {
  return problem_from(bytes, file_name, options, {});
}

FileEvents read_file_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                            const Prepare& prepare) {
  FileEvents read;
  if (const auto events = is_workbook(bytes, file_name, options)
                              ? std::nullopt
                              : events_in(decoded_file(bytes, options.sheets), file_name, options)) {
    warn_of_guessed_encoding(bytes, options.sheets, read.rest.warnings);
    for (const Json& event : *events) {
      const std::string place = fmt::format("event {}", read.events.size() + 1);
      if (!event.is_object() || member(event, "event_id").is_structured())
        throw InputError(place, "it must be a JSON object, and its event_id a single value");
      read.events.emplace_back(event, place + ": ");
    }
    return read;
  }
  const date::time_zone* own_zone = options.zone;
  ProblemFile file = problem_from(bytes, file_name, options, [&](FileOptions& prepared) {
    if (prepare) prepare(prepared);
    own_zone = prepared.zone;
  });
  return events_of(std::move(file), own_zone, options.overrides);
}

FileEvents read_book_events(const Workbook& book, const FileOptions& options) {
  return events_of(problem_from_book(book, options, {}), options.zone, options.overrides);
}

std::vector<ColumnSurvey> survey_columns_of(std::string_view bytes, std::string_view file_name,
                                            const FileOptions& options) {
  if (is_workbook(bytes, file_name, options))
    return survey_sheets(open_workbook(bytes, file_name, options.sheets), options);
  const std::string text = decoded_file(bytes, options.sheets);
  if (looks_like_json(text)) return {};
  return survey_sheets(open_csv(text, file_name, options.sheets), options);
}

std::vector<Json> read_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                              std::vector<std::string>& warnings) {
  const FileEvents read = read_file_events(bytes, file_name, options);
  warnings.insert(warnings.end(), read.rest.warnings.begin(), read.rest.warnings.end());
  std::vector<Json> events;
  events.reserve(read.events.size());
  for (const FileEvent& event : read.events) events.push_back(Json::parse(event.json));
  return events;
}

Plant plant_of(ProblemFile& file) {
  Shop shop;
  shop.configure(file.zone, {.all_new = true});
  file.former_spellings.clear();
  Remarks remarks;
  const auto apply = [&](Event event, const std::string& place) {
    event.received = file.now;
    Outcome outcome = shop.apply(event);
    if (const auto [where, reason] = place_and_text(place, outcome.reason); outcome.status != Status::kApplied)
      remarks.fault(where, reason);
    return outcome;
  };
  for_each_definition(file, OverrideRule::kDrop, [&](Event event, const std::string& place) {
    for (const std::string& warning : apply(std::move(event), place).warnings) {
      const auto [where, text] = place_and_text(place, warning);
      remarks.warn(where, text);
    }
  });
  std::ranges::copy(remarks.warnings(), std::back_inserter(file.warnings));
  remarks.throw_faults();
  // Their warnings are of the floor's ways, and were given when it happened.
  for (std::size_t index = 0; index < file.progress.size(); ++index)
    apply(file.progress[index], place_of_progress(file, index));
  remarks.throw_faults();
  return shop.release();
}

}  // namespace batsched
