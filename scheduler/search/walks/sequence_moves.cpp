#include "scheduler/search/walks/sequence_moves.h"

namespace batsched {
namespace {

// Chances.
constexpr double kFarReach = 0.15;
constexpr double kNearestRival = 0.55;
constexpr double kAnyRival = 0.25;  // Not all that stands in the way shows as waiting.
constexpr double kNewOptionWhenCarried = 0.15;

}  // namespace

SequenceMoves::SequenceMoves(const Problem& problem, Random& random, Plan& plan, const std::vector<Staffing>& staffing)
    : problem_(problem), random_(random), plan_(plan), staffing_(staffing), marked_(problem.size()) {}

int SequenceMoves::change(int turn, int limit) {
  first_ = turn;
  limit_ = limit;
  saved_.clear();
  genes_.clear();
  adds_hint_ = false;
  static constexpr std::array<std::pair<double, bool (SequenceMoves::*)(int)>, 6> kShares{{
      {0.20, &SequenceMoves::change_option},
      {0.08, &SequenceMoves::trade_options},
      {0.15, &SequenceMoves::fetch_same_family},
      {0.10, &SequenceMoves::carry_job},
      {0.10, &SequenceMoves::change_hint},
      {1, &SequenceMoves::pass_rival},
  }};
  const auto* move = kShares.begin();
  for (double left = random_.uniform(); left >= move->first;) left -= move++->first;
  return (this->*move->second)(turn) ? first_ + std::max(1, static_cast<int>(saved_.size())) : 0;
}

void SequenceMoves::undo() {
  std::copy(saved_.begin(), saved_.end(), plan_.sequence.begin() + first_);
  for (auto gene = genes_.rbegin(); gene != genes_.rend(); ++gene) {
    plan_.option[gene->task] = gene->option;
    plan_.hints[gene->task] = gene->hint;
  }
}

void SequenceMoves::save_until(int end) {
  const auto saved_to = plan_.sequence.begin() + first_ + std::ssize(saved_);
  if (plan_.sequence.begin() + end > saved_to) saved_.insert(saved_.end(), saved_to, plan_.sequence.begin() + end);
}

PlacementHint& SequenceMoves::set_option(int task, int option) {
  PlacementHint& hint = plan_.hints[task];
  genes_.push_back({task, plan_.option[task], hint});
  if (std::exchange(plan_.option[task], option) != option) hint = {.waits = Waits::kBriefly};
  return hint;
}

void SequenceMoves::put(int from, int to, bool whole_job) {
  save_until(std::max(from, to) + 1);
  std::vector<int>& sequence = plan_.sequence;
  const int step = to < from ? -1 : 1;
  const int job = problem_.tasks[sequence[from]].job;
  carried_.assign(1, sequence[from]);
  marked_[sequence[from]] = 1;
  int write = from - step;
  for (int read = from + step; read != to + step; read += step) {
    const int task = sequence[read];
    const Task& spec = problem_.tasks[task];
    if ((whole_job && spec.job == job) || std::ranges::any_of(step > 0 ? spec.before : spec.after,
                                                              [&](const Arc& arc) { return marked_[arc.task] != 0; })) {
      marked_[task] = 1;
      carried_.push_back(task);
    } else {
      sequence[write += step] = task;
    }
  }
  for (const int task : carried_) marked_[sequence[write += step] = task] = 0;
}

/// A turn behind this one: mostly within one round of the machines, sometimes several.
int SequenceMoves::reach(int turn) {
  const std::size_t round = std::min<std::size_t>(problem_.machines.size(), problem_.jobs.size()) + 1;
  const int farthest = limit_ - 1 - turn;
  if (farthest <= 0) return turn;
  return turn + 1 + random_.below(std::min<std::size_t>(farthest, round * (random_.chance(kFarReach) ? 4 : 1)));
}

bool SequenceMoves::competes(int task, int other) const {
  if (machine_of(task) == machine_of(other) || staffing_[other].waits_for == task) return true;
  // Steps that share a predecessor, or have none, may change places on their workpiece.
  const Task& spec = problem_.tasks[task];
  const Task& rival = problem_.tasks[other];
  return spec.job == rival.job && !problem_.jobs[spec.job].parallel &&
         (rival.before.empty() || spec.after.empty() ||
          (!spec.before.empty() && spec.before[0].task == rival.before[0].task));
}

/// The turn of a later task that waits for this one or shares its machine; the nearer, the likelier.
int SequenceMoves::rival_of(int turn) {
  const int task = plan_.sequence[turn];
  int rival = turn;
  for (int later = turn + 1; later < limit_; ++later) {
    if (!competes(task, plan_.sequence[later])) continue;
    rival = later;
    if (random_.chance(kNearestRival)) break;
  }
  return rival;
}

bool SequenceMoves::pass_rival(int turn) {
  const int rival = random_.chance(kAnyRival) ? reach(turn) : rival_of(turn);
  if (rival == turn) return false;
  const double kind = random_.uniform();
  const int task = plan_.sequence[turn];
  if (kind < 0.4) {
    put(turn, rival, random_.chance(0.7));
  } else {
    put(rival, turn, random_.chance(0.7));
    if (kind > 0.8)
      put(static_cast<int>(std::find(&plan_.sequence[turn], &plan_.sequence[rival], task) - plan_.sequence.data()),
          rival, true);
  }
  return true;
}

bool SequenceMoves::change_option(int turn) {
  const double kind = random_.uniform();
  const int other = kind < 0.4 ? turn : reach(turn);
  const int task = plan_.sequence[kind < 0.7 ? turn : other];
  const auto& options = problem_.tasks[task].options;
  if (options.size() == 1) return false;
  const auto draw = [&] {
    const int option = random_.below(options.size() - 1);
    return option + (option >= plan_.option[task] ? 1 : 0);
  };
  int option = draw();
  for (std::size_t left = options.size(); left > 3; left /= 2) {
    if (const int rival = draw(); options[rival].duration < options[option].duration) option = rival;
  }
  set_option(task, option);
  kind < 0.7 ? put(turn, other, true) : put(other, turn, true);
  return true;
}

/// One at random, where several people could do it there.
int SequenceMoves::option_on(int task, int machine) {
  if (machine_of(task) == machine) return plan_.option[task];
  const auto& options = problem_.tasks[task].options;
  int found = kNone;
  for (int option = 0, count = 0; option < std::ssize(options); ++option) {
    if (options[option].machine == machine && random_.below(++count) == 0) found = option;
  }
  return found;
}

bool SequenceMoves::trade_options(int turn) {
  const int task = plan_.sequence[turn];
  if (problem_.tasks[task].options.size() == 1) return false;
  for (int later = turn + 1; later < limit_; ++later) {
    const int other = plan_.sequence[later];
    if (machine_of(other) == machine_of(task)) continue;
    const int going = option_on(task, machine_of(other));
    const int coming = going == kNone ? kNone : option_on(other, machine_of(task));
    if (coming == kNone || random_.chance(0.4)) continue;
    set_option(task, going);
    set_option(other, coming);
    save_until(later + 1);
    if (random_.chance(0.5)) return true;
    put(later, turn, true);
    put(static_cast<int>(std::find(&plan_.sequence[turn], &plan_.sequence[later], task) - plan_.sequence.data()), later,
        true);
    return true;
  }
  return false;
}

/// Brings the task and a later one of its family together on one machine, to save a setup or share a batch.
bool SequenceMoves::fetch_same_family(int turn) {
  const int task = plan_.sequence[turn];
  const bool fetch = random_.chance(0.5);
  for (int later = turn + 1; later < limit_; ++later) {
    const int other = plan_.sequence[later];
    if (problem_.tasks[other].setup_state.family != problem_.tasks[task].setup_state.family) continue;
    const int option = fetch ? option_on(other, machine_of(task)) : option_on(task, machine_of(other));
    if (option == kNone || random_.chance(0.4)) continue;
    fetch ? set_option(other, option) : set_option(task, option);
    if (problem_.machines[machine_of(task)].batch > 0) {
      set_option(other, plan_.option[other]).waits = Waits::kYes;
      if (!fetch) set_option(task, option).waits = Waits::kYes;
    }
    fetch ? put(later, turn + 1, true) : put(turn, later - random_.below(2), true);
    return true;
  }
  return false;
}

/// Moves the next steps of an order by about the same number of turns each.
bool SequenceMoves::carry_job(int turn) {
  const int far = reach(turn);
  if (far == turn) return false;
  const int distance = far - turn;
  std::vector<int>& sequence = plan_.sequence;
  const bool later = random_.chance(0.5);
  const int job = problem_.tasks[sequence[later ? turn : far]].job;
  const auto reconsider = [&](int task) {
    const std::size_t options = problem_.tasks[task].options.size();
    if (options > 1 && random_.chance(kNewOptionWhenCarried)) set_option(task, random_.below(options));
  };
  if (later) {
    for (int at = limit_ - 2; at >= turn; --at) {
      if (problem_.tasks[sequence[at]].job != job) continue;
      reconsider(sequence[at]);
      put(at, std::min(limit_ - 1, at + distance), true);
    }
    return true;
  }
  for (int at = turn + 1, floor = turn; at < limit_; ++at) {
    if (problem_.tasks[sequence[at]].job != job) continue;
    reconsider(sequence[at]);
    floor = std::max(floor, at - distance);
    put(at, floor++, false);
  }
  return true;
}

/// Changes who does the work, when the setup is done, or whether a batch waits; or leaves that to placing again.
bool SequenceMoves::change_hint(int turn) {
  const int task = plan_.sequence[turn];
  const Staffing& staffing = staffing_[task];
  const std::span<const Requirement> requirements = problem_.requirements(task, plan_.option[task]);
  PlacementHint& hint = set_option(task, plan_.option[task]);
  if (problem_.machines[machine_of(task)].batch > 0 && (requirements.empty() || random_.chance(0.5))) {
    adds_hint_ = hint.waits == Waits::kBriefly;
    hint.waits = !adds_hint_ ? Waits::kBriefly : staffing.joined ? Waits::kNo : Waits::kYes;
    return true;
  }
  if (requirements.empty()) return false;
  const int requirement = random_.below(requirements.size());
  const Pool& pool = problem_.crews.pools[requirements[requirement].pool];
  if (hint.lanes[requirement] != kNone && random_.chance(0.7)) {
    hint.lanes[requirement] = kNone;
    return true;
  }
  if (staffing.lanes[requirement] != kNone && !(pool.alike && random_.chance(0.7))) {
    if (const int lane = random_.pick(pool.lanes); lane != staffing.lanes[requirement]) {
      hint.lanes[requirement] = static_cast<std::int16_t>(lane);
      return adds_hint_ = true;
    }
  }
  if (!staffing.sets_up) return false;
  adds_hint_ = hint.setup_by == kNone;
  hint.setup_by = !adds_hint_ ? kNone : staffing.sets_up_late ? 0 : kNever;
  return true;
}

}  // namespace batsched
