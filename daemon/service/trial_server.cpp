#include "daemon/service/trial_server.h"

#include <set>

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/service/shop_trial.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr std::size_t kMostTrials = 4;
constexpr std::size_t kAnswersAtOnce = 250;  ///< So that the command sends more while the rest is tried.
constexpr auto kTrialLasts = std::chrono::minutes(2);

Json bare_result(Json event_id) {
  return {{"event_id", std::move(event_id)},
          {"seq", trial::kSeq},
          {"type", trial::kType},
          {"status", "applied"},
          {"reason", nullptr},
          {"changed", false},
          {"warnings", Json::array()}};
}

/// Makes messages of the answers.
class Results {
 public:
  void add(const Json& question, Json answer) {
    constexpr std::size_t kRestOfResult = 200;
    const std::size_t bytes = json_text(answer).size() + 1;
    const Json& room = member(question, "room");
    if (member(question, "together") != true || kRestOfResult + bytes > room) {
      Json& result = messages.emplace_back(bare_result(nullptr));
      return result.update(answer);
    }
    if (messages.empty() || !messages.back().contains("answers") || (used_ += bytes) > room) {
      messages.push_back(bare_result(nullptr));
      used_ = kRestOfResult + bytes;
    }
    messages.back()["answers"].push_back(std::move(answer));
  }

  std::vector<Json> messages;

 private:
  std::size_t used_ = 0;
};

}  // namespace

class TrialServer::Trial {
 public:
  Trial(Json own_key, const Configuration& configuration) : key(std::move(own_key)), shop_(configuration) {}

  /// A question that the broker has handed out twice is played once.
  Json answer(const Json& question) {
    const auto [kept, is_new] = answers_.try_emplace(json_text(member(question, "event_id")));
    if (!is_new) return Json::parse(kept->second);
    Json fresh = shop_.answer(question);
    kept->second = json_text(fresh);
    return fresh;
  }

  Json key;
  std::chrono::steady_clock::time_point used;

 private:
  ShopTrial shop_;

  std::map<std::string, std::string> answers_;
};

TrialServer::TrialServer(OnAnswers on_answers) : on_answers_(std::move(on_answers)) {}
TrialServer::~TrialServer() = default;

void TrialServer::add(std::vector<Json> questions, const Configuration& configuration) {
  if (questions.empty()) return;
  worker_.post([this, questions = std::move(questions), configuration](const std::stop_token& /*stop*/) {
    Results results;
    std::size_t count = 0;
    for (const Json& question : questions) {
      Json own;
      try {
        own = answer(question, configuration);
      } catch (const StorageError& error) {
        own = {{"status", "rejected"}, {"reason", error.what()}, {"broken", true}};
      }
      own.update({{"event_id", event_id_of(question)}, {"seq", trial::kSeq}});
      results.add(question, std::move(own));
      if (++count % kAnswersAtOnce == 0) on_answers_(std::exchange(results.messages, {}));
    }
    has_trials_ = !trials_.empty();
    on_answers_(std::move(results.messages));
  });
}

Json TrialServer::answer(const Json& question, const Configuration& configuration) {
  const Json& key = member(question, "trial");
  auto trial = std::ranges::find(trials_, key, &Trial::key);
  if (member(question, "end") == true) {
    if (trial != trials_.end()) trials_.erase(trial);
    return Json::object();
  }
  if (trial == trials_.end()) {
    // A new copy would lack the earlier events, and call their orders missing.
    if (member(question, "list") != trial::kListMachines)
      return {{"status", "rejected"},
              {"reason", "the daemon has restarted, or has too many files at once"},
              {"broken", true}};
    if (trials_.size() >= kMostTrials) trials_.erase(std::ranges::min_element(trials_, {}, &Trial::used));
    trial = trials_.emplace(trials_.end(), key, configuration);
  }
  trial->used = std::chrono::steady_clock::now();
  return trial->answer(question);
}

void TrialServer::tidy() {
  if (!has_trials_.exchange(false)) return;
  worker_.post([this](const std::stop_token& /*stop*/) {
    std::erase_if(trials_,
                  [](const Trial& trial) { return std::chrono::steady_clock::now() - trial.used > kTrialLasts; });
    has_trials_ = !trials_.empty();
  });
}

}  // namespace batsched
