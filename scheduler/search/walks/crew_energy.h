#pragma once

#include <vector>

#include "scheduler/search/walks/objective.h"
#include "scheduler/timing/timetable.h"

namespace batsched {

/// A timetable with the energy of what has been appended to it, for comparing two beginnings that hold the same tasks.
///
/// Once all tasks are there, the energy is the Objective's own. Before that it is a guess: a job is taken to need as
/// long for the rest of its tasks as it did in the last whole plan.
class CrewEnergy {
 public:
  explicit CrewEnergy(const Problem& problem);

  void reset(const Objective& objective);
  void append(int task, int option, const PlacementHint& hint);
  void roll_back(int size);
  /// Takes the timetable, which must be whole, as the plan by which to guess.
  void learn(const std::vector<int>& sequence);

  double energy() const { return sums_.back().energy; }
  /// A stand-in for the count of moves.h, as Energy has.
  int moves() const { return sums_.back().moves; }
  const Timetable& timetable() const { return timetable_; }

 private:
  struct Sums {
    double energy = 0;
    int moves = 0;
    std::size_t log_size = 0;
  };
  struct JobTerm {
    int done = 0;
    double energy = 0;
  };

  double renew(int job, int more_done);
  bool has_moved(int task) const;

  const Problem& problem_;
  Timetable timetable_;
  Objective objective_;
  double pin_weight_ = 0;
  std::vector<Sums> sums_;  ///< After each append.
  std::vector<JobTerm> jobs_;
  std::vector<std::pair<int, JobTerm>> log_;
  std::vector<Time> rest_;  ///< By a job's first task plus how many it has done, less one.
};

}  // namespace batsched
