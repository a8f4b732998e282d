#pragma once

#include "daemon/formats/fields.h"
#include "daemon/formats/file_options.h"
#include "daemon/sheets/headings/column_survey.h"

// People's own spreadsheets, as they are.
//
// A file becomes grids of cells (daemon/workbook). For each, `find_layout` picks the header row and the kind of sheet
// by the words of its headings, and `settle_headings` decides by the values what the words leave open. A Table then
// gives typed cells to the readers of each kind. Nothing stops at the first fault: all go to Remarks, and are thrown
// together.
namespace batsched {

/// Each throws InputError.
Workbook open_workbook(std::string_view bytes, std::string_view file_name, const SheetOptions& options);
Workbook open_csv(std::string_view text, std::string_view file_name, const SheetOptions& options);
ProblemFile read_sheets(const Workbook& book, const FileOptions& options, Reading& reading);
std::vector<ColumnSurvey> survey_sheets(const Workbook& book, const FileOptions& options);

}  // namespace batsched
