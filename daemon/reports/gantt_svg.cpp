#include <fmt/format.h>

#include <array>
#include <set>

#include "daemon/reports/gantt.h"
#include "daemon/reports/schedule_text.h"
#include "daemon/reports/table.h"
#include "daemon/workbook/xml_text.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

constexpr double kChartWidth = 1100;
constexpr double kLaneHeight = 30;
constexpr double kTrackHeight = 18;
constexpr std::size_t kMostTracks = 8;  // More share the same height.
constexpr double kTopMargin = 56;
constexpr double kLetterWidth = 7;

std::string xml(std::string_view text) {
  std::string result;
  for (const char letter : fit_for_xml(printable(text), "\uFFFD"))
    result += letter == '<' ? "&lt;" : letter == '>' ? "&gt;" : letter == '&' ? "&amp;" : std::string(1, letter);
  return result;
}

Time tick_step(Time span) {
  constexpr int kMostTicks = 10;
  for (const Time step :
       {kSecond, 2 * kSecond, 5 * kSecond, 10 * kSecond, 30 * kSecond, kMinute, 2 * kMinute, 5 * kMinute, 10 * kMinute,
        30 * kMinute, kHour, 2 * kHour, 3 * kHour, 6 * kHour, 12 * kHour}) {
    if (span / step < kMostTicks) return step;
  }
  return (span / kDay / kMostTicks + 1) * kDay;
}

struct ChartLane {
  std::string id;
  std::vector<std::vector<Bar>> tracks;
  std::vector<Period> closed;
  bool of_resource = false;

  double height() const {
    return kLaneHeight + kTrackHeight * static_cast<double>(std::min(tracks.size(), kMostTracks) - 1);
  }
};

class SvgChart {
 public:
  SvgChart(const Schedule& schedule, const Plant& plant)
      : schedule_(schedule), plant_(plant), hours_(plant.zone, {schedule.now, schedule.now + schedule.makespan}) {
    for (const RowList& list : lists_by_machine(schedule))
      add_lane({list.id, tracks_of(list, false), hours_.unavailable(plant.machines.at(list.id))});
    for (const RowList& list : lists_by_resource(schedule))
      add_lane({list.id, tracks_of(list, true), hours_.unavailable(plant.resources.at(list.id), 0), true});
    for (const ChartLane& lane : lanes_)
      left_ = std::max(left_, 24 + kLetterWidth * static_cast<double>(width_of(printable(lane.id))));
    for (const PlannedOrder& order : schedule.orders) {
      if (order.tardiness() > 0) late_.insert(order.order);
    }
  }

  std::string draw() {
    const double bottom = kTopMargin + height_;
    out_ = fmt::format(
        R"svg(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12">
<defs><pattern id="setup" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="2" height="5" fill="#667"/></pattern></defs>
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="22" font-size="15" font-weight="bold">Makespan {2}, weighted tardiness {3} s, {4} unscheduled</text>
<text x="12" y="{5}" fill="#556">Hatched: setup. Grey: closed. Red outline and "!": a late order.</text>
)svg",
        left_ + kChartWidth + 60, bottom + 34, duration_text(schedule_.makespan),
        std::round(schedule_.weighted_tardiness) / kSecond, schedule_.unscheduled.size(), bottom + 22);
    draw_axis(bottom);
    double top = kTopMargin;
    for (const ChartLane& lane : lanes_) draw_lane(lane, std::exchange(top, top + lane.height()));
    return out_ + "</svg>\n";
  }

 private:
  double x_of(Moment time) const {
    return left_ + kChartWidth * static_cast<double>(std::max<Time>(0, time - schedule_.now)) /
                       static_cast<double>(std::max<Time>(1, schedule_.makespan));
  }

  void box(Period span, double top, double height, std::string_view style, std::string_view title) {
    out_ +=
        fmt::format(R"(<rect x="{:.1f}" y="{}" width="{:.1f}" height="{}" {}><title>{}</title></rect>)"
                    "\n",
                    x_of(span.from), top, std::max(1.0, x_of(span.to) - x_of(span.from)), height, style, xml(title));
  }

  void draw_axis(double bottom) {
    const Time step = tick_step(schedule_.makespan);
    const Time wall = schedule_.now == kEpoch ? 0 : to_wall_clock(plant_.zone, schedule_.now);
    for (Moment time = schedule_.now + (step - wall % step) % step; time <= schedule_.now + schedule_.makespan;
         time += step) {
      std::string label = moment_text(schedule_, plant_.zone, time);
      if (schedule_.now != kEpoch) label = step >= kMinute ? label.substr(5, 11) : label.substr(11);
      out_ += fmt::format(
          R"(<path d="M{0:.1f} {1}V{2}" stroke="#ddd"/><text x="{0:.1f}" y="{3}" text-anchor="middle" fill="#556">{4}</text>)"
          "\n",
          x_of(time), kTopMargin - 4, bottom, kTopMargin - 9, label);
    }
  }

  void add_lane(ChartLane lane) {
    height_ += lane.height();
    lanes_.push_back(std::move(lane));
  }

  void draw_lane(const ChartLane& lane, double top) {
    out_ += fmt::format(R"(<text x="{}" y="{}" text-anchor="end"{}>{}</text>)"
                        "\n",
                        left_ - 10, top + 19, lane.of_resource ? R"( font-style="italic")" : "", xml(lane.id));
    for (const Period& closed : lane.closed) box(closed, top, lane.height(), R"(fill="#dcdfe4")", "closed");
    const double height = (lane.height() - 8) / static_cast<double>(lane.tracks.size());
    top += 4;
    for (const std::vector<Bar>& track : lane.tracks) {
      for (const Bar& bar : track) draw_bar(bar, top, height, lane.of_resource);
      top += height;
    }
  }

  void draw_bar(const Bar& bar, double top, double height, bool of_resource) {
    const Row& row = *bar.row;
    const bool late = late_.contains(row.order);
    const std::string name = row.order + '/' + row.operation;
    if (bar.setup.length() > 0) {
      box(bar.setup, top + height / 4, height / 2, R"svg(fill="url(#setup)")svg",
          "setup " + duration_text(row.setup) + (of_resource ? fmt::format(" for {} on {}", name, row.machine) : ""));
    }
    if (bar.work.to != row.end) return;
    const std::string beside = of_resource         ? " on " + row.machine
                               : row.holds.empty() ? ""
                                                   : ", with " + holds_text(row);
    box(bar.work, top, height,
        fmt::format(R"svg(rx="2" fill="hsl({},55%,78%)" stroke="{}")svg",
                    fingerprint(row.order) * 0x9e3779b97f4a7c15 / 0xb60b60b60b60b6, late ? "#c00" : "#fff"),
        fmt::format("{}: {} to {}{}", name, moment_text(schedule_, plant_.zone, row.start),
                    moment_text(schedule_, plant_.zone, row.end), beside));
    for (const Period& pause : row.pauses) {
      if (pause.from >= row.start) box(pause, top, height, R"(fill="#dcdfe4" opacity="0.8")", "paused");
    }
    const std::string label = (late ? "!" : "") + name;
    if (height < 12 || kLetterWidth * static_cast<double>(width_of(label)) + 6 > x_of(row.end) - x_of(row.start))
      return;
    out_ += fmt::format(R"(<text x="{:.1f}" y="{}">{}</text>)"
                        "\n",
                        x_of(row.start) + 4, top + height / 2 + 4, xml(label));
  }

  const Schedule& schedule_;
  const Plant& plant_;
  std::vector<ChartLane> lanes_;
  double height_ = 0;
  WorkingHours hours_;
  std::set<std::string_view> late_;
  double left_ = 60;
  std::string out_;
};

}  // namespace

std::string gantt_svg(const Schedule& schedule, const Plant& plant) { return SvgChart(schedule, plant).draw(); }

}  // namespace batsched
