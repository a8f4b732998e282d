#include "daemon/reports/order_reports.h"

#include "daemon/formats/order_json.h"

namespace batsched {

std::vector<OverrideRow> override_rows(const Plant& plant, const std::set<std::string>& orders) {
  std::vector<OverrideRow> rows;
  for (const std::string& id : orders) {
    const auto found = plant.orders.find(id);
    if (found == plant.orders.end() || found->second.overrides.empty() || found->second.closed()) continue;
    for (const auto& [field, own] : found->second.overrides) {
      rows.push_back({id, field, plain_text(order_field_json(found->second.spec, field)),
                      plain_text(order_field_json(own.source, field)), own.since});
    }
  }
  return rows;
}

}  // namespace batsched
