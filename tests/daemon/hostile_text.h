#pragma once

#include <array>
#include <map>

#include "daemon/formats/values.h"
#include "scheduler/text/text.h"
#include "scheduler/util/random.h"

namespace batsched {

/// Ids and data that mean something else in a workbook, in XML, in CSV, or to our own reader of sheets.
class HostileText {
 public:
  explicit HostileText(std::uint64_t seed) : random_(seed) {}

  /// The problem with each name replaced throughout, and with data on its orders and operations.
  Json renamed(const Json& json, const std::string& key = "") {
    if (json.is_string()) return holds_names(key) ? Json(name_for(json, key)) : json;
    Json result = json;
    if (json.is_array()) {
      for (Json& item : result) item = renamed(item, key);
    } else if (json.is_object()) {
      const bool is_map = key == "capabilities" || key == "machine_per_piece" ||
                          ((key == "machines" || key == "resources") && !json.contains("id"));
      result = Json::object();
      for (const auto& item : json.items())
        result[is_map ? name_for(item.key(), key) : item.key()] = renamed(item.value(), is_map ? "" : item.key());
      if (key == "orders" || key == "operations")
        result["data"][draw()] = random_.chance(0.8) ? Json(draw()) : Json{draw(), 1.5};
    }
    return result;
  }

 private:
  static constexpr std::array kParts{
      "_x1200_", "_x000D_", "_x005F_", "=1+1",   "+1",         "@a",   "'",      "\"",   "<b>",   "&amp;",
      "]]>",     "a,b",     "a;b",     "a|b",    "a/b",        "a\\b", "a\tb",   "a\nb", "a\rb",  "\x01",
      "\x7f",    "\uFFFE",  "\uFFFF",  "\u202E", "\U0001F987", "é",    "-",      "*",    "NaN",   "N/A",
      "#REF!",   "TRUE",    "null",    "Total",  "10.0",       "007",  "1e5",    "1,5",  "3-4",   "2027-03-01",
      "12:30",   "[1]",     "[\"a\"]", "{a}",    "(work)",     "a:5",  "a or b", "%s{}", "Order", "Machine",
      "Due",     "Qty",     "a  b",    "?",      "History",    "x (2)"};

  static bool holds_names(const std::string& key) {
    constexpr std::array kKeys{
        "id",         "order",        "operation", "product", "machine",      "machines",  "resource", "resources",
        "capability", "capabilities", "family",    "after",   "after_orders", "any_order", "from",     "to"};
    return std::ranges::count(kKeys, key) > 0;
  }

  std::string draw() {
    std::string text = kParts[random_.below(kParts.size())];
    while (text.size() < 60 && random_.chance(0.3)) text += kParts[random_.below(kParts.size())];
    return text;
  }

  std::string name_for(const std::string& name, const std::string& key) {
    const bool is_time = (key == "from" || key == "to") && name.find(':') != std::string::npos;
    if (name.empty() || is_time) return name;
    while (!names_.contains(name)) {
      const std::string text = draw();
      if (is_an_id(text) && std::ranges::none_of(names_, [&](const auto& entry) { return entry.second == text; }))
        names_[name] = text;
    }
    return names_.at(name);
  }

  static bool is_an_id(const std::string& text) {
    try {
      return id_from(text) == text;
    } catch (const BadValue&) {
      return false;
    }
  }

  Random random_;
  std::map<std::string, std::string> names_;
};

}  // namespace batsched
