#include "daemon/service/question_queue.h"

#include "daemon/reports/answer_json.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr std::size_t kMostQuestionsWaiting = 1000;

void add_obstacle(Json& result, const Event& question, const std::string& obstacle) {
  question.type == EventType::kWhatIf ? add_answer(result, WhatIf{.obstacle = obstacle})
                                      : add_answer(result, Quote{.obstacle = obstacle});
}

}  // namespace

void QuestionQueue::add(EventResult result) {
  Question question{std::move(result.question).value_or(Event()), result.json()};
  if (waiting_.size() < kMostQuestionsWaiting) return waiting_.push_back(std::move(question));
  add_obstacle(question.result, question.event, "the limit of 1000 waiting questions is reached; ask again later");
  on_answer_({std::move(question.result)});
}

void QuestionQueue::go_on(const Engine& engine, const Configuration& configuration) {
  if (running_ || waiting_.empty()) return;
  Shop shop;
  try {
    shop = engine.shop().copy_for(std::get_if<Order>(&waiting_.front().event.definition));
  } catch (const StorageError&) {
    return;  // It is asked again at the next step.
  }
  running_ = true;
  worker_.post([this, question = std::move(waiting_.front()), shop = std::move(shop), planner = engine.planner(),
                configuration](std::stop_token stop) mutable {
    auto& [event, result] = question;
    const auto budget = [&] {
      Budget timed = timed_budget(configuration.settings.search.quote_time);
      timed.stop = stop;
      return timed;
    };
    const Moment now = planning_moment(wall_clock());
    result["timezone"] = zone_name(configuration.zone);
    Quote found;
    std::optional<Preview> preview;
    try {
      if (event.type == EventType::kWhatIf) {
        Reader closed_orders(configuration.settings.database.path);
        shop.use_archive(closed_orders.archive());
        std::uint64_t key = 0;
        for (const Event& supposed : event.events) key += gist_of(supposed);
        WhatIf answer = what_if(std::move(shop), std::move(planner), std::move(event.events), now,
                                configuration.search_options(), budget);
        add_answer(result, answer);
        answer.preview.key = key;
        if (answer.preview.schedule) preview = std::move(answer.preview);
      } else {
        found = quote(std::move(shop), std::move(planner), event, now, configuration.search_options(), budget);
        add_answer(result, found);
        if (const auto due = std::get<Order>(event.definition).due; due && found.end)
          result["tardiness_s"] = json_seconds(std::max<Time>(0, *found.end - *due));
      }
    } catch (const InfeasiblePlan& error) {
      add_obstacle(result, event, error.what());
    } catch (const StorageError& error) {
      add_obstacle(result, event, error.what());
    }
    to_loop_([this, answer = Answer{std::move(result), std::move(found.kept), std::move(preview)}]() mutable {
      running_ = false;
      on_answer_(std::move(answer));
    });
  });
  waiting_.pop_front();
}

}  // namespace batsched
