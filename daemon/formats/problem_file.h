#pragma once

#include <array>
#include <string_view>

#include "daemon/formats/json.h"
#include "daemon/formats/problem.h"
#include "daemon/formats/time_text.h"
#include "scheduler/shop/event.h"

namespace batsched {

constexpr std::array<std::string_view, 6> kFileFormats{"json", "csv", "fjs", "jsp", "osp", "dag"};

struct FileOptions {
  std::string format;  ///< Empty: told from the content, and failing that the name.
  const date::time_zone* zone = nullptr;
  DateOrder date_order = DateOrder::kUnknown;
  Moment present;
  bool for_daemon = false;  ///< Then a plan cannot begin in 1970: times count from the present instead.
};

/// Each throws InputError with the place in the file, but not the file's name.
ProblemFile read_problem(std::string_view bytes, std::string_view file_name, const FileOptions& options);
/// A problem or a CSV turned into events, or the events of a JSON or JSON Lines file as they are.
std::vector<Json> read_events(std::string_view bytes, std::string_view file_name, const FileOptions& options,
                              std::vector<std::string>& warnings);
/// Takes all definitions out of `file`, and adds to its warnings.
Plant plant_of(ProblemFile& file);

}  // namespace batsched
