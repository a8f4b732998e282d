#pragma once

#include <functional>
#include <stop_token>

#include "daemon/runtime/worker.h"
#include "daemon/service/configuration.h"
#include "daemon/service/search_pace.h"
#include "scheduler/planning/draft.h"

namespace batsched {

/// Runs the search off the loop, in the slices that its SearchPace allows. All calls and `on_found` are on the loop.
class BackgroundSearch {
 public:
  using Post = std::function<void(std::function<void()>)>;
  BackgroundSearch(Post to_loop, std::function<void(FoundPlans)> on_found)
      : to_loop_(std::move(to_loop)), on_found_(std::move(on_found)) {}
  BackgroundSearch(const BackgroundSearch&) = delete;
  BackgroundSearch& operator=(const BackgroundSearch&) = delete;
  ~BackgroundSearch() { slice_stop_.request_stop(); }

  /// The shop has changed: the limits begin anew, and it makes way.
  void renew(const Configuration& configuration);
  /// A long slice hands in what it has.
  void make_way();
  /// What the running slice finds is for a plan that is gone.
  void abandon();
  /// Starts the next slice, if one is due and none runs.
  void go_on(const SearchJob& job);
  /// Between two slices. `done` is called on the loop.
  void work_out(Draft draft, std::function<void(Draft&)> done);
  /// See SearchPace.
  bool note_progress() { return pace_.note_progress(drafting_); }

  SearchPace& pace() { return pace_; }
  bool is_eager(const SearchJob& job) const;
  bool busy() const { return running_ || drafting_; }

 private:
  Post to_loop_;
  std::function<void(FoundPlans)> on_found_;
  SearchOptions options_;
  SearchPace pace_;
  bool running_ = false;
  bool drafting_ = false;
  bool running_first_ = false;
  bool abandoned_ = false;
  std::uint64_t seed_ = 0;
  std::stop_source slice_stop_;
  Worker worker_;
};

}  // namespace batsched
