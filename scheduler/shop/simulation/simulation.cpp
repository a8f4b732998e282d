#include "scheduler/shop/simulation/simulation.h"

#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"
#include "scheduler/shop/simulation/freeze_audit.h"

namespace batsched {
namespace {

void require_progress(Moment next) {
  if (next > kSimulationStart + limits::kHorizon)
    throw InputError("", "the simulated plant cannot finish its orders; `solve` says what cannot be planned");
}

class VirtualDaemon {
 public:
  VirtualDaemon(const Scenario& scenario, const Replanning& replanning)
      : replanning_(replanning), shop_(Plant{scenario.zone}), planner_(replanning.policy) {}

  void hear(const std::vector<Event>& events, Moment now) {
    bool news = planner_.next_expiry(shop_.plant()) <= now;
    for (const Event& event : events) {
      shop_.apply(event, schedule_);
      // A start follows the plan, so a search would find nothing new.
      news |= event.type != EventType::kOperationSetup && event.type != EventType::kOperationStart;
    }
    shop_.take_changes();
    shop_.forget_closed_orders();
    const bool afresh = news && replanning_.from_scratch;
    if (afresh) {
      Policy forgetful = kOneShot;
      forgetful.foresight = replanning_.policy.foresight;
      planner_ = Planner(forgetful);
    }
    planner_.repair(shop_.plant(), now, "event");
    if (!afresh) note_revision();
    if (!news) return;
    SearchOptions options = replanning_.search;
    options.seed += ++searches_;
    if (replanning_.observer) replanning_.observer(planner_.search_job());
    if (planner_.consider(shop_.plant(), now, planner_.search_job().run(options)) || afresh) note_revision();
  }

  const Schedule& schedule() const { return schedule_; }
  Moment next_expiry() const { return planner_.next_expiry(shop_.plant()); }

  Replanned tally;

 private:
  void note_revision() {
    Schedule next = planner_.schedule();
    inherit(shop_.plant(), schedule_, next);
    ++tally.revisions;
    tally.moved += next.moved;
    tally.freeze_breaches += std::ssize(freeze_breaches(shop_.plant(), schedule_, next, replanning_.policy));
    schedule_ = std::move(next);
  }

  const Replanning& replanning_;
  Shop shop_;
  Planner planner_;
  Schedule schedule_;
  std::uint64_t searches_ = 0;
};

}  // namespace

Realised simulate_rule(const Scenario& scenario, const RuleSettings& settings) {
  Floor floor(scenario, kSimulationStart);
  for (Moment now = kSimulationStart; !floor.done(); now = floor.next_moment()) {
    require_progress(now);
    floor.advance(now);
    dispatch_by_rule(floor, settings, now);
    floor.take_events();
  }
  return floor.realised();
}

RuleSettings tuned_atc(const std::vector<Scenario>& scenarios) {
  RuleSettings best{Rule::kAtc};
  const auto tardiness = [&](const RuleSettings& settings) {
    double sum = 0;
    for (const Scenario& scenario : scenarios) sum += simulate_rule(scenario, settings).weighted_tardiness;
    return sum;
  };
  double least = tardiness(best);
  for (const double slack_scale : {0.5, 1.0, 2.0, 4.0, 8.0}) {
    for (const double setup_scale : {0.25, 0.5, 1.0, 2.0, 4.0}) {
      for (const double lead_factor : {1.0, 1.5, 2.0, 3.0}) {
        const RuleSettings settings{Rule::kAtc, slack_scale, setup_scale, lead_factor};
        const double sum = tardiness(settings);
        if (sum < least) best = settings;
        least = std::min(least, sum);
      }
    }
  }
  return best;
}

Replanned simulate_planner(const Scenario& scenario, const Replanning& replanning) {
  Floor floor(scenario, kSimulationStart);
  VirtualDaemon daemon(scenario, replanning);
  for (Moment now = kSimulationStart; !floor.done(); now = std::min(floor.next_moment(), daemon.next_expiry())) {
    require_progress(now);
    floor.advance(now);
    std::vector<Event> events = floor.take_events();
    if (events.empty() && daemon.next_expiry() > now) {
      floor.follow(daemon.schedule());
      events = floor.take_events();
    }
    while (!events.empty() || daemon.next_expiry() <= now) {
      daemon.hear(events, now);
      floor.advance(now);
      floor.follow(daemon.schedule());
      events = floor.take_events();
    }
  }
  daemon.tally.realised = floor.realised();
  return daemon.tally;
}

}  // namespace batsched
