#pragma once

#include <functional>
#include <map>
#include <set>

#include "daemon/formats/event_json.h"
#include "daemon/mqtt/client.h"

namespace batsched {

class NoAnswer : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Sends events to a daemon in messages that its broker takes, and waits for their results.
class Exchange {
 public:
  /// An event that waited has a second result.
  using OnResult = std::function<void(const Json& result)>;

  /// `subtopic` is added to the topic of events. Throws std::runtime_error if the broker cannot be had. `add`, `flush`
  /// and `ask` throw NoAnswer.
  Exchange(const MqttSettings& settings, Time patience, std::string subtopic = "");

  void add(Json event, OnResult on_result);
  void flush();
  Json ask(Json event);
  /// An AskTrial. It also throws std::runtime_error, if the daemon cannot go on with the trial.
  std::vector<Json> ask_trial(std::vector<Json> questions);

  /// Differs from run to run.
  const std::string& id() const { return client_.id(); }

  Time timeout;

 private:
  struct Unanswered {
    std::string id;
    std::string json;
    OnResult on_result;
  };

  void queue(Json event, OnResult on_result);
  bool fills_a_message() const;
  void publish();
  void publish_and_await(std::size_t most_unanswered);
  bool take(const Json& result);

  Topics topics_;
  std::string subtopic_;
  Client client_;
  std::deque<Unanswered> unanswered_;
  std::size_t unsent_ = 0;  ///< The last of those.
  std::size_t bytes_ = 0;   ///< Of the unsent.
  std::size_t most_bytes_passed_ = 0;
  std::size_t largest_payload_ = 0;
  std::map<std::string, OnResult> waiting_;  ///< By seq.
  std::set<std::string> seen_;
  int numbered_ = 0;
};

}  // namespace batsched
