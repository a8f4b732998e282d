#pragma once

#include <string>
#include <string_view>

// Text that XML cannot hold: control characters, U+FFFE and U+FFFF.
namespace batsched {

/// Each such character becomes `stand_in`, for where nothing has to be read back.
std::string fit_for_xml(std::string_view text, std::string_view stand_in);

/// A workbook writes any character as its UTF-16 code, as in "_x000D_". So text that looks like that is escaped too.
std::string escaped_for_workbook(std::string_view text);
std::string unescaped_from_workbook(std::string_view text);

}  // namespace batsched
