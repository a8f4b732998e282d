#pragma once

#include <string_view>

#include "daemon/workbook/grid.h"

namespace batsched {

/// Whether it is a spreadsheet program's own file, of any kind, and no text.
bool looks_like_workbook(std::string_view bytes, std::string_view file_name);

/// The values that an .xlsx or .ods workbook has stored. A hidden sheet has no cells, unless it is among `wanted`; with
/// any `wanted`, nor have the others. Throws InputError, which for a kind of file that it cannot read says what to do.
Workbook read_xlsx(std::string_view bytes, std::string_view file_name, const std::vector<std::string>& wanted = {});

}  // namespace batsched
