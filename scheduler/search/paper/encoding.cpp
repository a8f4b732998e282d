#include "scheduler/search/paper/encoding.h"

#include "scheduler/timing/plan.h"

namespace batsched::paper {
namespace {

constexpr int kPlaced = -1;

/// The faster of two machines drawn at random.
int draw_machine(const Task& task, Random& random) {
  const int first = random.below(task.options.size());
  const int second = random.below(task.options.size());
  return task.options[first].duration <= task.options[second].duration ? first : second;
}

}  // namespace

Genome random_genome(const Problem& problem, Random& random) {
  Genome genome;
  for (const Task& task : problem.tasks) {
    genome.sequence.push_back(task.job);
    genome.marks.push_back(random.below(problem.tasks.size()));
    genome.machines.push_back(draw_machine(task, random));
  }
  random.shuffle(genome.sequence);
  return genome;
}

Genome encode(const Problem& problem, const Plan& plan) {
  Genome genome{{}, std::vector<int>(problem.size()), plan.option};
  for (const int task : plan.sequence) {
    genome.marks[task] = static_cast<int>(genome.sequence.size());
    genome.sequence.push_back(problem.tasks[task].job);
  }
  return genome;
}

const Plan& Decoder::decode(const Genome& genome) {
  timetable_.clear();
  plan_.sequence.clear();
  plan_.option = genome.machines;
  unmet_.clear();
  for (const Task& task : problem_.tasks) unmet_.push_back(static_cast<int>(task.before.size()));
  timetable_.expect_frozen();
  plan_.hints = problem_.frozen_hints;
  for (const Placement& frozen : problem_.frozen) place(frozen.task, frozen.option);
  deferred_.clear();
  for (const int job : genome.sequence) {
    if (!place_next_of(job, genome)) deferred_.push_back(job);
  }
  // Jobs that wait for other jobs have higher numbers than those.
  std::sort(deferred_.begin(), deferred_.end());
  for (const int job : deferred_) place_next_of(job, genome);
  plan_.cost = timetable_.cost_with_moves(plan_);
  return plan_;
}

bool Decoder::place_next_of(int job, const Genome& genome) {
  int next = kNone;
  for (int task = problem_.jobs[job].first; task < problem_.jobs[job].last; ++task) {
    if (unmet_[task] == 0 && (next == kNone || genome.marks[task] < genome.marks[next])) next = task;
  }
  if (next != kNone) place(next, genome.machines[next]);
  return next != kNone;
}

void Decoder::place(int task, int option) {
  timetable_.append(task, option, plan_.hint(task));
  plan_.sequence.push_back(task);
  plan_.option[task] = option;
  unmet_[task] = kPlaced;
  for (const Arc& arc : problem_.tasks[task].after) --unmet_[arc.task];
}

Genome crossover(const Problem& problem, const Genome& own, const Genome& donor, const std::vector<double>& chance,
                 Random& random) {
  Genome child = own;
  for (int task = 0; task < problem.size(); ++task) {
    if (random.chance(chance[task])) child.machines[task] = donor.machines[task];
  }
  std::vector<bool> taken;
  for (const Job& job : problem.jobs) {
    taken.push_back(random.chance(chance[random.between(job.first, job.last - 1)]));
    if (taken.back())
      std::copy(donor.marks.begin() + job.first, donor.marks.begin() + job.last, child.marks.begin() + job.first);
  }
  auto filler = own.sequence.begin();
  for (std::size_t place = 0; place < child.sequence.size(); ++place) {
    child.sequence[place] = donor.sequence[place];
    if (taken[donor.sequence[place]]) continue;
    while (taken[*filler]) ++filler;
    child.sequence[place] = *filler++;
  }
  return child;
}

void mutate(const Problem& problem, Genome& genome, Random& random) {
  const int at = random.below(problem.tasks.size());
  const double kind = random.uniform();
  if (kind < 0.4) {
    const int job = genome.sequence[at];
    genome.sequence.erase(genome.sequence.begin() + at);
    genome.sequence.insert(genome.sequence.begin() + random.below(problem.tasks.size()), job);
  } else if (kind < 0.55) {
    genome.marks[at] = random.below(problem.tasks.size());
  } else {
    genome.machines[at] = draw_machine(problem.tasks[at], random);
  }
}

}  // namespace batsched::paper
