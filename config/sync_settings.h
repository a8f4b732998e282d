#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "scheduler/text/duration.h"

// The [[source]] and [[sink]] sections; see docs/sync.md. Relative paths have been made to count from the settings.
namespace batsched {

/// Exactly one of `file`, `url` and `odbc` is set.
struct Endpoint {
  std::string kind;  ///< "source" or "sink".
  std::string name;
  std::string place;  ///< The file and line, for messages.
  std::string file;
  std::string url;
  std::string odbc;
  /// The files of a source's `queries`, or of a sink's `statements`, each with its key.
  std::vector<std::pair<std::string, std::string>> sql_files;
  std::string username;
  std::string password_file;
  std::string headers_file;
  std::string ca_file;
  Milliseconds every = 0;
  Milliseconds timeout = 30'000;

  /// It is heard of at least this often. A sink that has nothing to send needs no event each second.
  Milliseconds report_period() const { return kind == "sink" ? std::max<Milliseconds>(every, 300'000) : every; }
};

struct SourceSettings : Endpoint {
  bool cancel_missing = false;
  Milliseconds max_age = 0;  ///< Of a file; 0 for any.
  std::string format;
  std::string timezone;
  std::vector<std::string> columns;  ///< Each is FIELD=HEADING.
  std::vector<std::string> sheets;
  std::string encoding;
};

}  // namespace batsched
