#include <fmt/format.h>

#include "daemon/formats/calendar_json.h"
#include "daemon/sheets/sheet_readers.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

/// The machines and resources that the rows of a calendar or of setups are for.
class Subjects {
 public:
  /// Those that the file lists lose what the tables do not give them.
  Subjects(const Tables& tables, std::vector<std::string> fields, SheetsRead& read)
      : fields_(std::move(fields)), read_(read) {
    for (std::size_t index = 0; index < read.file.machines.size(); ++index)
      machine_index_[read.file.machines[index].id] = index;
    for (std::size_t index = 0; index < read.file.resources.size(); ++index)
      resource_index_[read.file.resources[index].id] = index;
    for (const Table* table : tables) {
      if (table->layout.has("machine") || !table->layout.has("resource"))
        speak_for(read.file.machines, read.listed_machines, read.file.machine_fields);
      if (table->layout.has("resource"))
        speak_for(read.file.resources, read.listed_resources, read.file.resource_fields);
    }
  }

  template <class OnMachine, class OnResource>
  void visit(const TableRow& row, OnMachine on_machine, OnResource on_resource) {
    visit_ids(
        row, [&](const std::string& id) { on_machine(machine(id)); },
        [&](const std::string& id) { on_resource(resource(id)); });
  }

  Machine& machine(const std::string& id) {
    return record(id, read_.file.machines, machine_index_, read_.file.machine_fields);
  }
  Resource& resource(const std::string& id) {
    return record(id, read_.file.resources, resource_index_, read_.file.resource_fields);
  }
  bool lists_machine(const std::string& id) const {
    return machine_index_.contains(id) && machine_index_.at(id) < read_.listed_machines;
  }
  bool lists_resource(const std::string& id) const {
    return resource_index_.contains(id) && resource_index_.at(id) < read_.listed_resources;
  }

  template <class OnMachine, class OnResource>
  void visit_ids(const TableRow& row, OnMachine on_machine, OnResource on_resource) {
    const bool for_all = row.heading("machine") == nullptr && row.heading("resource") == nullptr;
    if (for_all) row.warn("", "with no column of machines, it holds for all of them", "for all");
    // Cells that are left blank repeat those above.
    if (for_all || row.has("machine") || row.has("resource")) {
      find_names(row, for_all);
    } else if (table_ != &row.table()) {
      return row.fault(row.heading("machine") != nullptr ? "machine" : "resource",
                       fmt::format("it is missing; write '{}' for every one", kEveryOne));
    } else {
      row.warn("machine", "it names no machine, and holds for those of the row above", "as above");
    }
    table_ = &row.table();
    std::ranges::for_each(machines_, on_machine);
    std::ranges::for_each(resources_, on_resource);
  }

 private:
  template <class Record>
  void speak_for(const std::vector<Record>& records, std::size_t listed, FieldsById& given) const {
    for (std::size_t index = 0; index < listed; ++index)
      given[records[index].id].insert(fields_.begin(), fields_.end());
  }

  template <class Record>
  Record& record(const std::string& id, std::vector<Record>& records, std::map<std::string, std::size_t>& index,
                 FieldsById& given) {
    const auto [entry, is_new] = index.try_emplace(id, records.size());
    if (is_new) records.push_back({.id = id});
    given[id].insert(fields_.begin(), fields_.end());
    return records[entry->second];
  }

  void find_names(const TableRow& row, bool for_all) {
    machines_ = for_all ? read_.machines.all() : std::vector<std::string>();
    resources_.clear();
    for (const bool of_machines : {true, false}) {
      const Heading* heading = row.heading(of_machines ? "machine" : "resource");
      const NameBook& own = of_machines ? read_.machines : read_.resources;
      const NameBook& other = of_machines ? read_.resources : read_.machines;
      std::vector<std::string>& found = of_machines ? machines_ : resources_;
      for (const std::string& name : row.ids(heading, own.known()).value_or(std::vector<std::string>())) {
        if (!own.has(name) && (lower(name) == kEveryOne || lower(name) == "alle" || name == "*")) {
          std::ranges::copy(own.all(), std::back_inserter(found));
        } else if (const bool is_other = !own.has(name) && other.has(name);
                   const auto id = (is_other ? other : own).existing(name, row.place(heading))) {
          (of_machines != is_other ? machines_ : resources_).push_back(*id);
        }
      }
    }
  }

  std::vector<std::string> fields_;
  SheetsRead& read_;
  std::map<std::string, std::size_t> machine_index_;
  std::map<std::string, std::size_t> resource_index_;
  const Table* table_ = nullptr;
  std::vector<std::string> machines_;
  std::vector<std::string> resources_;
};

/// The count of a resource that a daemon has is checked there.
std::optional<int> part_of(const Resource& resource, const TableRow& row, const ProblemFile& file) {
  const auto count = row.count(row.heading("count"), 0);
  if (count > resource.count && file.resource_fields.at(resource.id).contains("count"))
    row.fault("count", fmt::format("it is more than the count of '{}', which is {}", resource.id, resource.count));
  return count;
}

CalendarChange::Kind kind_of_spell(std::string_view text) {
  const std::string word = plain_word(text);
  for (const char* open : {"open", "overtime", "offen", "ueberstunden", "sonderschicht"}) {
    if (word == open) return CalendarChange::Kind::kOpen;
  }
  for (const char* closed :
       {"closed", "holiday", "maintenance", "leave", "geschlossen", "feiertag", "wartung", "urlaub"}) {
    if (word == closed) return CalendarChange::Kind::kClosed;
  }
  if (word == "usual" || word == "normal") return CalendarChange::Kind::kUsual;
  throw BadValue(fmt::format("'{}' is not closed, open or usual", excerpt(text)));
}

/// `read` takes each row of the tables that has the `required` fields.
template <class Read>
void for_each_row(const Tables& tables, std::initializer_list<std::string_view> required, Read read) {
  for (const Table* table : tables) {
    for (const TableRow& row : table->rows) {
      for (const std::string_view field : required) {
        if (!row.has_value(field)) row.fault(field, "it is missing");
      }
      read(row);
    }
  }
}

}  // namespace

void read_shifts(const Tables& tables, SheetsRead& read) {
  Subjects subjects(tables, {"shifts"}, read);
  for_each_row(tables, {"from", "to"}, [&](const TableRow& row) {
    if (!row.has("days")) row.warn("days", "it names no days, and so holds for all seven", "no days");
    const Shift shift{
        row.read(row.heading("days"), [](std::string_view text) { return days_from(text); }).value_or(kEveryDay),
        row.read(row.heading("from"), parse_time_of_day).value_or(0),
        row.read(row.heading("to"), parse_time_of_day).value_or(0)};
    const auto add = [&](auto& record, std::optional<int> count) {
      if (record.shifts.size() == limits::kShifts)
        return row.fault("from", fmt::format("'{}' has more than the limit of {} shifts", record.id, limits::kShifts));
      record.shifts.emplace_back(shift).count = count;
    };
    subjects.visit(
        row, [&](Machine& machine) { add(machine, std::nullopt); },
        [&](Resource& resource) { add(resource, part_of(resource, row, read.file)); });
  });
}

void read_holidays(const Tables& tables, bool for_daemon, SheetsRead& read) {
  using Kind = CalendarChange::Kind;
  constexpr std::size_t kMostSpells = 10'000;
  Subjects subjects(tables, {"open", "closed"}, read);
  for_each_row(tables, {"from"}, [&](const TableRow& row) {
    const auto from = row.moment(row.heading("from"), BareDate::kStart);
    const auto to = row.moment(row.heading(row.has_value("to") ? "to" : "from"), BareDate::kEnd);
    if (from && to && *to <= *from)
      row.fault("to", row.has_value("to") ? "it must be later than the beginning" : "it is missing");
    const std::string sheet = plain_word(row.table().grid.name);
    const bool by_name = sheet == "overtime" || sheet == "ueberstunden";
    const Kind kind = row.read(row.heading("kind"), kind_of_spell).value_or(by_name ? Kind::kOpen : Kind::kClosed);
    const Period period{from.value_or(kEpoch), to.value_or(kEpoch)};
    const auto add = [&](auto& record, auto spell) {
      auto& spells = kind == Kind::kOpen ? record.open : record.closed;
      if (spells.size() == kMostSpells)
        return row.fault("from", fmt::format("'{}' has more than the limit of {} of these", record.id, kMostSpells));
      if (kind == Kind::kUsual)
        return row.fault("kind", "'usual' takes back a daemon's closing or overtime; here, delete that row");
      spells.push_back(spell);
    };
    const auto tell = [&](Event event, std::optional<int> count) {
      if (period.to <= read.file.now) return row.warn("from", "that time has passed, and is left out", "passed");
      event.spell = {period.from, period.to, count};
      event.usual = kind == Kind::kUsual;
      event.reason = row.cell(row.heading("reason")).text;
      read.file.calendar_changes.emplace_back(std::move(event), row.place() + ": ");
    };
    const bool closes = kind == Kind::kClosed;
    subjects.visit_ids(
        row,
        [&](const std::string& id) {
          if (!for_daemon || subjects.lists_machine(id)) return add(subjects.machine(id), period);
          tell({.type = closes ? EventType::kMachineClose : EventType::kMachineOpen, .machine = id}, std::nullopt);
        },
        [&](const std::string& id) {
          if (for_daemon && !subjects.lists_resource(id))
            return tell({.type = closes ? EventType::kResourceClose : EventType::kResourceOpen, .resource = id},
                        row.count(row.heading("count"), 1));
          Resource& resource = subjects.resource(id);
          add(resource, Spell{period.from, period.to, part_of(resource, row, read.file)});
        });
  });
  // As in a definition, a holiday beats overtime.
  auto& changes = read.file.calendar_changes;
  std::stable_partition(changes.begin(), changes.end(), [](const auto& change) {
    return change.first.type == EventType::kMachineOpen || change.first.type == EventType::kResourceOpen;
  });
}

void read_setups(const Tables& tables, SheetsRead& read) {
  Subjects subjects(tables, {"setups"}, read);
  std::map<std::string, std::set<std::string>> families;
  std::set<std::string> with_default;
  for_each_row(tables, {"time"}, [&](const TableRow& row) {
    const Time time = row.duration(row.heading("time")).value_or(0);
    const std::pair change{row.name(row.heading("from")).value_or(std::string(kAnyFamily)),
                           row.name(row.heading("to")).value_or(std::string(kAnyFamily))};
    if ((change.first == kAnyFamily) != (change.second == kAnyFamily))
      return row.fault(change.first == kAnyFamily ? "from" : "to",
                       fmt::format("name two families, or write {} in both for all other changes", kAnyFamily));
    const auto add = [&](Machine& machine) {
      const bool is_default = change.first == kAnyFamily;
      if (is_default && with_default.insert(machine.id).second) machine.default_setup = time;
      std::set<std::string>& named = families[machine.id];
      if (!is_default) named.insert({change.first, change.second});
      if (named.size() > limits::kFamiliesPerMachine)
        return row.fault(
            "to", fmt::format("'{}' has more than the limit of {} families", machine.id, limits::kFamiliesPerMachine));
      if ((is_default ? machine.default_setup : machine.setups.try_emplace(change, time).first->second) != time)
        row.fault("time", fmt::format("this change on '{}' is given twice, with different times", machine.id));
    };
    subjects.visit(row, add, [&](const Resource& resource) {
      row.fault("machine", fmt::format("'{}' is no machine", resource.id));
    });
  });
}

}  // namespace batsched
