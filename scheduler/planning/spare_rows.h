#pragma once

#include <memory>
#include <mutex>
#include <utility>

#include "scheduler/model/schedule.h"

namespace batsched {

/// The rows of a schedule that nobody reads any more, for a patch to write over. Fresh memory for so many would cost
/// a third of its time. Any thread may be the last to let go of a schedule.
class SpareRows : public std::enable_shared_from_this<SpareRows> {
 public:
  /// Its rows come back here.
  std::shared_ptr<Schedule> share(Schedule schedule) {
    return {new Schedule(std::move(schedule)), [spare = shared_from_this()](Schedule* old) {
              const std::unique_ptr<Schedule> owned(old);
              const std::lock_guard lock(spare->mutex_);
              spare->rows_.swap(owned->rows);
            }};
  }

  std::vector<Row> take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(rows_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<Row> rows_;
};

}  // namespace batsched
