#pragma once

#include <functional>

#include "scheduler/planning/planner.h"
#include "scheduler/simulation/rules.h"

namespace batsched {

/// Monday 1 March 2027, 06:00 UTC.
constexpr Moment kSimulationStart(1'803'880'800 * kSecond);

/// It gives up, with a load of 1, once more than `most_open` orders are open.
Realised simulate_rule(const Scenario& scenario, const RuleSettings& settings,
                       std::size_t most_open = std::numeric_limits<std::size_t>::max());

/// The settings under which ATC has the least weighted tardiness on these scenarios. Each is tried over its range in
/// turn, until none gains.
RuleSettings tuned_atc(const std::vector<Scenario>& scenarios, int threads = 1);

/// What plans take for an operation's time.
enum class Times { kRouting, kLastTen, kLearned, kTrue };

struct Replanning {
  Policy policy;
  SearchOptions search;  ///< For each piece of news.
  bool from_scratch = false;
  Times times = Times::kRouting;
  bool quotes = false;  ///< Each order is quoted before it is sent.
  /// Sees each search job before it runs.
  std::function<void(const SearchJob&)> observer;
};

/// A quote's safe end and the real end, each from the quoted end and in the plant's open time.
struct SafePromise {
  Time margin = 0;
  Time slip = 0;
  bool kept = false;
};

struct Replanned {
  Realised realised;
  std::int64_t revisions = 0;
  std::int64_t moved = 0;
  std::int64_t freeze_breaches = 0;
  std::vector<SafePromise> promises;
};

/// Runs the floor in virtual time under the daemon's own Shop and Planner. Searches take no virtual time.
Replanned simulate_planner(const Scenario& scenario, const Replanning& replanning);

}  // namespace batsched
