#pragma once

#include "daemon/workbook/grid.h"
#include "daemon/workbook/package.h"

namespace batsched {

/// An OpenDocument spreadsheet, as `read_xlsx` reads a workbook.
Workbook read_ods(Package& package, const std::vector<std::string>& wanted);

}  // namespace batsched
