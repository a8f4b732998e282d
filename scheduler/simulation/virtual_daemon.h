#pragma once

#include <deque>

#include "scheduler/simulation/simulation.h"

namespace batsched {

/// The daemon's own Shop and Planner in virtual time. Searches take none.
class VirtualDaemon {
 public:
  VirtualDaemon(const Scenario& scenario, const Replanning& replanning);
  VirtualDaemon(const VirtualDaemon&) = delete;
  VirtualDaemon& operator=(const VirtualDaemon&) = delete;

  void hear(const std::vector<Event>& events, Moment now);

  const Schedule& schedule() const { return schedule_; }
  Moment next_expiry() const { return planner_.next_expiry(shop_.plant()); }

  struct Quoted {
    std::string order;
    Moment end;
    Moment safe_end;
  };
  Replanned tally;
  std::vector<Quoted> quoted;  ///< Those that got a safe end.

 private:
  FactorSource other_factors();
  void ask_first(const Order& spec);
  void note_runs(const std::vector<RunRecord>& runs);
  SearchOptions next_search();
  void note_revision();

  const Scenario& scenario_;
  const Replanning& replanning_;
  Shop shop_;
  Planner planner_;
  Schedule schedule_;
  Moment now_ = kSimulationStart;
  std::uint64_t searches_ = 0;
  std::map<StepKey, std::deque<double>> last_ratios_;
};

}  // namespace batsched
