#include <fmt/format.h>

#include "daemon/sheets/subjects.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

/// A matrix for twenty machines has five million times, so each is kept once, for the machines of its row.
class SetupsReader {
 public:
  explicit SetupsReader(Subjects& subjects) : subjects_(subjects) {}

  void add_pair(const TableRow& row) {
    const auto family = [&](const char* field) {
      const std::string_view text = row.cell(row.heading(field)).text;
      return text.empty() || text == kAnyFamily ? kAny : number_of(row.name(row.heading(field)).value_or(""));
    };
    if (!row.has_value("time")) row.fault("time", "it is missing");
    const Change change{family("from"), family("to"), row.duration(row.heading("time")).value_or(0), &row};
    if ((change.from == kAny) != (change.to == kAny))
      return row.fault(change.from == kAny ? "from" : "to",
                       fmt::format("name two families, or write {} in both for all other changes", kAnyFamily));
    changes_for(row).push_back(change);
  }

  void add_matrix(const Table& table) {
    const TableRow header(table, table.layout.header_row);
    std::vector<std::pair<const Heading*, int>> columns;
    for (const Heading& heading : table.layout.headings) {
      if (heading.means("time_to")) columns.emplace_back(&heading, number_of(header.name(&heading).value_or("")));
    }
    for (const TableRow& row : table.rows) {
      if (!row.has("from")) row.fault("from", "it is missing");
      const int own = number_of(row.name(row.heading("from")).value_or(""));
      std::vector<Change>& changes = changes_for(row);
      for (const auto& [heading, other] : columns) {
        const std::optional<Time> time =
            own == other && lower(row.cell(heading).text) == "x" ? std::nullopt : row.duration(heading);
        if (own == other && time > 0)
          row.warn("from", "work of one family needs no setup between, so the diagonal has no effect", "diagonal");
        if (time)
          changes.push_back(
              {table.layout.rows_are_to ? other : own, table.layout.rows_are_to ? own : other, *time, &row});
      }
    }
  }

  void give_to_machines() {
    std::map<std::string, std::vector<const std::vector<Change>*>> lists_of;
    for (const auto& [machines, changes] : changes_) {
      for (const std::string& id : machines) lists_of[id].push_back(&changes);
    }
    std::map<std::vector<const std::vector<Change>*>, Machine> made;
    for (const auto& [id, lists] : lists_of) {
      const auto [like, is_new] = made.try_emplace(lists, Machine{.id = id});
      if (is_new) build(lists, like->second);
      Machine& machine = subjects_.machine(id);
      machine.default_setup = like->second.default_setup;
      machine.setups = like->second.setups;
    }
  }

 private:
  static constexpr int kAny = -1;
  struct Change {
    int from;
    int to;
    Time time;
    const TableRow* row;
  };

  int number_of(const std::string& family) {
    const auto [entry, is_new] = numbers_.try_emplace(family, families_.size());
    if (is_new) families_.push_back(family);
    return entry->second;
  }

  std::vector<Change>& changes_for(const TableRow& row) {
    const Subjects::Names& names = subjects_.named_by(row);
    for (const std::string& id : names.resources) row.fault("machine", fmt::format("'{}' is no machine", id));
    return changes_[names.machines];
  }

  void build(const std::vector<const std::vector<Change>*>& lists, Machine& machine) const {
    SetupMatrix::Builder builder;
    std::vector<int> indices(families_.size(), kAny);
    const auto index_of = [&](int family) {
      return indices[family] != kAny ? indices[family] : indices[family] = builder.family(families_[family]);
    };
    std::optional<Time> usual;
    for (const std::vector<Change>* changes : lists) {
      for (const auto& [from, to, time, row] : *changes) {
        if (from == kAny && !usual) usual = time;
        if (from == kAny ? usual != time : !builder.add(index_of(from), index_of(to), time))
          row->fault(row->heading("time") != nullptr ? "time" : "from",
                     fmt::format("this change on '{}' is given twice, with different times", machine.id));
        if (builder.families() > limits::kFamiliesPerMachine)
          return row->fault(
              row->heading("to") != nullptr ? "to" : "from",
              fmt::format("'{}' has more than the limit of {} families", machine.id, limits::kFamiliesPerMachine));
      }
    }
    machine.default_setup = usual.value_or(0);
    machine.setups = builder.build();
  }

  Subjects& subjects_;
  std::vector<std::string> families_;
  std::map<std::string, int> numbers_;
  std::map<std::vector<std::string>, std::vector<Change>> changes_;  ///< By their machines.
};

}  // namespace

void read_setups(const Tables& tables, SheetsRead& read) {
  Subjects subjects(tables, {"setups"}, read);
  SetupsReader reader(subjects);
  for (const Table* table : tables) {
    if (table->layout.has("time_to")) {
      reader.add_matrix(*table);
    } else {
      for (const TableRow& row : table->rows) reader.add_pair(row);
    }
  }
  reader.give_to_machines();
}

}  // namespace batsched
