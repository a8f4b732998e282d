#include "daemon/service/trial_server.h"

#include <set>

#include "daemon/formats/event_json.h"
#include "daemon/formats/trial.h"
#include "daemon/service/shop_trial.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr std::size_t kMostTrials = 4;
constexpr auto kTrialLasts = std::chrono::minutes(2);

}  // namespace

class TrialServer::Trial {
 public:
  Trial(Json own_key, const Configuration& configuration) : key(std::move(own_key)), shop_(configuration) {}

  /// A question that the broker has handed out twice is played once.
  Json answer(const Json& question) {
    const auto [kept, is_new] = answers_.try_emplace(json_text(member(question, "event_id")));
    if (is_new) kept->second = json_text(shop_.answer(question));
    return Json::parse(kept->second);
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
    std::vector<Json> answers;
    for (const Json& question : questions) {
      Json result{{"event_id", event_id_of(question)},
                  {"seq", trial::kSeq},
                  {"type", trial::kType},
                  {"status", "applied"},
                  {"reason", nullptr},
                  {"changed", false},
                  {"warnings", Json::array()}};
      try {
        result.update(answer(question, configuration));
      } catch (const StorageError& error) {
        result.update({{"status", "rejected"}, {"reason", error.what()}, {"broken", true}});
      }
      answers.push_back(std::move(result));
    }
    has_trials_ = !trials_.empty();
    on_answers_(std::move(answers));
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
