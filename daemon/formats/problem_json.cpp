#include "daemon/formats/problem_json.h"

#include <fmt/format.h>

#include <set>

#include "daemon/formats/event_json.h"
#include "daemon/formats/machine_json.h"
#include "daemon/formats/order_json.h"
#include "daemon/formats/progress.h"
#include "daemon/formats/resource_json.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

template <class Item>
void read_list(Fields& fields, std::string_view key, std::vector<Item>& items, Item (*read)(Fields&)) {
  std::set<std::string> ids;
  fields.each(key, [&](const Json& json, const std::string& place) {
    Fields item(json, place, fields.reading());
    items.push_back(read(item));
    if (!ids.insert(items.back().id).second)
      throw InputError(item.path("id"), fmt::format("the id '{}' is repeated", items.back().id));
    item.finish();
  });
}

template <class Item, class ToJson>
void append_lines(std::string& text, std::string_view key, const std::vector<Item>& items, ToJson to_json) {
  text += fmt::format(",\n \"{}\": [", key);
  for (const Item& item : items) text.append(&item == items.data() ? "\n  " : ",\n  ").append(json_text(to_json(item)));
  text += ']';
}

}  // namespace

ProblemFile problem_from_json(const Json& json, Reading& reading, const FileOptions& options) {
  if (json.is_array() || !member(json, "type").is_null())
    throw InputError("", "it holds events, not a problem; `batsched send` takes those");
  Fields fields(json, "", reading);
  ProblemFile file{.now = reading.time.origin.value_or(kEpoch)};
  if (const auto name = fields.maybe("timezone", text_from)) {
    try {
      reading.time.zone = zone_named(*name);
    } catch (const InputError& error) {
      throw InputError("timezone", error.what());
    }
  }
  file.zone = reading.time.zone;
  if (const auto now = fields.time("now")) {
    if (*now < kEpoch) throw InputError("now", "it must not be negative");
    // A small `now` is the moment that the file's times count from, wherever that is.
    if (reading.time.met_absolute || !options.for_daemon)
      file.now = reading.time.met_absolute ? *now : kEpoch + (*now - file.now);
    reading.time.origin = file.now;
    file.now_given = true;
  }
  read_list(fields, "machines", file.machines, read_machine);
  read_list(fields, "resources", file.resources, read_resource);
  read_list(fields, "products", file.products, read_product);
  read_list(fields, "orders", file.orders, read_order);
  for (std::size_t index = 0; index < file.orders.size(); ++index)
    file.order_places.push_back(fmt::format("orders[{}].", index));
  file.lists_orders = fields.find("orders") != nullptr;
  file.is_live = fields.maybe("live", flag_from).value_or(false);
  fields.each("progress", [&](const Json& item, const std::string& place) {
    try {
      file.progress.push_back(read_progress(item, reading));
    } catch (const InputError& error) {
      throw InputError(place, error.what());
    }
  });
  if (fields.find("machines") == nullptr) file.imply_machines();
  if (file.machines.empty() && file.resources.empty() && file.products.empty() && !file.lists_orders)
    fields.missing("orders");
  fields.finish();
  return file;
}

std::string problem_json(const ProblemFile& file) {
  std::string text = fmt::format(R"({{"now": {}, "timezone": {})", json_text(json_seconds(file.now)),
                                 json_string(zone_name(file.zone)));
  if (file.is_live) text += R"(, "live": true)";
  append_lines(text, "resources", file.resources, resource_json);
  append_lines(text, "machines", file.machines, machine_json);
  append_lines(text, "products", file.products, product_json);
  append_lines(text, "orders", file.orders, order_json);
  append_lines(text, "progress", file.progress, event_json);
  return text + "}\n";
}

}  // namespace batsched
