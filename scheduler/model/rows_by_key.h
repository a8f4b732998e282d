#pragma once

#include <memory_resource>
#include <unordered_map>

#include "scheduler/model/schedule.h"
#include "scheduler/util/fingerprint.h"

namespace batsched {

/// A schedule's rows by `operation_key`. Its nodes come from one block, as it is built three times for each event.
struct RowsByKey {
  explicit RowsByKey(const Schedule& schedule) : rows(2 * schedule.rows.size(), &memory) {
    for (const Row& row : schedule.rows) rows[operation_key(row.order, row.operation)] = &row;
  }
  /// Null if it has none.
  const Row* find(std::uint64_t key) const {
    const auto found = rows.find(key);
    return found == rows.end() ? nullptr : found->second;
  }

  std::pmr::monotonic_buffer_resource memory;
  std::pmr::unordered_map<std::uint64_t, const Row*> rows;
};

}  // namespace batsched
