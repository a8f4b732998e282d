#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "daemon/reports/gantt.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/table.h"

namespace batsched {

std::string gantt_text(const Schedule& schedule, const date::time_zone* zone, std::size_t width) {
  if (schedule.makespan <= 0) return "";
  const std::vector<Lane> lanes = lanes_of(schedule);
  std::size_t name_width = 0;
  for (const Lane& lane : lanes) name_width = std::max(name_width, width_of(printable(lane.machine)));
  const std::size_t cells = std::max<std::size_t>(width, name_width + 42) - name_width - 2;
  const auto cell_at = [&](Moment time) {
    const double share =
        static_cast<double>(std::max<Time>(0, time - schedule.now)) / static_cast<double>(schedule.makespan);
    return std::min(cells, static_cast<std::size_t>(std::lround(share * static_cast<double>(cells))));
  };
  std::vector<std::vector<std::string>> lines;
  for (const Lane& lane : lanes) {
    std::string bar(cells, '.');
    for (const Row* row : lane.rows) {
      const std::size_t start = cell_at(row->start);
      const std::size_t length = cell_at(row->end) - start;
      if (row->setup > 0) std::fill_n(&bar[cell_at(row->setup_start)], start - cell_at(row->setup_start), '~');
      const std::string label = printable(row->order);
      std::string block = label.size() < length && width_of(label) == label.size() ? '|' + label : "|";
      block.resize(length, row->state == RowState::kRunning ? '#' : '=');
      bar.replace(start, length, block);
    }
    lines.push_back({lane.machine, bar});
  }
  const std::string first = moment_text(schedule, zone, schedule.now);
  lines.push_back({"", fmt::format("{}{:>{}}", first, moment_text(schedule, zone, schedule.now + schedule.makespan),
                                   cells - first.size())});
  lines.push_back({"", "= planned  # running  ~ setup  . idle"});
  return table_text(std::move(lines));
}

}  // namespace batsched
