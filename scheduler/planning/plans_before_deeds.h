#pragma once

#include <deque>

#include "scheduler/planning/stood_plans.h"

namespace batsched {

/// The plans that stood before the last undoable events, so that an undo moves the work back too. Only in memory.
class PlansBeforeUndoRecords {
 public:
  struct Entry {
    std::vector<std::string> undo_records;  ///< Those that were planned together.
    StoodPlan plan;
    std::int64_t news = 0;        ///< The Planner's count before them.
    std::int64_t era_before = 0;  ///< See Planner.
    std::int64_t era_after = 0;
  };

  void add(Entry entry) {
    entries_.push_back(std::move(entry));
    std::size_t rows = 0;
    for (const Entry& kept : entries_) rows += kept.plan.schedule->rows.size();
    while (entries_.size() > kMostKept || (entries_.size() > 1 && rows > kMostRows)) {
      rows -= entries_.front().plan.schedule->rows.size();
      entries_.pop_front();
    }
  }

  /// The plan before the first of these, if it is still kept.
  std::optional<Entry> find(const std::vector<std::string>& undo_records) const {
    const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) {
      return std::ranges::find_first_of(entry.undo_records, undo_records) != entry.undo_records.end();
    });
    return found != entries_.end() ? std::optional(*found) : std::nullopt;
  }

  void forget_older_than(Moment moment) {
    while (!entries_.empty() && entries_.front().plan.until < moment) entries_.pop_front();
  }

 private:
  static constexpr std::size_t kMostKept = 50;
  static constexpr std::size_t kMostRows = 25'000;

  std::deque<Entry> entries_;  ///< The oldest first.
};

}  // namespace batsched
