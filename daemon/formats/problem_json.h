#pragma once

#include "daemon/formats/fields.h"
#include "daemon/formats/file_options.h"

namespace batsched {

/// Throws InputError.
ProblemFile problem_from_json(const Json& json, Reading& reading, const FileOptions& options);
/// With a line for each definition and each report.
std::string problem_json(const ProblemFile& file);

}  // namespace batsched
