#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace batsched {

struct SqlStatement {
  std::string text;                     ///< With a `?` for each parameter, as ODBC has them.
  std::vector<std::string> parameters;  ///< In their sequence.
};

/// Finds the parameters like `:order`, but not in quotes or comments, and not in a cast like `x::date`. The comments
/// and a last semicolon are dropped, since some drivers take neither.
SqlStatement parse_sql(std::string_view sql);
/// The same for a file. Throws std::runtime_error with its name, also if it is empty.
SqlStatement read_sql(const std::string& file);

}  // namespace batsched
