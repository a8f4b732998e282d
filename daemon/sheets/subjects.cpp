#include "daemon/sheets/subjects.h"

#include <fmt/format.h>

#include "scheduler/text/names.h"

namespace batsched {
namespace {

template <class Record>
Record& record_of(const std::string& id, std::vector<Record>& records, std::map<std::string, std::size_t>& index) {
  const auto [entry, is_new] = index.try_emplace(id, records.size());
  if (is_new) records.push_back({.id = id});
  return records[entry->second];
}

/// A matrix of setups may name its machine in the sheet's name or its title, as in "Setups Lathe 1".
std::vector<std::string> machines_in_title(const Table& table, const NameRegistry& machines) {
  std::vector<std::string> titles{table.grid.name};
  for (std::size_t row = 0; row < table.layout.header_row; ++row)
    titles.emplace_back(table.grid.cells(row).front().cell().text);
  const auto spaced = [](std::string_view text) {
    return fmt::format(" {} ", fmt::join(split(lower(text), " _-:,()[]"), " "));
  };
  std::vector<std::string> found;
  for (const std::string& title : titles) {
    const std::vector<std::string> all = machines.all();
    std::ranges::copy_if(all, std::back_inserter(found),
                         [&](const std::string& id) { return spaced(title).find(spaced(id)) != std::string::npos; });
  }
  // "Lathe 1" is not "Lathe" too.
  const std::vector<std::string> named = found;
  std::erase_if(found, [&](const std::string& id) {
    return std::ranges::any_of(named, [&](const std::string& other) {
      return other != id && spaced(other).find(spaced(id)) != std::string::npos;
    });
  });
  return found;
}

}  // namespace

Subjects::Subjects(const Tables& tables, std::vector<std::string> fields, SheetsRead& read)
    : fields_(std::move(fields)), read_(read) {
  ProblemFile& file = read.file;
  for (std::size_t index = 0; index < file.machines.size(); ++index) machine_index_[file.machines[index].id] = index;
  for (std::size_t index = 0; index < file.resources.size(); ++index) resource_index_[file.resources[index].id] = index;
  for (const Table* table : tables) {
    const bool has_resources = table->layout.has("resource");
    for (std::size_t index = 0; index < read.listed_machines && (table->layout.has("machine") || !has_resources);
         ++index)
      machine(file.machines[index].id);
    for (std::size_t index = 0; index < read.listed_resources && has_resources; ++index)
      resource(file.resources[index].id);
  }
}

Machine& Subjects::machine(const std::string& id) {
  read_.file.machine_fields[id].insert(fields_.begin(), fields_.end());
  return record_of(id, read_.file.machines, machine_index_);
}

Resource& Subjects::resource(const std::string& id) {
  read_.file.resource_fields[id].insert(fields_.begin(), fields_.end());
  return record_of(id, read_.file.resources, resource_index_);
}

bool Subjects::lists_machine(const std::string& id) const {
  return machine_index_.contains(id) && machine_index_.at(id) < read_.listed_machines;
}

bool Subjects::lists_resource(const std::string& id) const {
  return resource_index_.contains(id) && resource_index_.at(id) < read_.listed_resources;
}

const Subjects::Names& Subjects::named_by(const TableRow& row) {
  const bool is_first = table_ != &row.table();
  if (row.heading("machine") == nullptr && row.heading("resource") == nullptr) {
    if (!is_first) return names_;
    names_ = {row.heading("time_to") != nullptr ? machines_in_title(row.table(), read_.machines)
                                                : std::vector<std::string>()};
    if (names_.machines.empty()) {
      row.warn("", "with no column of machines, it holds for all of them", "");
      names_.machines = read_.machines.all();
    }
    if (names_.machines.empty()) row.fault("machine", "no machine is known that it could hold for");
  } else if (row.has("machine") || row.has("resource")) {
    // A long list of setups names the same machines again and again.
    const std::string_view cell = row.cell(row.heading("machine")).dressed();
    if (std::exchange(machine_cell_, cell) == cell && !is_first && row.heading("resource") == nullptr) return names_;
    names_ = {};
    for (const bool of_machines : {true, false}) find_names(row, of_machines);
  } else if (is_first) {
    row.fault(row.heading("machine") != nullptr ? "machine" : "resource",
              fmt::format("it is missing; write '{}' for every one", kEveryOne));
    return names_ = {};
  } else {
    row.warn("machine", "it names no machine, and holds for those of the row above", "as above");
  }
  table_ = &row.table();
  return names_;
}

void Subjects::find_names(const TableRow& row, bool of_machines) {
  const Heading* heading = row.heading(of_machines ? "machine" : "resource");
  const NameRegistry& own = of_machines ? read_.machines : read_.resources;
  const NameRegistry& other = of_machines ? read_.resources : read_.machines;
  std::vector<std::string>& found = of_machines ? names_.machines : names_.resources;
  for (const std::string& name : row.ids(heading, own.known()).value_or(std::vector<std::string>())) {
    const bool is_other = !own.has(name) && other.has(name);
    if (!own.has(name) && (is_listed(plain_word(name), "all") || name == "*")) {
      std::ranges::copy(own.all(), std::back_inserter(found));
    } else if (const std::string* capability = is_other ? nullptr : own.capability_named(name, row.cell(heading))) {
      for (const auto& [machine, speed] : own.capabilities().at(*capability)) found.push_back(machine);
    } else if (const auto id = (is_other ? other : own).existing(name, row.place(heading))) {
      (of_machines != is_other ? names_.machines : names_.resources).push_back(*id);
    }
  }
}

std::optional<int> part_of(const Resource& resource, const TableRow& row, const ProblemFile& file) {
  const auto count = row.count(row.heading("count"), 0);
  if (count > resource.count && file.resource_fields.at(resource.id).contains("count"))
    row.fault("count", fmt::format("it is more than the count of '{}', which is {}", resource.id, resource.count));
  return count;
}

}  // namespace batsched
