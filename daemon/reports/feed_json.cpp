#include "daemon/reports/feed_json.h"

namespace batsched {

Json change_json(const FeedEntry& entry) {
  Json json{{"seq", entry.seq}, {"at_s", json_seconds(entry.at)}, {"kind", entry.kind}};
  for (const auto& [key, id] :
       {std::pair{"order", &entry.order}, {"operation", &entry.operation}, {"machine", &entry.machine}}) {
    if (!id->empty()) json[key] = *id;
  }
  if (entry.kind == feed::kUndone) {
    json["of"] = entry.of;
  } else if (entry.kind.starts_with("operation.")) {
    json["machine"] = text_or_null(entry.machine);
  } else {
    json["reason"] = text_or_null(entry.reason);
  }
  if (entry.kind.starts_with("order."))
    json.update({{"end_s", json_seconds(entry.end)}, {"due_s", json_seconds(entry.due)}});
  if (entry.kind == feed::kFinished) {
    json.update({{"done", json_number(entry.done.value_or(0))},
                 {"scrap", json_number(entry.scrap.value_or(0))},
                 {"work_s", json_seconds(entry.work)}});
  }
  return json;
}

std::string changes_text(std::span<const FeedEntry> entries) {
  Json list = Json::array();
  for (const FeedEntry& entry : entries) list.push_back(change_json(entry));
  return json_text({{"changes", std::move(list)}});
}

}  // namespace batsched
