#pragma once

#include "daemon/sheets/sheet_readers.h"

namespace batsched {

/// The machines and resources that the rows of a calendar or of setups are for.
class Subjects {
 public:
  struct Names {
    std::vector<std::string> machines;
    std::vector<std::string> resources;
  };

  /// Those that the file lists lose the `fields` that the tables do not give them.
  Subjects(const Tables& tables, std::vector<std::string> fields, SheetsRead& read);

  const Names& named_by(const TableRow& row);

  /// Each is added to the file if need be.
  Machine& machine(const std::string& id);
  Resource& resource(const std::string& id);
  bool lists_machine(const std::string& id) const;
  bool lists_resource(const std::string& id) const;

 private:
  void find_names(const TableRow& row, bool of_machines);

  std::vector<std::string> fields_;
  SheetsRead& read_;
  std::map<std::string, std::size_t> machine_index_;
  std::map<std::string, std::size_t> resource_index_;
  const Table* table_ = nullptr;
  std::string_view machine_cell_;
  Names names_;
};

/// How many of a crew the row is for. That of a resource which a daemon has is checked there.
std::optional<int> part_of(const Resource& resource, const TableRow& row, const ProblemFile& file);

/// `read` takes each row of the tables that has the `required` fields.
template <class Read>
void for_each_row(const Tables& tables, std::initializer_list<std::string_view> required, Read read) {
  for (const Table* table : tables) {
    for (const TableRow& row : table->rows) {
      for (const std::string_view field : required) {
        if (!row.has_value(field)) row.fault(field, "it is missing");
      }
      read(row);
    }
  }
}

}  // namespace batsched
