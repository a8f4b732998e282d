#pragma once

#include "scheduler/search/bat/population.h"

namespace batsched {

/// The phase for a short makespan. The bats take turns. Each flies part of the path to a guide, at a velocity
/// counted in tasks, and keeps its own place until it finds a better one.
class MakespanPhase {
 public:
  MakespanPhase(Population& population, Walk walk, double until)
      : population_(population), walk_(walk), until_(until) {}

  void round();

 private:
  double move(Bat& bat, Plan& start, Random& random, double progress) const;
  void land(Bat& bat, Plan found) const;
  int too_close() const;
  double mean_loudness() const;

  Population& population_;
  Walk walk_;
  double until_;
  std::size_t turn_ = 0;
  int rounds_ = 0;
};

}  // namespace batsched
