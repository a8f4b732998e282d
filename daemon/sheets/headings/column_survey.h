#pragma once

#include "daemon/sheets/headings/layout.h"

namespace batsched {

/// How a sheet's columns are understood, for a planner who is to match those that are not.
struct ColumnSurvey {
  struct Column {
    Heading heading;
    std::vector<std::string> samples;
  };

  std::string sheet;
  SheetKind kind = SheetKind::kWork;
  std::vector<Column> columns;
};

/// It takes any sheet, also one that would be refused.
ColumnSurvey survey_columns(const Grid& grid, const std::vector<ToldColumn>& told,
                            const std::set<std::string>& machines);

}  // namespace batsched
