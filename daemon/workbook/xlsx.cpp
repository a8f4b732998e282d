#include "daemon/workbook/xlsx.h"

#include <fmt/format.h>

#include <filesystem>

#include "daemon/workbook/ods.h"
#include "daemon/workbook/package.h"
#include "daemon/workbook/sheet_part.h"
#include "daemon/workbook/xml_text.h"
#include "scheduler/model/input_error.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::string_view kZipMark = "PK\x03\x04";
constexpr std::string_view kCompoundMark = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";
constexpr std::size_t kMostStyles = 200'000;

bool is_lock_file(std::string_view file_name) {
  const std::string name = std::filesystem::path(file_name).filename();
  return name.starts_with("~$") || name.starts_with(".~lock.");
}

void refuse_other_kinds(std::string_view bytes, std::string_view file_name) {
  using namespace std::string_view_literals;
  if (bytes.starts_with(kZipMark)) return;
  if (is_lock_file(file_name))
    throw InputError("", "it is the lock file of a workbook that is open; name the workbook itself");
  if (!bytes.starts_with(kCompoundMark))
    throw_damaged(bytes.empty() ? "it is empty" : "it does not begin as a workbook does");
  if (bytes.find("E\0n\0c\0r\0y\0p\0t\0"sv) != std::string_view::npos)
    throw InputError("", "the workbook is locked with a password; save a copy without one");
  throw InputError("",
                   "it is an old .xls workbook, or one that is locked with a password; save it as .xlsx without one");
}

struct Relation {
  std::string kind;
  std::string part;
};

/// By id.
std::map<std::string, Relation> relations_of(Package& package, const std::filesystem::path& part) {
  std::map<std::string, Relation> relations;
  const std::string list = part.parent_path() / "_rels" / (part.filename().string() + ".rels");
  if (!package.has(list)) return relations;
  package.parse(list, {[&](const Element& element) {
                  if (element.name != "Relationship" || relations.size() > 4 * kMostSheets) return;
                  const std::string_view type = element["Type"];
                  const std::filesystem::path target = part.parent_path() / element["Target"].substr(0, 1000);
                  relations[std::string(element["Id"].substr(0, 1000))] = {
                      std::string(type.substr(type.rfind('/') + 1).substr(0, 100)),
                      target.lexically_normal().relative_path()};
                }});
  return relations;
}

std::string part_of_kind(const std::map<std::string, Relation>& relations, std::string_view kind) {
  for (const auto& [id, relation] : relations) {
    if (relation.kind == kind) return relation.part;
  }
  return "";
}

std::vector<NumberFormat> read_styles(Package& package, const std::string& part) {
  std::map<int, NumberFormat> own;
  std::vector<NumberFormat> by_style;
  std::string_view within;
  package.parse(part, {[&](const Element& element) {
                         if (element.name == "numFmts") within = "numFmts";
                         if (element.name == "cellXfs") within = "cellXfs";
                         if (own.size() + by_style.size() > kMostStyles)
                           throw_damaged("it has more styles than a workbook can");
                         const int id = static_cast<int>(whole_number_in(element["numFmtId"]));
                         if (element.name == "numFmt" && within == "numFmts")
                           own[id] = NumberFormat(element["formatCode"]);
                         if (element.name == "xf" && within == "cellXfs")
                           by_style.push_back(own.contains(id) ? own[id] : NumberFormat::built_in(id));
                       },
                       [&](std::string_view name) { within = name == within ? "" : within; }});
  return by_style;
}

}  // namespace

bool looks_like_workbook(std::string_view bytes, std::string_view file_name) {
  return bytes.starts_with(kZipMark) || bytes.starts_with(kCompoundMark) || is_lock_file(file_name);
}

Workbook read_xlsx(std::string_view bytes, std::string_view file_name, const std::vector<std::string>& wanted) {
  refuse_other_kinds(bytes, file_name);
  Package package(bytes);
  std::string main = part_of_kind(relations_of(package, ""), "officeDocument");
  if (main.empty()) main = "xl/workbook.xml";
  if (package.has("content.xml")) return read_ods(package, wanted);
  if (main.ends_with(".bin")) throw InputError("", "it is a binary workbook (.xlsb); save it as .xlsx");
  if (!package.has(main)) throw InputError("", "it is a ZIP file, but no workbook, or a damaged one");

  Workbook book;
  SharedParts shared;
  const auto relations = relations_of(package, main);
  std::vector<std::string> parts;
  package.parse(main, {[&](const Element& element) {
                  // An extension has a second one, which does not repeat the flag.
                  if (element.name == "workbookPr") shared.from_1904 |= is_on(element["date1904"]);
                  if (element.name == "calcPr") shared.never_calculated = is_on(element["fullCalcOnLoad"]);
                  // A macro sheet may have no part.
                  if (element.name != "sheet" || element["id"].empty()) return;
                  const auto relation = relations.find(std::string(element["id"]));
                  if (relation == relations.end())
                    throw_damaged(fmt::format("the sheet '{}' is missing", excerpt(element["name"])));
                  if (relation->second.kind != "worksheet") return;
                  if (parts.size() == kMostSheets)
                    throw InputError("", fmt::format("it has more than the limit of {} sheets", kMostSheets));
                  Grid& grid = book.grids.emplace_back();
                  grid.name = excerpt(unescaped_from_workbook(element["name"]), 200);
                  grid.hidden = !element["state"].empty() && element["state"] != "visible";
                  parts.push_back(relation->second.part);
                }});
  if (parts.empty()) throw InputError("", "it is no workbook, or one without sheets");
  if (const std::string part = part_of_kind(relations, "styles"); package.has(part))
    shared.styles = read_styles(package, part);
  if (const std::string part = part_of_kind(relations, "sharedStrings"); package.has(part))
    shared.strings = read_shared_strings(package, part, book);
  for (std::size_t index = 0; index < parts.size(); ++index) {
    Grid& grid = book.grids[index];
    grid.choose_by(wanted);
    if (!grid.hidden) read_sheet_part(package, parts[index], shared, book, grid);
  }
  return book;
}

}  // namespace batsched
