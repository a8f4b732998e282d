#pragma once

#include <deque>
#include <functional>

#include "daemon/service/background_search.h"
#include "daemon/service/engine.h"

namespace batsched {

/// Answers `order.quote` and `what_if` one at a time, off the loop, each on a copy of the shop. All calls are on the
/// loop.
class QuestionQueue {
 public:
  struct Answer {
    Json result;
    std::optional<KeptPlan> plan;
  };
  /// It should hand the plan to the planner, publish the result and call `go_on`.
  using OnAnswer = std::function<void(Answer answer)>;
  QuestionQueue(BackgroundSearch::Post to_loop, OnAnswer on_answer)
      : to_loop_(std::move(to_loop)), on_answer_(std::move(on_answer)) {}

  void add(EventResult result);
  void go_on(const Engine& engine, const Configuration& configuration);

 private:
  struct Question {
    Event event;
    Json result;  ///< Still without the answer.
  };

  BackgroundSearch::Post to_loop_;
  OnAnswer on_answer_;
  std::deque<Question> waiting_;
  bool running_ = false;
  Worker worker_;
};

}  // namespace batsched
