#include "daemon/service/daemon_actions.h"

#include <fmt/format.h>
#include <malloc.h>

#include "daemon/files/file_trial.h"
#include "daemon/formats/event_json.h"
#include "daemon/http/message.h"
#include "daemon/service/shop_trial.h"

namespace batsched {
namespace {

using http::Refusal;

/// As text, since a browser would round the long numbers in `data`. With ids, so that they may be sent twice.
Json events_to_confirm(const std::vector<FileEvent>& events) {
  const Time upload = wall_clock() - kEpoch;
  Json texts = Json::array();
  for (const FileEvent& event : events) {
    if (event.restates) continue;
    Json json = Json::parse(event.json);
    give_event_id(json, fmt::format("file-{}-{}", upload, texts.size()));
    texts.push_back(json_text(json));
  }
  return texts;
}

Json try_upload(const Upload& upload, FileTrial& trial, const FileOptions& options) {
  FileEvents file = read_file_events(upload.bytes, upload.name, options);
  if (upload.cancel_missing && !may_cancel_missing(file))
    throw InputError("", "the file lists no orders, so all would be cancelled");
  const LoadSummary summary = trial.run(file, upload.cancel_missing);
  Json json = summary_in_full(summary);
  for (const std::string& warning : file.rest.warnings) json["warnings"].push_back(warning);
  json["notes"] = file.rest.notes;
  json["events"] = events_to_confirm(file.events);
  return json;
}

Json survey_upload(const Upload& upload, FileTrial& /*trial*/, const FileOptions& options) {
  Json sheets = Json::array();
  for (const ColumnSurvey& survey : survey_columns_of(upload.bytes, upload.name, options)) {
    Json& sheet =
        sheets.emplace_back(Json{{"name", survey.sheet}, {"columns", Json::array()}, {"fields", Json::array()}});
    for (const Meaning& meaning : meanings_of(survey.kind))
      sheet["fields"].push_back({{"name", meaning.field}, {"isTime", meaning.holds_duration()}});
    for (const auto& [heading, samples] : survey.columns) {
      const char* no_meaning = !heading.by_flag ? "" : heading.ignored ? "ignore" : "data";
      sheet["columns"].push_back({{"heading", heading.text},
                                  {"samples", samples},
                                  {"field", heading.meaning != nullptr ? heading.meaning->field : no_meaning},
                                  {"unit", heading.unit.tells_time() ? heading.unit.text : ""}});
    }
  }
  return sheets;
}

Json with_trial(const Upload& upload, const Configuration& configuration, std::launch copying,
                Json (*look)(const Upload&, FileTrial&, const FileOptions&)) {
  const std::shared_ptr<void> give_back_memory(nullptr, [](void*) { malloc_trim(0); });
  try {
    ShopTrial shop(configuration, copying);
    FileTrial trial([&](std::vector<Json> questions) {
      for (Json& question : questions) question = shop.answer(question);
      return questions;
    });
    FileOptions options = configuration.file_options();
    options.for_daemon = true;
    options.sheets.columns = upload.columns;
    options.sheets.sheets = upload.sheets;
    if (!upload.date_order.empty()) options.date_order = date_order_named(upload.date_order);
    trial.add_known_names(options);
    return look(upload, trial, options);
  } catch (const StorageError& error) {
    throw Refusal(503, fmt::format("the database cannot be read: {}", error.what()));
  } catch (const std::runtime_error& error) {
    throw Refusal(422, error.what());
  }
}

}  // namespace

void DaemonActions::reconfigure(const Configuration& configuration) {
  const std::lock_guard lock(configuration_mutex_);
  configuration_ = configuration;
}

Configuration DaemonActions::configuration() {
  const std::lock_guard lock(configuration_mutex_);
  return configuration_;
}

void DaemonActions::submit(std::string payload, const Actor& actor, std::function<void(const Json&)> on_results) {
  const std::int64_t ticket = replies_.open(std::move(on_results));
  try {
    intake_.submit(std::move(payload), actor, ticket);
  } catch (const StorageError& error) {
    replies_.cancel(ticket);
    throw Refusal(503, fmt::format("the database cannot be written, so nothing was taken: {}", error.what()));
  }
}

Json DaemonActions::try_file(const Upload& upload) {
  return with_trial(upload, configuration(), std::launch::async, try_upload);
}

Json DaemonActions::survey_file(const Upload& upload) {
  return with_trial(upload, configuration(), std::launch::deferred, survey_upload);
}

}  // namespace batsched
