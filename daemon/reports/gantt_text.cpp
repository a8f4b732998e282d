#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "daemon/reports/gantt.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/table.h"

namespace batsched {

std::string gantt_text(const Schedule& schedule, const date::time_zone* zone, std::size_t width) {
  constexpr std::size_t kMostTracks = 5;
  if (schedule.makespan <= 0) return "";
  const std::array lists{lists_by_machine(schedule), lists_by_resource(schedule)};
  std::size_t name_width = 0;
  for (const std::vector<RowList>& kind : lists) {
    for (const RowList& list : kind) name_width = std::max(name_width, width_of(printable(list.id)));
  }
  const std::size_t cells = std::max<std::size_t>(width, name_width + 42) - name_width - 2;
  const auto cell_at = [&](Moment time) {
    const double share =
        static_cast<double>(std::max<Time>(0, time - schedule.now)) / static_cast<double>(schedule.makespan);
    return std::min(cells, static_cast<std::size_t>(std::lround(share * static_cast<double>(cells))));
  };
  std::vector<std::vector<std::string>> lines;
  const auto line_of = [&](const std::vector<Bar>& track) {
    std::string line(cells, '.');
    for (const auto& [row, setup, work] : track) {
      std::fill_n(&line[cell_at(setup.from)], cell_at(setup.to) - cell_at(setup.from), '~');
      const std::size_t start = cell_at(work.from);
      const std::size_t length = cell_at(work.to) - start;
      const std::string label = printable(row->order);
      std::string block = label.size() < length && width_of(label) == label.size() ? '|' + label : "|";
      block.resize(length, row->state == RowState::kRunning ? '#' : '=');
      line.replace(start, length, block);
    }
    return line;
  };
  for (const std::vector<RowList>& kind : lists) {
    const bool of_resource = &kind == &lists[1];
    if (of_resource && !kind.empty()) lines.push_back({"", ""});
    for (const RowList& list : kind) {
      const auto tracks = tracks_of(list, of_resource);
      for (std::size_t track = 0; track < std::min(kMostTracks, tracks.size()); ++track)
        lines.push_back({track == 0 ? list.id : "", line_of(tracks[track])});
      if (tracks.size() > kMostTracks)
        lines.push_back({"", fmt::format("and {} more at once", tracks.size() - kMostTracks)});
    }
  }
  const std::string first = moment_text(schedule, zone, schedule.now);
  lines.push_back({"", fmt::format("{}{:>{}}", first, moment_text(schedule, zone, schedule.now + schedule.makespan),
                                   cells - first.size())});
  lines.push_back({"", "= planned  # running  ~ setup  . idle"});
  return table_text(std::move(lines));
}

}  // namespace batsched
