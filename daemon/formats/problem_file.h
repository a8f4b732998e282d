#pragma once

#include <array>
#include <functional>
#include <string_view>

#include "daemon/formats/json.h"
#include "daemon/formats/problem.h"
#include "daemon/formats/time_text.h"
#include "scheduler/shop/event.h"

namespace batsched {

constexpr std::array<std::string_view, 7> kFileFormats{"json", "csv", "xlsx", "fjs", "jsp", "osp", "dag"};

/// The usual ones are the settings', and hold only where they fit.
struct SheetOptions {
  std::vector<std::string> columns;  ///< Each is FIELD=HEADING.
  std::vector<std::string> usual_columns;
  std::vector<std::string> sheets;
  std::vector<std::string> usual_sheets;
  std::string encoding;
  std::string usual_encoding;
};

struct FileOptions {
  std::string format;  ///< Empty: told from the content, and failing that the name.
  const date::time_zone* zone = nullptr;
  DateOrder date_order = DateOrder::kUnknown;
  Moment present;
  bool for_daemon = false;  ///< Then a plan cannot begin in 1970: times count from the present instead.
  SheetOptions sheets;
  std::set<std::string> known_machines;  ///< A daemon's.
  std::set<std::string> known_resources;
  Capabilities known_capabilities;
};

struct FileEvent {
  std::string json;
  std::string place;         ///< In the file, for messages.
  std::string only_for_new;  ///< Of progress: see `owner_of`.
  /// It defines a machine that the file's progress removes: an export has one for the work that still runs there.
  bool is_removed_again = false;
  bool restates = false;  ///< A trial has found that it changes nothing.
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
/// The same, parsed.
std::vector<Json> read_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                              std::vector<std::string>& warnings);
/// Takes all definitions out of `file`, and adds to its warnings.
Plant plant_of(ProblemFile& file);

}  // namespace batsched
