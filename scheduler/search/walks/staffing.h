#pragma once

#include <vector>

#include "scheduler/timing/graph.h"
#include "scheduler/util/random.h"

// Finds people, tools and benches for the tasks that a move has shifted.
//
// A move only says where tasks stand on their machines, and they give up their lanes. Staffing times them as if nothing
// else had changed, and puts each hold where waiting, and making others wait, costs least. Say that Anna is free now
// but booked in ten minutes, and Ben is free in twenty. The task may take Anna and *eject* her next one, which then
// looks for a lane in its turn, and finds Ben.
//
// The times are a guess, and are taken back afterwards. The walk then times the whole move exactly.
namespace batsched {

/// A place in the chain of a lane.
struct LanePlace {
  int leader = 0;  ///< The task that would take it,
  Time end = 0;    ///< when its work would end,
  Time wait = 0;   ///< and how much later that is than it would be without the lane.
  Time held_until = 0;
  int next = 0;           ///< The node that would have the lane next.
  bool new_crew = false;  ///< It is another person or tool than the task had.
};

/// What a walk makes of a place.
class LanePrices {
 public:
  virtual double price(const LanePlace& place) = 0;

 protected:
  ~LanePrices() = default;
};

class Staffing {
 public:
  Staffing(Graph& graph, Random& random, LanePrices& prices) : graph_(graph), random_(random), prices_(prices) {}

  /// For a task that a move has passed, so that its times change though its neighbours may not.
  void loosen(int task);
  /// Takes a hold off its lane. It is to have any other place than the one that it had.
  void displace(int hold);
  /// Gives every task of the graph's run of moves the holds that it needs, and no others. False if it cannot, or if
  /// their places cost more than `allowance`.
  bool complete(double allowance = std::numeric_limits<double>::infinity());
  /// For a run of moves that is undone without `complete`.
  void forget();

 private:
  struct Choice {
    double price = std::numeric_limits<double>::infinity();
    int behind = kNone;
    Time held_until = 0;
  };
  struct Saved {
    int node;
    Time start;
    Time end;
  };

  bool staff(int leader);
  bool place(int hold);
  void try_lane(int hold, int lane, Choice& best);
  bool stays_ahead(int other) const;
  bool clashes(int hold, int lane) const;
  void guess_times(int task);

  Graph& graph_;
  Random& random_;
  LanePrices& prices_;
  std::vector<int> pending_;
  std::vector<Saved> saved_;
  std::vector<int> freed_lanes_;
  int displaced_ = kNone;
  int displaced_behind_ = kNone;
  int ejections_left_ = 0;
  double allowance_ = 0;
};

}  // namespace batsched
