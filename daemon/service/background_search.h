#pragma once

#include <chrono>
#include <functional>
#include <stop_token>

#include "daemon/service/worker.h"
#include "scheduler/shop/search_job.h"

namespace batsched {

/// Runs the search in slices that double in length: a better plan comes soon after an event, and a much better one
/// later. It stops when time is up or slices gain nothing. All calls and `on_findings` are on the loop.
class BackgroundSearch {
 public:
  using Post = std::function<void(std::function<void()>)>;
  BackgroundSearch(Post to_loop, std::function<void(Findings)> on_findings)
      : to_loop_(std::move(to_loop)), on_findings_(std::move(on_findings)) {}
  BackgroundSearch(const BackgroundSearch&) = delete;
  BackgroundSearch& operator=(const BackgroundSearch&) = delete;
  ~BackgroundSearch() { slice_stop_.request_stop(); }

  /// The shop has changed: the time limit begins anew, and a long slice hands in what it has.
  void renew(const SearchOptions& options, Time time_limit);
  void note_gain() { fruitless_ = 0; }
  /// Starts the next slice, if one is due and none runs.
  void go_on(const SearchJob& job);
  bool busy() const { return running_; }

 private:
  Post to_loop_;
  std::function<void(Findings)> on_findings_;
  SearchOptions options_;
  Time left_ = 0;
  Time fruitless_ = 0;
  int slices_ = 0;  ///< Since the last renewal.
  bool running_ = false;
  bool running_first_ = false;
  std::uint64_t seed_ = 0;
  std::stop_source slice_stop_;
  Worker worker_;
};

}  // namespace batsched
