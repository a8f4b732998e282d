#include "daemon/service/question_queue.h"

#include "daemon/reports/answer_json.h"
#include "scheduler/model/plant_time.h"

namespace batsched {
namespace {

constexpr std::size_t kMostQuestionsWaiting = 1000;

void add_obstacle(Json& result, const Event& question, const std::string& obstacle) {
  question.is<event::WhatIf>() ? add_answer(result, WhatIf{.obstacle = obstacle})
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
    const auto* asked = std::get_if<event::Quote>(&waiting_.front().event.body);
    shop = engine.shop().copy_for(asked != nullptr ? &asked->spec : nullptr);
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
    std::optional<KeptPlan> plan;
    try {
      if (auto* asked = std::get_if<event::WhatIf>(&event.body)) {
        Reader closed_orders(configuration.settings.database.path);
        shop.use_archive(closed_orders.archive());
        std::uint64_t key = 0;
        for (const Event& supposed : asked->events) key += gist_of(supposed);
        WhatIf answer = what_if(std::move(shop), std::move(planner), std::move(asked->events), now,
                                configuration.search_options(), budget);
        add_answer(result, answer);
        answer.preview.reason = KeptPlan::Preview{key};
        if (answer.preview.schedule) plan = std::move(answer.preview);
      } else {
        const Order& order = std::get<event::Quote>(event.body).spec;
        Quote found = quote(std::move(shop), std::move(planner), order, now, configuration.search_options(), budget);
        add_answer(result, found);
        plan = std::move(found.kept);
        if (order.due && found.end) result["tardiness_s"] = json_seconds(std::max<Time>(0, *found.end - *order.due));
      }
    } catch (const InfeasiblePlan& error) {
      add_obstacle(result, event, error.what());
    } catch (const StorageError& error) {
      add_obstacle(result, event, error.what());
    }
    to_loop_([this, answer = Answer{std::move(result), std::move(plan)}]() mutable {
      running_ = false;
      on_answer_(std::move(answer));
    });
  });
  waiting_.pop_front();
}

}  // namespace batsched
