#pragma once

#include <map>

#include "scheduler/compile/lane_pool.h"
#include "scheduler/timing/lane_schedule.h"

// Turns what operations need into the search's resource sets, and leaves out the options that can never be had.
//
// Placing picks one lane after another, and must always succeed. But a setter who works mornings and a fixture that is
// only there in the evening are each available, and never together. So for each set, this looks for one choice of lanes
// that does work together, and placing falls back on that. If there is none, the option is dropped, and the reason
// names the need at fault.
namespace batsched {

class ResourceCompiler {
 public:
  ResourceCompiler(const Plant& plant, Moment now, Period window, const MachinePool& machines, const LanePool& lanes);

  /// Gives the task a mode for each option, and an option for each person on whom its time depends. `transfer` is the
  /// largest transfer batch in which its pieces come. If no option is left, it says why.
  std::string equip(const OrderState& order, const Operation& operation, double transfer, Task& task);
  /// After the last task.
  Crews finish(const Problem& problem, std::vector<Lane> lanes);
  /// By resource set: no stretch beyond the window in which it can work is longer.
  std::vector<Time> longest_stretch_later;

 private:
  struct Request {
    int machine = 0;
    std::vector<Need> needs;
    std::size_t own_needs = 0;
    Time stretch = 0;       ///< The shortest in which the work can begin.
    std::vector<int> kept;  ///< The lanes with which it is being set up.
    auto operator<=>(const Request&) const = default;
  };
  struct Compiled {
    int resource_set = kNone;
    std::string lack;        ///< If set, it cannot work, or
    bool no_setups = false;  ///< only where it needs no setup.
  };

  const Compiled& resource_set_for(const Request& request);
  Compiled make(const Request& request);
  int pool_for(const Request& request, const Need& need, std::vector<int>& kept);
  int pool_of(std::vector<int> lanes);
  bool find_sure(const Request& request, ResourceSet& resource_set, std::size_t turn, bool with_setup,
                 std::vector<Reservation>& reservations, int& tries);
  bool can_work(int machine, std::span<const Reservation> reservations, During phase, Time stretch);
  Time stretch_later(int machine, std::span<const Reservation> reservations, During phase);
  bool never_sets_up(int machine, const OrderState& order, const Operation& operation) const;
  std::string lack_of(int machine, const Need& need) const;

  const Plant& plant_;
  Moment now_;
  Period window_;
  const MachinePool& machines_;
  const LanePool& lanes_;
  Crews crews_;
  std::vector<std::map<Request, Compiled>> compiled_;  ///< By machine.
  std::vector<const Compiled*> usual_;                 ///< By machine: for work with no needs of its own.
  std::map<std::vector<int>, int> pools_;
  std::vector<std::map<std::pair<Time, Need>, int>> pool_by_need_;  ///< By machine, with the stretch.
  std::vector<Time> lane_later_;
};

}  // namespace batsched
