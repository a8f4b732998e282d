#include "daemon/sheets/headings/layout.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

Heading* labelled(Layout& layout, const std::string& label) {
  const auto found = std::ranges::find_if(layout.headings, [&](const Heading& heading) {
    return (heading.unit.is_known() ? plain_word(heading.text.substr(0, heading.text.find_first_of("([")))
                                    : plain_word(heading.text)) == label;
  });
  return found != layout.headings.end() ? &*found : nullptr;
}

void apply_columns(Layout& layout, const ErpExport::Columns& columns) {
  const bool is_told =
      std::ranges::any_of(layout.headings, [&](const Heading& one) { return one.by_flag && one.means(columns.field); });
  const Meaning* meaning =
      columns.field == "data" || is_told ? nullptr : meaning_named(SheetKind::kWork, columns.field);
  for (const std::string& label : columns.labels) {
    Heading* heading = labelled(layout, label);
    if (heading == nullptr || heading->by_flag) continue;
    heading->meaning = std::exchange(meaning, nullptr);
    heading->told = true;
    heading->rank = -1;
    heading->language = nullptr;
    if (!heading->unit.is_known()) heading->unit = parse_unit(columns.unit);
    heading->role = columns.field == "version" ? DataRole::kVersion
                    : columns.field == "card"  ? DataRole::kCard
                                               : DataRole::kOther;
  }
}

}  // namespace

void apply_erp_export(Layout& layout) {
  for (const ErpExport& known : erp_exports()) {
    if (!std::ranges::all_of(known.known_by,
                             [&](const std::string& label) { return labelled(layout, label) != nullptr; }))
      continue;
    for (const ErpExport::Columns& columns : known.columns) apply_columns(layout, columns);
    layout.system = known.name;
    return;
  }
}

}  // namespace batsched
