#include "scheduler/search/rough_cuts/rough_cut.h"

#include "scheduler/search/arrange.h"
#include "scheduler/timing/timetable.h"

namespace batsched {

RoughCut::RoughCut(const Problem& problem, const Scale& scale, const Plan& plan, Options options)
    : problem_(problem), has_setups_(scale.has_setups) {
  const Timetable timetable(problem, plan);
  const int machines = static_cast<int>(problem.machines.size());
  // The place behind the machines is for work that stands in no queue, and stays empty.
  first_states_.resize(machines + 1);
  for (int machine = 0; machine <= machines; ++machine) {
    if (machine < machines) first_states_[machine] = problem.machines[machine].setup_state;
    first_front_.push_back({machine < machines ? problem.machines[machine].ready : 0, &first_states_[machine]});
  }
  std::vector<std::vector<int>> routes(problem.jobs.size());
  std::vector<Time> released(problem.jobs.size());
  std::size_t all_options = 0;
  for (const int id : plan.sequence) {
    const Task& task = problem.tasks[id];
    const Option& option = task.options[plan.option[id]];
    all_options += task.options.size();
    if (!task.frozen) {
      routes[task.job].push_back(id);
      continue;
    }
    released[task.job] = task.wait.after(timetable.slot(id).to);
    if (!problem.queues(option)) continue;
    first_front_[option.machine].time = timetable.slot(id).to;
    first_states_[option.machine] = task.setup_state_on(option);
  }

  // Spans point into these.
  choices_.reserve(all_options);
  loads_.reserve(problem.size());
  steps_.reserve(problem.size());
  std::vector<std::pair<Time, Order>> by_time;
  for (int job = 0; job < std::ssize(routes); ++job) {
    Time starts = 0;
    for (const int id : routes[job]) {
      add_step(id, plan, options, released[job], timetable.slot(id));
      starts += timetable.slot(id).from / std::ssize(routes[job]);
    }
    const std::span<const Step> steps = std::span(steps_).last(routes[job].size());
    if (!steps.empty()) by_time.emplace_back(starts, Order{steps, add_loads(steps), &problem.jobs[job]});
  }
  std::ranges::stable_sort(by_time, {}, &std::pair<Time, Order>::first);
  for (auto& [time, order] : by_time) {
    order.id = static_cast<int>(orders_.size());
    orders_.push_back(order);
  }
}

void RoughCut::add_step(int id, const Plan& plan, Options options, Time release, Interval slot) {
  const Task& task = problem_.tasks[id];
  const std::size_t first = choices_.size();
  for (int index = 0; index < std::ssize(task.options); ++index) {
    const Option& option = task.options[index];
    if (index != plan.option[id] && options != Options::kAll &&
        (options == Options::kAsPlanned || option.duration > task.options[plan.option[id]].duration))
      continue;
    const Workplace& machine = problem_.machines[option.machine];
    const bool queues = problem_.queues(option);
    choices_.push_back({queues ? option.machine : static_cast<int>(problem_.machines.size()), index, option.duration,
                        queues ? &machine : nullptr, machine.calendar.get(), task.setup_state_on(option)});
  }
  steps_.push_back({std::span(choices_).subspan(first), std::max(task.release, release), task.wait, slot, id, task.job,
                    task.no_pause});
}

std::span<const RoughCut::Load> RoughCut::add_loads(std::span<const Step> steps) {
  const auto is_only_a_load = [&](const Step& step) {
    return step.choices.size() == 1 && step.choices[0].workplace != nullptr && step.choices[0].calendar == nullptr &&
           step.wait.length == 0 && step.release <= steps[0].release;
  };
  if (has_setups_ || !std::ranges::all_of(steps, is_only_a_load)) return {};
  for (const Step& step : steps) loads_.push_back({step.choices[0].duration, step.choices[0].machine});
  return std::span(loads_).last(steps.size());
}

Plan RoughCut::plan_of(std::span<const Order> orders, const Plan& plan) const {
  std::vector<Timed> timed(steps_.size());
  std::vector<Edge> front = first_front_;
  for (const Order& order : orders) {
    append(order, front.data(), [&](const Step& step, const Choice& choice, Time /*ready*/, Time end) {
      timed[&step - steps_.data()] = {end - choice.duration, choice.option};
    });
  }
  return plan_of(timed, plan);
}

Plan RoughCut::plan_of(std::span<const Timed> steps, const Plan& plan) const {
  Plan found = plan;
  std::vector<double> key(problem_.size(), std::numeric_limits<double>::lowest());
  for (std::size_t index = 0; index < steps.size(); ++index) {
    const int task = steps_[index].task;
    key[task] = static_cast<double>(steps[index].start);
    found.option[task] = steps[index].option;
    if (!found.hints.empty()) found.hints[task] = kNoHint;
  }
  arrange(problem_, std::move(key), found);
  return found;
}

}  // namespace batsched
