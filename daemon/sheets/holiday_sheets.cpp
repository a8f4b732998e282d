#include <fmt/format.h>

#include "daemon/sheets/subjects.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

CalendarChange::Kind kind_of_entry(std::string_view text) {
  const std::string word = plain_word(text);
  if (is_listed(word, "open")) return CalendarChange::Kind::kOpen;
  if (is_listed(word, "closed")) return CalendarChange::Kind::kClosed;
  if (is_listed(word, "usual")) return CalendarChange::Kind::kUsual;
  throw BadValue(fmt::format("'{}' is not closed, open or usual", excerpt(text)));
}

}  // namespace

void read_holidays(const Tables& tables, bool for_daemon, SheetsRead& read) {
  using Kind = CalendarChange::Kind;
  Subjects subjects(tables, {"open", "closed"}, read);
  for_each_row(tables, {"from"}, [&](const TableRow& row) {
    const auto from = row.moment(row.heading("from"), BareDate::kStart);
    const auto to = row.moment(row.heading(row.has_value("to") ? "to" : "from"), BareDate::kEnd);
    if (from && to && *to <= *from)
      row.fault("to", row.has_value("to") ? "it must be later than the beginning" : "it is missing");
    const bool by_name = is_listed(plain_word(row.table().grid.name), "open");
    const Kind kind = row.read(row.heading("kind"), kind_of_entry).value_or(by_name ? Kind::kOpen : Kind::kClosed);
    const Period period{from.value_or(kEpoch), to.value_or(kEpoch)};
    const auto add = [&](auto& record, auto entry) {
      auto& entries = kind == Kind::kOpen ? record.open : record.closed;
      if (entries.size() == limits::kCalendarEntries)
        return row.fault(
            "from", fmt::format("'{}' has more than the limit of {} of these", record.id, limits::kCalendarEntries));
      if (kind == Kind::kUsual)
        return row.fault("kind", "'usual' takes back a daemon's closing or overtime; here, delete that row");
      entries.push_back(entry);
    };
    const auto tell = [&]<class Asset>(event::Close<Asset> close, std::optional<int> count) {
      if (period.to <= read.file.now) return row.warn("from", "that time has passed, and is left out", "passed");
      close.entry = {period.from, period.to, count};
      close.reason = row.cell(row.heading("reason")).text;
      const event::Open<Asset> open{close.id, close.entry, close.reason, kind == Kind::kUsual};
      read.file.calendar_changes.emplace_back(kind == Kind::kClosed ? Event{close} : Event{open}, row.place() + ": ");
    };
    const Subjects::Names& names = subjects.named_by(row);
    for (const std::string& id : names.machines) {
      if (!for_daemon || subjects.lists_machine(id)) {
        add(subjects.machine(id), period);
      } else {
        tell(event::Close<Machine>{id}, std::nullopt);
      }
    }
    for (const std::string& id : names.resources) {
      if (!for_daemon || subjects.lists_resource(id)) {
        Resource& resource = subjects.resource(id);
        add(resource, CalendarEntry{period.from, period.to, part_of(resource, row, read.file)});
      } else {
        tell(event::Close<Resource>{id}, row.count(row.heading("count"), 1));
      }
    }
  });
  // As in a definition, a holiday beats overtime.
  auto& changes = read.file.calendar_changes;
  std::stable_partition(changes.begin(), changes.end(), [](const std::pair<Event, std::string>& change) {
    return change.first.is<event::Open<Machine>, event::Open<Resource>>();
  });
}

}  // namespace batsched
