#include "daemon/formats/event_json.h"
#include "daemon/formats/progress.h"
#include "daemon/sheets/sheet_readers.h"

namespace batsched {
namespace {

/// Null for an empty cell or a bad one.
Json value_in(const TableRow& row, const Heading& heading) {
  const auto or_null = [](const auto& value) { return value ? Json(*value) : Json(); };
  switch (heading.meaning->spelling) {
    case Spelling::kStart: return json_seconds(row.moment(&heading, BareDate::kStart));
    case Spelling::kDuration: return json_seconds(row.duration(&heading));
    case Spelling::kQuantity:
      return or_null(row.number(&heading, [](const Json& value) { return value.get<double>(); }));
    case Spelling::kIds: return or_null(row.ids(&heading));
    default: return or_null(row.name(&heading));
  }
}

}  // namespace

void read_floor(const Tables& tables, SheetsRead& read) {
  for (const Table* table : tables) {
    for (const TableRow& row : table->rows) {
      Json json = Json::object();
      for (const Heading& heading : table->layout.headings) {
        if (heading.meaning == nullptr) continue;
        if (Json value = value_in(row, heading); !value.is_null())
          json[heading.means("event") ? "type" : heading.meaning->field] = std::move(value);
      }
      if (json["type"] == kEventName<event::UpdateMachine>) {
        json["id"] = json["machine"];
        json.erase("machine");
        json.emplace("family", nullptr);
      }
      try {
        Reading reading;
        read.file.progress.push_back(read_progress(json, reading));
        for (const std::string& warning : reading.warnings) table->remarks.warn(row.place(), warning);
      } catch (const InputError& error) {
        table->remarks.fault(row.place(), error.what());
      }
    }
  }
}

}  // namespace batsched
