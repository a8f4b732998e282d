#pragma once

#include <array>
#include <string_view>

#include "daemon/formats/problem.h"
#include "daemon/formats/time_text.h"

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
  std::map<std::string, std::string> statuses;  ///< By further word: open, held, finished or cancelled.
};

/// What a file does to a planner's overrides. By default, sheets keep them and a problem file drops them.
enum class OverrideRule { kByFormat, kKeep, kDrop };

struct FileOptions {
  std::string format;  ///< Empty: told from the content, and failing that the name.
  const date::time_zone* zone = nullptr;
  DateOrder date_order = DateOrder::kUnknown;
  Moment present;
  bool for_daemon = false;  ///< Then a plan cannot begin in 1970: times count from the present instead.
  SheetOptions sheets;
  OverrideRule overrides = OverrideRule::kByFormat;
  std::set<std::string> known_machines;  ///< A daemon's.
  std::set<std::string> known_resources;
  Capabilities known_capabilities;
};

}  // namespace batsched
