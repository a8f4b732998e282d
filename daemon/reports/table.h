#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace batsched {

/// Control characters as escapes, so that an id cannot forge a line or steer a terminal.
std::string printable(std::string_view text);
/// In characters.
std::size_t width_of(std::string_view text);

/// Aligned columns; the first row is the header. Columns named in `numeric` are aligned right.
std::string table_text(std::vector<std::vector<std::string>> rows, const std::vector<std::size_t>& numeric = {});

}  // namespace batsched
