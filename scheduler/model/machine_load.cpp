#include "scheduler/model/machine_load.h"

#include <unordered_map>

#include "scheduler/model/calendar.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

constexpr std::ptrdiff_t kFewestDays = 14;
constexpr std::ptrdiff_t kMostIdleDays = 92;

class MachineDays {
 public:
  /// `bounds` are the moments at which the days begin, and then the end of the last.
  MachineDays(const std::vector<Moment>& bounds, std::vector<Period> closed)
      : bounds_(bounds), calendar_(std::move(closed)), setup_(bounds.size() - 1), work_(bounds.size() - 1) {}

  void add(const Row& row, const WallCalendar* own_calendar) {
    const WallCalendar& calendar = own_calendar != nullptr ? *own_calendar : calendar_;
    const Period setup{row.setup_start, row.setup > 0 ? row.setup_end : row.setup_start};
    for (const auto& [span, sums] : {std::pair{setup, &setup_}, {{row.start, row.end}, &work_}}) {
      spread(calendar, span, 1, *sums);
      for (const Period& pause : row.pauses)
        spread(calendar, {std::max(pause.from, span.from), std::min(pause.to, span.to)}, -1, *sums);
    }
  }

  void report(const Machine& machine, int first_day, std::vector<DayLoad>& loads) const {
    for (int day = 0; day < std::ssize(work_); ++day) {
      if (day >= kMostIdleDays && setup_[day] + work_[day] == 0) continue;
      loads.push_back({machine.id, first_day + day,
                       machine.capacity * calendar_.open_time({bounds_[day], bounds_[day + 1]}), setup_[day],
                       work_[day]});
    }
  }

 private:
  void spread(const WallCalendar& calendar, Period span, int sign, std::vector<Time>& sums) const {
    span.from = std::max(span.from, bounds_.front());
    if (span.length() <= 0) return;
    for (auto day = std::ranges::upper_bound(bounds_, span.from) - 1; *day < span.to; ++day)
      sums[day - bounds_.begin()] += sign * calendar.open_time({std::max(span.from, *day), std::min(span.to, day[1])});
  }

  const std::vector<Moment>& bounds_;
  WallCalendar calendar_;
  std::vector<Time> setup_;
  std::vector<Time> work_;
};

const std::vector<Period>* off_shift_of(const Plant& plant, const Row& row) {
  const auto order = row.state == RowState::kPlanned ? plant.orders.end() : plant.orders.find(row.order);
  if (order == plant.orders.end()) return nullptr;
  const std::vector<Period>& off_shift = order->second.progress_of({.id = row.operation}).off_shift;
  return off_shift.empty() ? nullptr : &off_shift;
}

}  // namespace

std::vector<DayLoad> load_by_day(const Plant& plant, const Schedule& schedule, Moment from) {
  std::unordered_map<std::string_view, std::vector<const Row*>> by_machine;
  Moment last_end = from;
  for (const Row& row : schedule.rows) {
    by_machine[row.machine].push_back(&row);
    last_end = std::max(last_end, row.end);
  }
  const int first_day = plant_day(plant.zone, from);
  std::vector<Moment> bounds{from};
  while (std::ssize(bounds) <= kFewestDays || bounds.back() < last_end)
    bounds.push_back(from_wall_clock(plant.zone, (first_day + std::ssize(bounds)) * kDay));

  WorkingHours hours(plant.zone, {from, bounds.back()});
  std::vector<DayLoad> loads;
  for (const auto& [id, machine] : plant.machines) {
    if (machine.removed) continue;
    Availability availability = machine;
    if (!machine.plannable(from)) availability.down_until.reset();
    const std::vector<Period> down = hours.down(availability);
    MachineDays days(bounds, joined(hours.closed(machine.spec), down));
    Moment batch_end = kLongAgo;
    for (const Row* row : by_machine[id]) {
      if (machine.spec.is_oven() && row->end <= batch_end) continue;
      batch_end = row->end;
      std::optional<WallCalendar> own;
      if (const auto* off_shift = off_shift_of(plant, *row)) own.emplace(hours.unavailable(machine, *off_shift));
      days.add(*row, own ? &*own : nullptr);
    }
    days.report(machine.spec, first_day, loads);
  }
  return loads;
}

}  // namespace batsched
