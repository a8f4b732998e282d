#include "scheduler/explain/moved_rows.h"

#include "scheduler/model/rows_by_key.h"
#include "scheduler/timing/moves.h"

namespace batsched {
namespace {

/// Units of one resource stand in for each other, and so may setters.
bool same_crew(const Row& a, const Row& b) {
  const auto for_work = [](const Row& row) {
    std::vector<std::string_view> ids;
    for (const Hold& hold : row.holds) {
      if (hold.during != During::kSetup) ids.emplace_back(hold.resource);
    }
    return ids;
  };
  return a.holds == b.holds || for_work(a) == for_work(b);
}

}  // namespace

MovedRows inherit(const Plant& plant, const Schedule& old, Schedule& next) {
  const RowsByKey old_rows(old);
  std::unordered_map<std::string_view, int> queues;
  std::vector<std::pair<Row*, const Row*>> pairs;
  std::vector<CommonWork> common;
  for (Row& row : next.rows) {
    const Row* before = old_rows.find(operation_key(row.order, row.operation));
    if (row.state != RowState::kPlanned || before == nullptr || before->state != RowState::kPlanned) continue;
    const bool queued = row.start != row.end && plant.machines.at(row.machine).spec.has_queue();
    pairs.emplace_back(&row, before);
    common.push_back({before->machine == row.machine && same_crew(*before, row),
                      queued ? queues.try_emplace(row.machine, queues.size()).first->second : kNone,
                      static_cast<int>(before - old.rows.data())});
  }
  const std::vector<bool> moved = which_moved(common);
  next.moved = static_cast<int>(std::count(moved.begin(), moved.end(), true));
  MovedRows listed{next.moved};
  for (std::size_t index = 0; index < moved.size(); ++index) {
    const auto [row, before] = pairs[index];
    if (!moved[index]) {
      row->placed_at = before->placed_at;
    } else if (listed.first.size() < MovedRows::kMostListed) {
      listed.first.push_back({row->order, row->operation, before->machine, row->machine, before->start, row->start});
    }
  }
  return listed;
}

}  // namespace batsched
