#pragma once

#include "scheduler/search/paper/run.h"

// The paper's algorithm and its rivals, with no local search. docs/algorithm.md says which choices are ours.
namespace batsched::paper {

struct Inertia {
  double first;
  double last;
};
constexpr Inertia kFallingInertia{0.9, 0.4};
constexpr Inertia kFixedInertia{1, 1};

void bat_algorithm(Run& run, Inertia inertia);
void genetic_algorithm(Run& run);
void particle_swarm(Run& run);

}  // namespace batsched::paper
