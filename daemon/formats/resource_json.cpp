#include "daemon/formats/resource_json.h"

#include <fmt/format.h>

#include "daemon/formats/calendar_json.h"
#include "daemon/formats/record_json.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

std::optional<During> during_named(std::string_view name) {
  for (const During during : {During::kSetup, During::kWork, During::kAll}) {
    if (folded(name) == name_of(during)) return during;
  }
  return std::nullopt;
}

std::vector<std::string> alternatives_from(const Json& value) {
  std::vector<std::string> ids = ids_from(value);
  if (ids.empty()) throw BadValue("it must name a resource");
  if (ids.size() > limits::kResources)
    throw BadValue(fmt::format("there are more than the limit of {}", limits::kResources));
  return ids;
}

Need need_from(const Json& value, const std::string& place, Reading& reading) {
  if (value.is_array())
    throw BadValue(R"(it is ambiguous: write one of several as {"resources": [...]}, and each need apart)");
  if (!value.is_object()) return {{id_from(value)}};
  Fields fields(value, place, reading);
  Need need;
  for (const char* key : {"resources", "resource", "id"}) {
    if (need.resources.empty()) need.resources = fields.maybe(key, alternatives_from).value_or(need.resources);
  }
  need.capability = fields.maybe("capability", id_from).value_or("");
  need.during = fields.maybe("during", during_from).value_or(During::kAll);
  if (fields.find("count") != nullptr)
    throw InputError(fields.path("count"), "a need takes one; list it twice for two");
  if (need.resources.empty() && need.capability.empty())
    fields.missing("resources", "a need names resources or a capability");
  fields.finish();
  return need;
}

void check_number_of_needs(std::size_t count) {
  if (count > limits::kNeeds) throw BadValue(fmt::format("there are more than the limit of {} needs", limits::kNeeds));
}

Resource read_resource_with(Fields& fields, int assumed_count) {
  Resource resource{.id = fields.require("id", id_from)};
  read_fields(fields, resource);
  for (std::string& name : fields.maybe("capabilities", ids_from).value_or(std::vector<std::string>()))
    resource.capabilities.insert(std::move(name));
  const int count = fields.find("count") != nullptr ? resource.count : assumed_count;
  resource.shifts = read_shifts(fields, count);
  resource.open = read_entries(fields, "open", count);
  resource.closed = read_entries(fields, "closed", count);
  return resource;
}

}  // namespace

During during_from(const Json& value) {
  const std::string name = text_from(value);
  if (const auto during = during_named(name)) return *during;
  throw BadValue(fmt::format(R"('{}' is not a phase; write "setup", "work" or "all")", excerpt(name)));
}

std::vector<Need> needs_from(const Json& value, const std::string& place, Reading& reading) {
  if (!value.is_array()) return {need_from(value, place, reading)};
  check_number_of_needs(value.size());
  std::vector<Need> needs;
  for (const Json& item : value) {
    const std::string own = fmt::format("{}[{}]", place, needs.size());
    needs.push_back(at_place(own, [&] { return need_from(item, own, reading); }));
  }
  return needs;
}

std::vector<Need> parse_needs(std::string_view text) {
  std::vector<Need> needs;
  for (const std::string& item : text == "-" ? std::vector<std::string>() : split(text, ",;\n")) {
    Need& need = needs.emplace_back();
    std::string_view names = item;
    if (const std::size_t open = names.rfind('('); open != std::string_view::npos && names.ends_with(')')) {
      const auto during = during_named(names.substr(open + 1, names.size() - open - 2));
      need.during = during.value_or(During::kAll);
      if (during) names = trim(names.substr(0, open));
    }
    if (names.starts_with('@')) {
      need.capability = id_from(names.substr(1));
    } else {
      need.resources = alternatives_from(split(names, "|"));
    }
  }
  check_number_of_needs(needs.size());
  return needs;
}

Json needs_json(const std::vector<Need>& needs) {
  Json list = Json::array();
  for (const Need& need : needs) {
    Json json{{"during", name_of(need.during)}};
    if (!need.resources.empty()) json["resources"] = need.resources;
    if (!need.capability.empty()) json["capability"] = need.capability;
    list.push_back(std::move(json));
  }
  return list;
}

Resource read_resource(Fields& fields) { return read_resource_with(fields, 1); }

Resource read_resource_update(Fields& fields) { return read_resource_with(fields, limits::kCount); }

Json resource_json(const Resource& resource) {
  Json json{{"id", resource.id}};
  write_fields(json, resource);
  if (!resource.capabilities.empty()) json["capabilities"] = resource.capabilities;
  write_shifts(json, resource.shifts);
  for (const CalendarEntry& entry : resource.open) json["open"].push_back(entry_json(entry));
  for (const CalendarEntry& entry : resource.closed) json["closed"].push_back(entry_json(entry));
  return json;
}

}  // namespace batsched
