#include "daemon/formats/machine_json.h"

#include <fmt/format.h>

#include "daemon/formats/calendar_json.h"
#include "daemon/formats/record_json.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

std::vector<Period> read_periods(Fields& fields, std::string_view key) {
  std::vector<Period> periods;
  for (const CalendarEntry& entry : read_entries(fields, key, std::nullopt)) periods.push_back({entry.from, entry.to});
  return periods;
}

int family_in(SetupMatrix::Builder& setups, const Json& name) {
  const int index = setups.family(name_from(name));
  if (setups.families() > limits::kFamiliesPerMachine)
    throw BadValue(fmt::format("the pairs name more than the limit of {} families", limits::kFamiliesPerMachine));
  return index;
}

void add_setup(SetupMatrix::Builder& setups, int from, int to, Time time) {
  if (!setups.add(from, to, time)) throw BadValue("this pair is given twice, with different times");
}

void read_matrix(Fields& fields, SetupMatrix::Builder& setups) {
  fields.each("families", [&](const Json& name, const std::string& /*place*/) {
    if (const int next = static_cast<int>(setups.families()); family_in(setups, name) != next)
      throw BadValue("this family is listed twice");
  });
  const Json* matrix = fields.find("matrix");
  const int families = static_cast<int>(setups.families());
  if (matrix == nullptr && families > 0) fields.missing("matrix", "it must stand beside `families`");
  if (matrix == nullptr) return;
  if (families == 0 && !matrix->empty()) fields.missing("families", "it must name the rows and columns of `matrix`");
  const auto check_size = [&](const Json& list, const std::string& place, const char* items) {
    if (!list.is_array() || std::ssize(list) != families)
      throw InputError(place, fmt::format("it must be a list of {} {}, one for each family", families, items));
  };
  check_size(*matrix, fields.path("matrix"), "rows");
  for (int from = 0; from < families; ++from) {
    const Json& row = (*matrix)[from];
    const std::string place = fmt::format("{}[{}]", fields.path("matrix"), from);
    check_size(row, place, "times");
    for (int to = 0; to < families; ++to) {
      try {
        const Json& cell = row[to];
        if (cell.is_null() || (cell.is_string() && (text_from(cell).empty() || text_from(cell) == "-"))) continue;
        add_setup(setups, from, to, duration_from(cell));
      } catch (const BadValue& error) {
        throw InputError(fmt::format("{}[{}]", place, to), error.what());
      }
    }
  }
}

void read_setups(Fields fields, Machine& machine) {
  machine.default_setup = fields.maybe("default", duration_from).value_or(0);
  SetupMatrix::Builder setups;
  read_matrix(fields, setups);
  fields.each("pairs", [&](const Json& item, const std::string& place) {
    Fields pair(item, place, fields.reading());
    const auto family = [&](std::string_view key) {
      const Json* value = pair.find(key, true);
      if (value == nullptr) pair.missing(key);
      return family_in(setups, *value);
    };
    const int from = family("from");
    const int to = family("to");
    add_setup(setups, from, to, pair.require("time", duration_from));
    pair.finish();
  });
  fields.finish();
  machine.setups = setups.build();
}

void write_setups(Json& json, const SetupMatrix& setups) {
  if (!setups.is_large()) {
    return setups.for_each_pair([&](const std::string& from, const std::string& to, Time time) {
      json["pairs"].push_back({{"from", from}, {"to", to}, {"time", json_seconds(time)}});
    });
  }
  json["families"] = setups.families();
  for (const std::string& from : setups.families()) {
    Json& row = json["matrix"].emplace_back();
    for (const Time time : setups.times_from(from))
      row.push_back(time == SetupMatrix::kUnlisted ? Json() : json_seconds(time));
  }
}

}  // namespace

std::map<std::string, double> capabilities_from(const Json& value) {
  std::map<std::string, double> capabilities;
  if (!value.is_object()) {
    for (const std::string& name : ids_from(value)) capabilities[name] = 1;
    return capabilities;
  }
  for (const auto& [name, speed] : value.get_ref<const Json::object_t&>()) {
    try {
      capabilities[id_from(name)] = speed_from(speed);
    } catch (const BadValue& error) {
      throw BadValue(fmt::format("the speed of '{}': {}", excerpt(name), error.what()));
    }
  }
  return capabilities;
}

Machine read_machine(Fields& fields) {
  Machine machine{.id = fields.require("id", id_from)};
  machine.capabilities = fields.maybe("capabilities", capabilities_from).value_or(machine.capabilities);
  read_fields(fields, machine);
  if (const Json* setups = fields.find("setups"); setups != nullptr && setups->is_primitive()) {
    machine.default_setup = fields.require("setups", duration_from);
  } else if (setups != nullptr) {
    read_setups(Fields(*setups, fields.path("setups"), fields.reading()), machine);
  }
  machine.shifts = read_shifts(fields, std::nullopt);
  machine.open = read_periods(fields, "open");
  machine.closed = read_periods(fields, "closed");
  if (std::string warning = check_machine(machine, fields.path("")); !warning.empty())
    fields.reading().warn(std::move(warning));
  return machine;
}

Json machine_json(const Machine& machine) {
  Json json{{"id", machine.id}};
  if (!machine.capabilities.empty()) json["capabilities"] = machine.capabilities;
  write_fields(json, machine);
  if (machine.default_setup > 0) json["setups"]["default"] = json_seconds(machine.default_setup);
  if (!machine.setups.empty()) write_setups(json["setups"], machine.setups);
  write_shifts(json, machine.shifts);
  for (const auto& [key, intervals] : {std::pair{"open", &machine.open}, {"closed", &machine.closed}}) {
    for (const Period& interval : *intervals) json[key].push_back(entry_json({interval.from, interval.to}));
  }
  return json;
}

}  // namespace batsched
