#include "daemon/sheets/id_cells.h"

#include <fmt/format.h>

#include "daemon/formats/resource_json.h"
#include "daemon/sheets/headings/vocabulary.h"
#include "daemon/workbook/grid.h"
#include "scheduler/text/names.h"

namespace batsched {

std::string_view without_zero_decimals(std::string_view text) {
  const std::size_t mark = text.find_first_not_of("0123456789");
  if (mark == 0 || mark == std::string_view::npos || (text[mark] != '.' && text[mark] != ',')) return text;
  const std::string_view decimals = text.substr(mark + 1);
  const bool may_be_thousands = decimals.size() == 3 && mark <= 3;
  return decimals.empty() || may_be_thousands || decimals.find_first_not_of('0') != std::string_view::npos
             ? text
             : text.substr(0, mark);
}

bool is_json_list(std::string_view text) { return text.starts_with("[\"") && text.ends_with("\"]"); }

bool is_plain_id(const std::string& id) {
  const auto is_awkward = [](char letter) {
    return static_cast<unsigned char>(letter) < ' ' || std::string_view(",;|[{").find(letter) != std::string_view::npos;
  };
  return std::ranges::none_of(id, is_awkward) && !marks_no_value(id) &&
         id.find_first_not_of("-=_*\"") != std::string::npos && without_zero_decimals(id) == id && !is_error_text(id) &&
         !labels_a_total(id);
}

std::string id_cell(const std::string& id) { return id.empty() ? "" : list_cell({id}); }

std::string list_cell(const std::vector<std::string>& names) {
  if (names.empty()) return "-";
  return std::ranges::all_of(names, is_plain_id) ? fmt::to_string(fmt::join(names, " | ")) : json_text(names);
}

bool ListedNames::has_all(const std::vector<std::string>& names) const {
  return std::ranges::all_of(names, [&](const std::string& name) { return names_.contains(name); });
}

std::string ListedNames::cell(const std::vector<std::string>& names) const {
  return has_all(names) ? list_cell(names) : json_text(names);
}

std::string ListedNames::needs_cell(const std::vector<Need>& needs) const {
  std::vector<std::string> parts;
  bool is_plain = true;
  for (const Need& need : needs) {
    is_plain &= has_all(need.resources) && std::ranges::all_of(need.resources, is_plain_id) &&
                (need.capability.empty() || is_plain_id(need.capability));
    parts.push_back((need.capability.empty() ? fmt::to_string(fmt::join(need.resources, "|")) : '@' + need.capability) +
                    (need.during == During::kAll ? "" : fmt::format(" ({})", name_of(need.during))));
  }
  std::string plain = fmt::to_string(fmt::join(parts, "; "));
  try {
    is_plain = is_plain && !is_error_text(plain) && parse_needs(plain) == needs;
  } catch (const BadValue&) {
    is_plain = false;
  }
  return is_plain ? plain : json_text(needs_json(needs));
}

std::string FormerSpellings::choose(std::string_view field, std::string id, const std::string& former) {
  if (id == former) return id;
  const std::set<std::string>* known = field == "machine" || field == "alternative" || field == "among"  ? &machines_
                                       : field == "resource" || field == "resources" || field == "needs" ? &resources_
                                                                                                         : nullptr;
  if (known != nullptr) return known->contains(former) && !known->contains(id) ? former : id;
  noted[field == "after_orders"                   ? "order"
        : field == "sequence" || field == "after" ? "operation"
                                                  : std::string(field)]
      .emplace(id, former);
  return id;
}

}  // namespace batsched
