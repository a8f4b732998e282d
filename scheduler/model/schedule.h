#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "scheduler/model/resource.h"

namespace batsched {

enum class RowState { kPlanned, kSetup, kRunning };

constexpr std::string_view name_of(RowState state) {
  return state == RowState::kPlanned ? "planned" : state == RowState::kSetup ? "setup" : "running";
}

struct Row {
  std::string order;
  std::string operation;
  std::string machine;
  RowState state = RowState::kPlanned;
  bool pinned = false;
  bool pin_missed = false;  ///< It cannot start at the pinned time.
  Time setup = 0;
  Moment setup_start;
  Moment start;
  Moment end;
  Moment placed_at;     ///< Since when it has had this machine and turn.
  double quantity = 1;  ///< What this run has to make.
  std::string data;     ///< A JSON object, or empty.
  double done = 0;      ///< The operation's totals, earlier runs included.
  double scrap = 0;
  bool overdue = false;  ///< It runs past its planned end, or its workpiece comes from work that does.
  Moment setup_end;
  std::vector<Hold> holds;     ///< In the sequence of `needs_on`, without those for a setup that it does not have.
  std::vector<Period> pauses;  ///< Of its setup and work, while something that it holds is away.
  std::string product;
  std::optional<Moment> due;
  Time work = 0;  ///< From its start to its end, without pauses of any kind.
  bool operator==(const Row&) const = default;

  Period held(During during) const {
    return {during == During::kWork || setup == 0 ? start : setup_start, during == During::kSetup ? setup_end : end};
  }
};

struct Unscheduled {
  std::string order;
  std::string operation;
  std::string reason;
  bool operator==(const Unscheduled&) const = default;
};

/// How an open or held order stands in a schedule.
struct PlannedOrder {
  std::string order;
  std::optional<Moment> due;
  std::optional<Moment> end;  ///< Nothing while a part of it is unscheduled.
  std::string late_because;
  std::optional<Moment> least_end;  ///< With no `end`: a time after `due` before which it cannot end, if there is one.
  double lost = 0;                  ///< The pieces by which it falls short.
  bool operator==(const PlannedOrder&) const = default;

  Time tardiness() const { return due ? std::max(*due, end.value_or(least_end.value_or(*due))) - *due : 0; }
};

struct Schedule {
  std::int64_t revision = 0;
  std::int64_t last_seq = 0;
  std::string cause;
  int moved = 0;  ///< Rows that changed machine or turn since the last revision.
  Moment now;
  Time makespan = 0;
  double weighted_tardiness = 0;
  std::vector<Row> rows;                 ///< In `runs_before` order.
  std::vector<Unscheduled> unscheduled;  ///< By order and operation.
  std::vector<PlannedOrder> orders;      ///< By order.
  bool operator==(const Schedule&) const = default;
};

inline bool runs_before(const Row& a, const Row& b) {
  return std::tie(a.start, a.end, a.order, a.operation) < std::tie(b.start, b.end, b.order, b.operation);
}

}  // namespace batsched
