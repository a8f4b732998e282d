#include "daemon/sheets/headings/column_survey.h"

#include "scheduler/text/text.h"

namespace batsched {

ColumnSurvey survey_columns(const Grid& grid, const std::vector<ToldColumn>& told,
                            const std::set<std::string>& machines) {
  constexpr std::size_t kSamples = 3;
  constexpr std::size_t kRowsSampled = 200;
  constexpr std::size_t kLongestSample = 30;
  Layout layout = find_layout(grid, grid.name, told);
  Remarks unheard;
  settle_headings(layout, grid, {.machines = machines, .steps_elsewhere = true}, unheard);
  ColumnSurvey survey{grid.name, layout.kind};
  for (const Heading& heading : layout.headings) {
    if (heading.text.empty() || heading.means("time_to")) continue;
    std::vector<std::string>& samples = survey.columns.emplace_back(ColumnSurvey::Column{heading}).samples;
    const std::size_t end = std::min(grid.rows(), layout.first_row + kRowsSampled);
    for (std::size_t row = layout.first_row; row < end && samples.size() < kSamples; ++row) {
      const std::string text = excerpt(grid.cell(row, heading.column).text, kLongestSample);
      if (!text.empty() && std::ranges::count(samples, text) == 0) samples.push_back(text);
    }
  }
  return survey;
}

}  // namespace batsched
