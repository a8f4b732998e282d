#include "scheduler/simulation/virtual_daemon.h"

#include <numeric>

#include "scheduler/questions/quote.h"
#include "scheduler/simulation/freeze_audit.h"

namespace batsched {

VirtualDaemon::VirtualDaemon(const Scenario& scenario, const Replanning& replanning)
    : scenario_(scenario), replanning_(replanning), planner_(replanning.policy) {
  shop_.configure(scenario.zone,
                  {.plan_by_estimates = replanning.times == Times::kLearned, .other_factors = other_factors()});
}

FactorSource VirtualDaemon::other_factors() {
  if (replanning_.times == Times::kTrue) {
    return [this](const Order& order, const Operation& operation, const Machine& machine) {
      return scenario_.misjudgement.factor(order, operation, machine.id, now_ - kSimulationStart);
    };
  }
  if (replanning_.times != Times::kLastTen) return nullptr;
  return [this](const Order& order, const Operation& operation, const Machine& machine) {
    const auto found = last_ratios_.find({order.product, operation.id, machine.id});
    if (found == last_ratios_.end()) return 1.0;
    const std::deque<double>& ratios = found->second;
    return std::accumulate(ratios.begin(), ratios.end(), 0.0) / static_cast<double>(ratios.size());
  };
}

/// A run of no length is left out, so that the mean is a fair rival.
void VirtualDaemon::note_runs(const std::vector<RunRecord>& runs) {
  constexpr std::size_t kRuns = 10;
  for (const RunRecord& record : runs) {
    const Time work = record.run.work.value_or(0);
    if (work == 0 || record.run.planned_work == 0) continue;
    std::deque<double>& ratios = last_ratios_[{record.product, record.operation, record.run.machine}];
    ratios.push_back(static_cast<double>(work) / static_cast<double>(record.run.planned_work));
    if (ratios.size() > kRuns) ratios.pop_front();
  }
}

SearchOptions VirtualDaemon::next_search() {
  SearchOptions options = replanning_.search;
  options.seed += ++searches_;
  return options;
}

void VirtualDaemon::ask_first(const Order& spec) {
  Quote answer =
      quote(shop_.copy_for(&spec), planner_, spec, now_, next_search(), [&] { return replanning_.search.budget; });
  if (answer.end && answer.safe.end) quoted.push_back({spec.id, *answer.end, *answer.safe.end});
  if (answer.kept) planner_.history().keep(std::move(*answer.kept));
}

void VirtualDaemon::hear(const std::vector<Event>& events, Moment now) {
  now_ = now;
  bool news = next_expiry() <= now;
  for (const Event& event : events) {
    if (replanning_.quotes && event.is<event::SetOrder>()) ask_first(std::get<event::SetOrder>(event.body).spec);
    shop_.apply(event, schedule_);
    // A start follows the plan, so a search would find nothing new.
    news |= !event.is<event::Setup, event::Start>();
  }
  const Changes changes = shop_.take_changes();
  if (replanning_.times == Times::kLastTen) note_runs(changes.runs);
  if (news && (replanning_.times == Times::kLastTen || replanning_.times == Times::kTrue)) shop_.renew_all_factors();
  shop_.forget_closed_orders();
  const bool afresh = news && replanning_.from_scratch;
  if (afresh) {
    Policy forgetful = kOneShot;
    forgetful.foresight = replanning_.policy.foresight;
    planner_ = Planner(forgetful);
  }
  planner_.repair(shop_.plant(), now, "event");
  if (const Schedule* stood = planner_.given_back(); stood != nullptr) schedule_ = *stood;
  if (!afresh) note_revision();
  if (!news) return;
  if (replanning_.observer) replanning_.observer(planner_.search_job());
  if (planner_.consider(shop_.plant(), now, planner_.search_job().run(next_search())) || afresh) note_revision();
  if (replanning_.quotes) shop_.note_forecasts(schedule_, now, std::numeric_limits<int>::max());
}

void VirtualDaemon::note_revision() {
  Schedule next = planner_.schedule();
  inherit(shop_.plant(), schedule_, next);
  ++tally.revisions;
  tally.moved += next.moved;
  tally.freeze_breaches += std::ssize(freeze_breaches(shop_.plant(), schedule_, next, replanning_.policy));
  schedule_ = std::move(next);
}

}  // namespace batsched
