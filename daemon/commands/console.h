#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "daemon/commands/commands.h"
#include "daemon/files/problem_file.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/schedule.h"
#include "scheduler/text/text.h"

namespace batsched {

/// To standard output. Throws if that cannot take it.
void print(std::string_view text);
void print_warnings(const std::string& file, const std::vector<std::string>& warnings);
/// Its warnings, and how its sheets were understood. A program that names its columns as the manual does hears no
/// notes.
void print_remarks(const std::string& path, const ProblemFile& file, bool for_a_program);
/// The table, the chart and the totals.
void print_schedule(const Schedule& schedule, const date::time_zone* zone);

/// The settings speak where the flags do not.
FileOptions file_options(const FileArguments& file, const Configuration& configuration);

/// Runs `read` on the file's bytes, and puts the file's name before any error.
template <class Read>
auto from_file(const std::string& path, Read read) {
  try {
    return read(read_file(path));
  } catch (const InputError& error) {
    throw InputError(path, error.what());
  } catch (const BadValue& error) {
    throw InputError(path, error.what());
  }
}

}  // namespace batsched
