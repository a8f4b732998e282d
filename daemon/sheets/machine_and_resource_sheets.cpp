#include <fmt/format.h>

#include "daemon/formats/machine_json.h"
#include "daemon/sheets/agreement.h"
#include "daemon/sheets/sheet_readers.h"
#include "daemon/sheets/step_rows.h"

namespace batsched {
namespace {

/// "turn; mill=1.5".
std::map<std::string, double> parse_capabilities(std::string_view text) {
  if (text.starts_with('{') || text.starts_with('[')) return capabilities_from(parse_json(text));
  Json speeds = Json::object();
  for (const std::string& item : split(text, text.find('=') != std::string_view::npos ? ";|\n" : ",;|\n")) {
    const std::size_t equals = item.find('=');
    speeds[std::string(without_zero_decimals(item.substr(0, equals)))] =
        equals == std::string::npos ? Json(1) : Json(item.substr(equals + 1));
  }
  return capabilities_from(speeds);
}

/// Calls `add` with each id and its rows, and notes that the sheet speaks for the fields that it has columns for. An id
/// may have a row for each of its capabilities.
template <class Add>
void read_list(const Tables& tables, std::string_view field, NameRegistry& names, FieldsById& given, Add add) {
  std::vector<std::pair<std::string, std::string>> defined;
  std::map<std::string, std::vector<TableRow>> rows_of;
  bool says_none = false;
  for (const Table* table : tables) {
    std::optional<std::string> id;
    for (const TableRow& row : table->rows) {
      if (row.cell(row.heading(field)).text == kEmptyList && table->grid.cells(row.index()).size() == 1) {
        says_none = true;
        continue;
      }
      const bool goes_on =
          !row.has(field) && id && row.has("capabilities") && table->grid.cells(row.index()).size() == 1;
      if (!row.has(field) && !goes_on) row.fault(field, "it is missing");
      if (!goes_on) id = row.id(row.heading(field));
      if (!id) continue;
      std::vector<TableRow>& rows = rows_of[*id];
      if (!rows.empty() && !row.has("capabilities") && !rows[0].has("capabilities")) {
        row.fault(field, fmt::format("'{}' stands on {} too", *id, rows[0].place_beside(row)));
        continue;
      }
      if (rows.empty()) defined.emplace_back(*id, row.place(row.heading(field)));
      rows.push_back(row);
      std::set<std::string>& fields = given[*id];
      for (const Heading& heading : table->layout.headings) {
        if (heading.meaning != nullptr && !heading.means(field) && !heading.means("family"))
          fields.insert(heading.meaning->field);
      }
    }
  }
  for (const auto& [id, place] : defined) add(rows_of.at(id), id);
  if (says_none || !defined.empty()) names.define(defined);
}

std::map<std::string, double> capabilities_in(const std::vector<TableRow>& rows) {
  std::map<std::string, double> all;
  for (const TableRow& row : rows) {
    for (const auto& [name, speed] :
         row.read(row.heading("capabilities"), parse_capabilities).value_or(std::map<std::string, double>())) {
      if (all.try_emplace(name, speed).first->second != speed)
        row.fault("capabilities", fmt::format("'{}' is given twice, with different speeds", name));
    }
  }
  return all;
}

}  // namespace

void read_resources(const Tables& tables, SheetsRead& read) {
  read_list(tables, "resource", read.resources, read.file.resource_fields,
            [&](const std::vector<TableRow>& rows, const std::string& id) {
              Resource& resource = read.file.resources.emplace_back(Resource{.id = id});
              read_agreed(rows, resource);
              for (const auto& [name, speed] : capabilities_in(rows)) {
                resource.capabilities.insert(name);
                if (speed != 1) rows[0].fault("capabilities", "only a machine's have speeds");
              }
            });
  read.listed_resources = read.file.resources.size();
}

void read_machines(const Tables& tables, SheetsRead& read) {
  read_list(
      tables, "machine", read.machines, read.file.machine_fields,
      [&](const std::vector<TableRow>& rows, const std::string& id) {
        const TableRow& row = rows[0];
        Machine& machine = read.file.machines.emplace_back(Machine{.id = id, .capabilities = capabilities_in(rows)});
        read_agreed(rows, machine);
        for (const auto& [name, speed] : machine.capabilities) read.machines.add_capabilities({{name, {{id, speed}}}});
        mention_needs(machine.needs, row, read.resources);
        try {
          check_machine(machine);
        } catch (const InputError& error) {
          row.table().remarks.fault(row.place(), error.what());
        }
        // What it is set up for changes as it works, so a sheet that is sent again must not undo that.
        if (machine.family)
          read.file.progress.push_back(
              {event::UpdateMachine{{.id = id, .family = std::exchange(machine.family, {})}, {.given = {"family"}}}});
      });
  read.listed_machines = read.file.machines.size();
}

}  // namespace batsched
