#pragma once

#include "scheduler/search/bat/population.h"

// The phase that lowers tardiness, which is decided by whole orders: which go early, and which are let be late.
//
// A walk polishes a plan but seldom changes that choice, so the flight does. A bat's velocity is the share of its
// orders that it takes over from a guide, with their turns and machines. The population is as large as the budget
// allows. A new plan that is close to a bat must beat that bat, and any other plan must beat the worst bat. What counts
// as close narrows as time runs out, so the choices stay apart early on, and meet at the end.
//
// If a walk ends where a bat already is, that region is known. The bat's pulse rate then falls, and it more often
// starts from its own plan with a few orders thrown elsewhere. Finding a new plan restores the rate.
namespace batsched {

class TardinessPhase {
 public:
  TardinessPhase(Population& population, Walk walk, double until);

  void round();

 private:
  double settle_in(std::size_t index, Plan& start, Random& random) const;
  double move(const Bat& bat, Plan& start, Random& random, double progress) const;
  void land(Bat& bat, Plan found, double progress);
  double mean_drift() const;

  Population& population_;
  Walk walk_;
  double until_;
  std::size_t wanted_;      ///< The size that the population is to have.
  std::size_t walked_ = 0;  ///< The bats before this one have had their first walk.
  double first_drift_ = 0;  ///< Between bats, when all had.
};

}  // namespace batsched
