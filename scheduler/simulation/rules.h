#pragma once

#include <unordered_map>

#include "scheduler/simulation/floor.h"

namespace batsched {

enum class Rule { kFifo, kSpt, kEdd, kAtc };

/// For ATC, the apparent tardiness cost with setups (Vepsalainen and Morton 1987; Lee, Bhaskaran and Pinedo 1997).
struct RuleSettings {
  Rule rule = Rule::kFifo;
  double slack_scale = 3;  ///< In mean operation times.
  double setup_scale = 1;  ///< In mean setup times.
  double lead_factor = 2;  ///< Remaining work takes this much longer than its own time.
  /// A machine may stand idle for this many mean operation times, on top of the setup, for a workpiece that is coming.
  /// Below 0 it takes only what is at hand.
  double lookahead = 0;
  /// Work waits for a machine that will be free within this many mean operation times, if it then ends sooner.
  double patience = 1;
  bool operator==(const RuleSettings&) const = default;
};

/// Matches operations to machines, the pair that the rule likes best first, and begins those that can begin with what
/// is free. It sets up for a workpiece that is on its way, and lets work wait for a faster machine that is nearly free.
/// It fills an oven in the rule's sequence. It knows the planned times, and not the real ones.
class Dispatcher {
 public:
  Dispatcher(Floor& floor, const RuleSettings& settings);

  void dispatch(Moment now);

 private:
  struct Station {
    const MachineState* machine;
    bool has_room = false;
    double free_in = 0;
  };
  /// What an operation takes.
  struct Demand {
    std::vector<std::pair<const Station*, Time>> times;
    double nominal = 0;
  };
  struct Candidate {
    const MachineState* machine;
    Waiting item;
    double time;
    double setup;
    double idle = 0;     ///< How long the machine would wait for the workpiece, beyond the setup.
    double ends_in = 0;  ///< From now.
    bool begins = true;  ///< Else the two are only kept for each other.
    double merit = 0;
  };

  std::vector<Candidate> candidates();
  void add_candidates(const Waiting& item, double usual_time, std::vector<Candidate>& all);
  double merit(const Candidate& candidate, double mean_time, double mean_setup);
  const Demand& demand_of(const Order& order, const Operation& operation);
  double work_after(const Waiting& item);
  static const Candidate* first_to_begin(const std::vector<Candidate>& candidates);
  std::vector<Waiting> batch_of(const Candidate& first, const std::vector<Candidate>& others);

  Floor& floor_;
  RuleSettings settings_;
  Moment now_;
  std::vector<Station> stations_;
  std::unordered_map<std::uint64_t, Demand> demands_;  ///< By `operation_key`.
};

}  // namespace batsched
