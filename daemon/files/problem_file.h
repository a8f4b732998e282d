#pragma once

#include <functional>
#include <string_view>

#include "daemon/formats/file_options.h"
#include "daemon/formats/json.h"
#include "daemon/sheets/headings/column_survey.h"
#include "scheduler/events/event.h"

namespace batsched {

struct FileEvent {
  FileEvent(const Json& event, std::string own_place);

  std::string json;
  std::string label;
  std::string place;         ///< In the file, for messages.
  std::string only_for_new;  ///< Of progress: see `owner_of`.
  /// It defines a machine that the file's progress removes: an export has one for the work that still runs there.
  bool is_removed_again = false;
  bool only_for_known = false;  ///< It changes some columns of an order, and is passed over if there is no such order.
  bool is_closed = false;  ///< The file calls its order finished or cancelled, so nothing is lost if that is not known.
  bool restates = false;   ///< A trial has found that it changes nothing.
  std::vector<std::string> warnings;  ///< Of that trial.
};

struct FileEvents {
  std::vector<FileEvent> events;
  bool is_problem = false;  ///< Else the file holds events as they are.
  ProblemFile rest;         ///< Without its definitions.
};

/// Each throws InputError with the place in the file, but not the file's name.
ProblemFile read_problem(std::string_view bytes, std::string_view file_name, const FileOptions& options);
/// A problem or sheets turned into events, or the events of a JSON or JSON Lines file as they are. For the former,
/// `prepare` may first add to the options what a daemon knows.
FileEvents read_file_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                            const std::function<void(FileOptions&)>& prepare = {});
/// The same for sheets that come from no file.
FileEvents read_book_events(const Workbook& book, const FileOptions& options);
/// The same, parsed.
std::vector<Json> read_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                              std::vector<std::string>& warnings);
/// Nothing for a file that has no sheets.
std::vector<ColumnSurvey> survey_columns_of(std::string_view bytes, std::string_view file_name,
                                            const FileOptions& options);
/// Takes all definitions out of `file`, and adds to its warnings.
Plant plant_of(ProblemFile& file);

}  // namespace batsched
