#pragma once

#include <cassert>

#include "scheduler/timing/graph.h"

// Each walk keeps times and costs up to date by shortcuts of its own, and a slip there would quietly weaken the search.
// So a build with assertions holds each walk's result against a full timing. With `check_each_move`, it also does that
// after every move that a walk applies. That makes a search many times slower, so only the unit tests turn it on.
namespace batsched {

/// Set it only while no search runs.
inline bool check_each_move = false;

/// What the graph's plan comes to when it is all timed anew.
inline CostTerms retimed(Graph graph) {
  graph.time_all();
  return graph.terms();
}

}  // namespace batsched
