#pragma once

#include "daemon/formats/file_options.h"
#include "daemon/sheets/name_registry.h"

// From tables to the file's definitions. Each function takes all the tables of its kind, in this sequence.
namespace batsched {

using Tables = std::vector<const Table*>;

struct SheetsRead {
  ProblemFile file;
  NameRegistry machines;
  NameRegistry resources;
  std::size_t listed_machines = 0;  ///< The first so many of the file's have a row of their own.
  std::size_t listed_resources = 0;
};

void read_resources(const Tables& tables, SheetsRead& read);
void read_machines(const Tables& tables, SheetsRead& read);
/// Products and orders that no sheet defines are faults, unless the file is for a daemon, which may know them.
void read_work(const Tables& tables, const FileOptions& options, SheetsRead& read);
void read_shifts(const Tables& tables, SheetsRead& read);
/// They are the whole list only for the machines and resources that the file lists. `for_daemon`, the others' rows
/// are added to what it has.
void read_holidays(const Tables& tables, bool for_daemon, SheetsRead& read);
void read_setups(const Tables& tables, SheetsRead& read);
void read_floor(const Tables& tables, SheetsRead& read);

/// In a cell of machines, or of resources.
constexpr std::string_view kEveryOne = "all";
/// In a setup's `from` and `to`.
constexpr std::string_view kAnyFamily = "*";

}  // namespace batsched
