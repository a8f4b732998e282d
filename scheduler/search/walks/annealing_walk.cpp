#include "scheduler/search/walks/annealing_walk.h"

#include "scheduler/search/walks/self_check.h"

namespace batsched {
namespace {

/// How often each kind of move is drawn at first, for a task to which it applies. Turns and replans cost more the
/// larger the shop, and are kept less, so their shares fall with its size.
std::vector<double> first_shares(std::size_t tasks) {
  constexpr double kSmallShop = 40;
  const double smallness = kSmallShop / std::max(kSmallShop, static_cast<double>(tasks));
  std::vector<double> shares(AnnealingMoves::kKinds);
  shares[AnnealingMoves::kShift] = 0.65;
  shares[AnnealingMoves::kSwap] = 0.12;
  shares[AnnealingMoves::kChangeMachine] = 0.09;
  shares[AnnealingMoves::kTradeMachines] = 0.22;
  shares[AnnealingMoves::kTurn] = std::max(0.07, 0.45 * smallness);
  shares[AnnealingMoves::kReplan] = std::max(0.015, 0.15 * smallness);
  shares[AnnealingMoves::kOvertake] = 0.1;
  shares[AnnealingMoves::kLane] = 0.12;
  shares[AnnealingMoves::kBatch] = 0.8;
  return shares;
}

constexpr int kTrialsPerTaskAndUpdate = 2;
constexpr double kPressedChance = 0.45;
// A task is pressed from either of these delay costs on.
constexpr double kPressedTimesALateOrder = 1.2;
constexpr double kPressedShareOfTheHighest = 0.4;
// For the shares.
constexpr double kMostHeatsCountedAsGain = 3;
constexpr std::size_t kWorkOfADraw = 4;  // In nodes timed.

}  // namespace

AnnealingWalk::AnnealingWalk(Graph& graph, const Scale& scale, Random& random)
    : graph_(graph),
      scale_(scale),
      random_(random),
      energy_(graph, scale),
      moves_(graph, energy_, scale, random),
      kinds_of_(graph.size()),
      shares_(list_tasks_by_kind()) {}

/// Gives the first shares of the kinds in this shop.
std::vector<double> AnnealingWalk::list_tasks_by_kind() {
  std::vector<double> shares = first_shares(graph_.size() - graph_.problem().frozen.size());
  for (int kind = 0; kind < AnnealingMoves::kKinds; ++kind) {
    for (int task = 0; task < graph_.size(); ++task) {
      if (graph_[task].frozen || !moves_.applies(static_cast<Kind>(kind), task)) continue;
      tasks_for_[kind].push_back(task);
      kinds_of_[task] |= 1U << kind;
    }
    shares[kind] *= static_cast<double>(tasks_for_[kind].size());
  }
  return shares;
}

void AnnealingWalk::walk(Plan& plan, const Objective& objective, Cooling cooling, WalkBudget& budget,
                         const Cost& enough) {
  graph_.load(plan);
  energy_.reset(objective);
  Plan best;
  graph_.store(best);
  best.cost = energy_.cost();
  const int batch = std::clamp(10'000 / graph_.size(), 1, 8);
  // Storing a plan takes as long as many trials, so a large one is looked at only once a batch.
  const bool watch_every_move = graph_.size() <= 300;
  const auto remember = [&] {
    if (energy_.least_penalty() > best.cost.penalty + 1 && best.cost.pin_delay == 0) return;
    if (const Cost cost = energy_.cost(); cost < best.cost) {
      graph_.store(best);
      best.cost = cost;
    }
  };
  until_update_ = 0;
  for (double used = budget.advance(0); used < 1 && best.cost > enough; used = budget.advance(batch)) {
    const double heat = cooling.at(used);
    for (int count = 0; count < batch * kTrialsPerIteration; ++count) {
      if (trial(heat) && watch_every_move) remember();
    }
    if (!watch_every_move && (graph_.size() < 3000 || budget.done() % 64 == 0)) remember();
  }
  remember();
  assert(agrees(energy_.terms(), retimed(graph_)));
  evaluate_stored(graph_.problem(), best);
  keep_if_no_worse(std::move(best), plan);
}

void AnnealingWalk::update() {
  until_update_ = kTrialsPerTaskAndUpdate * graph_.size();
  if (since_sorting_ > graph_.size()) {
    graph_.sort_by_start();
    since_sorting_ = 0;
  }
  energy_.update_delay_costs();
  shares_.learn();

  const std::vector<int>& free_tasks = tasks_for_[AnnealingMoves::kReplan];
  const Objective& objective = energy_.objective();
  double highest = 0;
  for (const int task : free_tasks) highest = std::max(highest, energy_.delay_cost(task));
  const double least = std::min(kPressedShareOfTheHighest * highest,
                                kPressedTimesALateOrder * (objective.tardiness * scale_.weight + objective.overrun));
  pressed_.clear();
  std::ranges::copy_if(free_tasks, std::back_inserter(pressed_),
                       [&](int task) { return energy_.delay_cost(task) > least; });
}

bool AnnealingWalk::trial(double heat) {
  if (--until_update_ < 0) update();
  const double allowance = heat * random_.rough_exponential();
  const int kind = shares_.draw(random_);
  int task = !pressed_.empty() && random_.chance(kPressedChance) ? random_.pick(pressed_) : kNone;
  if (task == kNone || (kinds_of_[task] >> kind & 1U) == 0) task = random_.pick(tasks_for_[kind]);
  const bool made = moves_.make(static_cast<Kind>(kind), task, heat, allowance);
  const std::size_t work = kWorkOfADraw + graph_.touched().size();
  if (!made) graph_.undo();
  const bool kept = made && energy_.try_change(allowance);
  assert(!kept || !check_each_move || agrees(energy_.terms(), retimed(graph_)));
  shares_.note(kind, kept ? std::clamp(-energy_.rise(), 0.0, kMostHeatsCountedAsGain * heat) : 0,
               static_cast<double>(work + (made ? energy_.nodes_timed() : 0)));
  since_sorting_ += kept ? 1 : 0;
  return kept;
}

}  // namespace batsched
