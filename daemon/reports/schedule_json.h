#pragma once

#include <string>
#include <string_view>

#include "scheduler/model/schedule.h"

namespace batsched {

/// Written directly, with no tree between: a large schedule would take ten times its size.
void append_row_json(std::string& out, const Row& row);
/// `more` is further members, each with its leading comma. Without rows it says `"truncated": true`.
std::string schedule_json(const Schedule& schedule, std::string_view more = "", bool with_rows = true);
/// A lower bound that is much quicker to find than the text.
std::size_t least_json_bytes(const Schedule& schedule);

/// Seconds as a JSON number.
std::string seconds_text(Time time);
inline std::string seconds_text(Moment moment) { return seconds_text(moment.since_origin()); }

/// Reads back the rows of a dispatch list or a schedule. Throws std::runtime_error for other text.
std::vector<Row> rows_from_json(std::string_view text);

}  // namespace batsched
