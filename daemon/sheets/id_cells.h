#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "scheduler/model/resource.h"

// How ids stand in cells.
//
// Programs write the whole number 10 as "10.0", and a cell's format may show 17 as "A-0017". The ids are 10 and A-0017.
// An id that a sheet would read as anything else, like "10.0" itself, "Total" or "M1, large", is written as a JSON list
// of one.
namespace batsched {

/// On the sheet of machines or of resources: the shop has none. An empty sheet would imply those that the work names.
constexpr std::string_view kEmptyList = "[]";

/// "10" for "10.0". But "10.000" may be ten thousand, and stays.
std::string_view without_zero_decimals(std::string_view text);
bool is_json_list(std::string_view text);

/// Whether a cell with just this text is read as that id, also in a list.
bool is_plain_id(const std::string& id);
std::string id_cell(const std::string& id);
std::string list_cell(const std::vector<std::string>& names);

/// The machines, or the resources, on a workbook's own sheet. Any other name is written as JSON; see NameRegistry.
class ListedNames {
 public:
  template <class Records>
  explicit ListedNames(const Records& records) {
    for (const auto& record : records) names_.insert(record.id);
  }

  std::string cell(const std::vector<std::string>& names) const;
  std::string needs_cell(const std::vector<Need>& needs) const;

 private:
  bool has_all(const std::vector<std::string>& names) const;

  std::set<std::string> names_;
};

/// Release 1.1 took such cells as they are stored, as "10.0" or "17". What a daemon has under that spelling keeps it.
/// Machines and resources are looked up as they are read. The others are left to the daemon; see `FormerIds`.
class FormerSpellings {
 public:
  using ById = std::map<std::string, std::string>;

  FormerSpellings(const std::set<std::string>& machines, const std::set<std::string>& resources)
      : machines_(machines), resources_(resources) {}

  /// The id to use for a cell of that field.
  std::string choose(std::string_view field, std::string id, const std::string& former);

  /// By "order", "operation" and "product".
  std::map<std::string, ById> noted;

 private:
  const std::set<std::string>& machines_;
  const std::set<std::string>& resources_;
};

}  // namespace batsched
