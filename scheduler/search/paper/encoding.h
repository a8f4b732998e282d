#pragma once

#include <vector>

#include "scheduler/timing/timetable.h"
#include "scheduler/util/random.h"

// The three-vector encoding of Xu, Bao and Zhang (2017), section 3.1, and its operators.
namespace batsched::paper {

struct Genome {
  std::vector<int> sequence;  ///< Each job, once for each of its tasks.
  std::vector<int> marks;     ///< By task: of those that a job could do next, the lowest mark goes first.
  std::vector<int> machines;  ///< By task: the index into its options.
  Cost cost;
};

Genome random_genome(const Problem& problem, Random& random);
Genome encode(const Problem& problem, const Plan& plan);

class Decoder {
 public:
  explicit Decoder(const Problem& problem) : problem_(problem), timetable_(problem) {}

  /// Good until the next call.
  const Plan& decode(const Genome& genome);

 private:
  bool place_next_of(int job, const Genome& genome);
  void place(int task, int option);

  const Problem& problem_;
  Timetable timetable_;
  Plan plan_;
  std::vector<int> unmet_;
  std::vector<int> deferred_;
};

/// Takes genes from `donor`, each task's with its `chance`. Jobs taken keep the donor's places in the sequence, and
/// the others fill the rest in their own order (precedence-preserving crossover).
Genome crossover(const Problem& problem, const Genome& own, const Genome& donor, const std::vector<double>& chance,
                 Random& random);

/// One change: a place in the sequence, a mark, or a machine.
void mutate(const Problem& problem, Genome& genome, Random& random);

}  // namespace batsched::paper
