#pragma once

#include <functional>
#include <list>

#include "daemon/formats/json.h"
#include "daemon/runtime/worker.h"
#include "daemon/service/configuration.h"

namespace batsched {

/// Keeps a ShopTrial for each command that tries a file through the broker, and has it answer off the loop.
class TrialServer {
 public:
  /// It is called on the server's own thread.
  using OnAnswers = std::function<void(std::vector<Json> answers)>;
  explicit TrialServer(OnAnswers on_answers);
  ~TrialServer();

  void add(std::vector<Json> questions, const Configuration& configuration);
  /// Drops the copies of commands that have gone away.
  void tidy();

 private:
  class Trial;

  Json answer(const Json& question, const Configuration& configuration);

  OnAnswers on_answers_;
  std::list<Trial> trials_;  ///< The worker's alone.
  std::atomic<bool> has_trials_ = false;
  Worker worker_{kAheadOfSearch};
};

}  // namespace batsched
