#include "scheduler/search/walks/annealing_moves.h"

namespace batsched {
namespace {

// How a hold weighs its places. The first three are shares of what a usual late order costs.
constexpr double kLeastWaitingCost = 0.1;
constexpr double kLeastPushingCost = 0.1;
constexpr double kLeastSetupPushingCost = 0.02;
constexpr double kLaneNoise = 0.12;  // Times the heat.
// A hold that keeps next to nothing waiting is seldom moved, and none takes a place that costs far more than it gains.
constexpr double kNextToNothing = 0.05;  // Times the heat.
constexpr double kMovedAnyway = 0.2;
constexpr double kLaneDoubt = 2;
// Chances.
constexpr double kSameOven = 0.5;
constexpr double kOwnBatch = 0.2;
constexpr double kExchangeThoughItFits = 0.3;

}  // namespace

/// Gives the task another turn on a lane, or another lane.
bool AnnealingMoves::change_lane(int task) {
  const Annex& annex = graph_.annex(task);
  if (annex.holds == 0) return false;
  const int id = annex.first_hold + random_.below(annex.holds);
  const LaneHold& hold = graph_.hold(id);
  if (!hold.is_held()) return false;
  const int next = graph_.hold(hold.next).taker;
  double gain = energy_.relief(hold.taker, graph_.hold(hold.prev).giver);
  if (next != graph_.none()) gain += energy_.relief(next, hold.giver);
  // It may wait for the lane's hours too.
  if (const Node& work = graph_[graph_.leader(task)]; work.calendar != nullptr) {
    const Workplace& machine = problem_.machines[problem_.tasks[task].options[graph_[task].option].machine];
    const Interval alone = earliest_slot(machine.calendar.get(), graph_.order_ready(task),
                                         graph_[work.prev[kMachine]].end, work.setup, work.duration, work.no_pause);
    gain = std::max(gain, energy_.delay_cost(task) * static_cast<double>(work.end - alone.to));
  }
  if (gain < kNextToNothing * heat_ && !random_.chance(kMovedAnyway)) return false;
  lane_allowance_ = kLaneDoubt * (allowance_ + gain);
  staffing_.displace(id);
  return true;
}

double AnnealingMoves::price(const LanePlace& place) {
  const Objective& objective = energy_.objective();
  const double usual = objective.tardiness * scale_.weight + objective.overrun + objective.completion;
  const auto cost_of_delay = [&](int node, double least, Time delay) {
    return (energy_.delay_cost(node) + least * usual) * static_cast<double>(std::max<Time>(0, delay));
  };
  double price = cost_of_delay(place.leader, kLeastWaitingCost, place.wait) + kLaneNoise * heat_ * random_.uniform();
  if (place.new_crew && problem_.tasks[place.leader].home_machine != kNone)
    price += objective.moves * problem_.move_price;
  if (place.next == graph_.none()) return price;
  const Time pushed = place.held_until - graph_[place.next].start;
  // A setup may have time to spare before its work.
  const int work = graph_.owner(place.next);
  const Time spare = work == place.next ? 0 : graph_[work].start - graph_[place.next].end;
  if (spare > 0) price += cost_of_delay(place.next, kLeastSetupPushingCost, pushed);
  return price + cost_of_delay(work, kLeastPushingCost, pushed - spare);
}

bool AnnealingMoves::is_in_oven(int task, int option) const {
  const Option& choice = problem_.tasks[task].options[option];
  return problem_.machines[choice.machine].batch > 0 && choice.duration > 0;
}

/// Puts the task into a batch of about its time, perhaps in exchange for a member, or lets it open one.
bool AnnealingMoves::change_batch(int task) {
  const auto& options = problem_.tasks[task].options;
  const int option = random_.chance(kSameOven) ? graph_[task].option : random_.below(options.size());
  if (!is_in_oven(task, option) || !is_in_oven(task, graph_[task].option)) return false;
  const int own = graph_.leader(task);
  const bool is_alone = own == task && graph_.next_member(task) == kNone;
  const bool later = random_.below(2) == 0;
  const auto step = [&](int node) { return later ? graph_[node].next[kMachine] : graph_[node].prev[kMachine]; };
  int leader = behind_at(options[option].machine, graph_[task].end);
  if (!is_alone && random_.chance(kOwnBatch)) {
    if (leader == own && !later) leader = graph_[own].prev[kMachine];
    if (leader == task) leader = graph_.next_member(task);
    return detach(task) && put(task, option, leader);
  }
  if (!graph_.is_task(leader)) leader = step(leader);
  for (int left = 2 * reach(); left > 0 && movable(leader); --left, leader = step(leader)) {
    if (leader == own || graph_[leader].setup_state.family != graph_[task].setup_state.family) continue;
    if (graph_.fits_batch(task, leader) && (is_alone || !random_.chance(kExchangeThoughItFits)))
      return join(task, option, leader);
    if (!is_alone) return graph_.next_member(leader) != kNone && exchange_members(task, option, leader);
  }
  return false;
}

/// The task changes places with any member of the leader's batch. Neither batch may be of one task.
bool AnnealingMoves::exchange_members(int task, int option, int leader) {
  int partner = leader;
  for (int member = leader, count = 0; member != kNone; member = graph_.next_member(member))
    partner = random_.below(++count) == 0 ? member : partner;
  const int own = graph_.leader(task);
  const int back = option_on(partner, graph_[own].machine);
  // Who leads each batch once the two have left.
  const int here = own == task ? graph_.next_member(task) : own;
  const int there = partner == leader ? graph_.next_member(leader) : leader;
  return back != kNone && take_off(std::array{as_it_is(task), as_it_is(partner)}) && graph_.fits_batch(task, there) &&
         join(task, option, there) && graph_.fits_batch(partner, here) && join(partner, back, here);
}

bool AnnealingMoves::join(int task, int option, int leader) {
  return detach(task) && graph_.relocate({task, option, {leader, graph_[task].prev[kWorkpiece]}, true});
}

/// Lets the next member lead the task's batch, so that the task can go alone.
bool AnnealingMoves::detach(int task) {
  const int heir = graph_.leader(task) == task ? graph_.next_member(task) : kNone;
  if (heir == kNone) return true;
  if (!put(heir, graph_[heir].option, task)) return false;
  for (int member = graph_.next_member(task); member != kNone; member = graph_.next_member(task)) {
    if (!join(member, graph_[member].option, heir)) return false;
  }
  return true;
}

}  // namespace batsched
