#include "scheduler/model/routing.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <queue>
#include <unordered_map>

#include "scheduler/model/ids.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/limits.h"

namespace batsched {
namespace {

constexpr int kNoSpan = -1;

class OperationIndex {
 public:
  explicit OperationIndex(const Routing& routing) : routing_(routing) {
    for (int index = 0; index < std::ssize(routing.operations); ++index) {
      const std::string& id = routing.operations[index].id;
      if (!by_id_.emplace(id, index).second) {
        throw InputError(fmt::format("operations[{}].id", index), fmt::format("the id '{}' is repeated", id));
      }
    }
  }

  int at(const std::string& id, std::string_view field, std::size_t field_index) const {
    if (const auto found = by_id_.find(id); found != by_id_.end()) return found->second;
    if (const auto found = find_operation(routing_, id)) return *found;
    throw InputError(fmt::format(fmt::runtime(field), field_index), fmt::format("there is no operation '{}'", id));
  }

 private:
  const Routing& routing_;
  std::unordered_map<std::string_view, int> by_id_;
};

std::vector<int> spans_of(const Routing& routing, const OperationIndex& index) {
  const auto& operations = routing.operations;
  std::vector<int> span_of(operations.size(), kNoSpan);
  for (int span = 0; span < std::ssize(routing.any_order); ++span) {
    int first = static_cast<int>(operations.size());
    int last = 0;
    for (const std::string& id : routing.any_order[span]) {
      const int member = index.at(id, "any_order[{}]", span);
      if (span_of[member] != kNoSpan) {
        throw InputError(fmt::format("any_order[{}]", span), fmt::format("operation '{}' is in a span already", id));
      }
      span_of[member] = span;
      if (operations[member].anywhere) continue;
      first = std::min(first, member);
      last = std::max(last, member);
    }
    for (int between = first; between < last; ++between) {
      if (span_of[between] == span || operations[between].anywhere) continue;
      throw InputError(fmt::format("any_order[{}]", span),
                       fmt::format("a span's operations must be neighbours in the list, but '{}' stands between them",
                                   operations[between].id));
    }
  }
  return span_of;
}

[[noreturn]] void report_cycle(const Routing& routing, const Precedence& precedence, const std::vector<int>& unmet) {
  const auto stuck = [&](int operation) { return unmet[operation] > 0; };
  int at = 0;
  while (!stuck(at)) ++at;
  std::vector<int> trail;
  while (std::find(trail.begin(), trail.end(), at) == trail.end()) {
    trail.push_back(at);
    at = *std::find_if(precedence.before[at].begin(), precedence.before[at].end(), stuck);
  }
  std::string cycle;
  int culprit = at;
  for (auto member = std::find(trail.begin(), trail.end(), at); member != trail.end(); ++member) {
    cycle += fmt::format("'{}' after ", routing.operations[*member].id);
    if (routing.operations[*member].after) culprit = *member;
  }
  throw InputError(fmt::format("operations[{}].after", culprit),
                   fmt::format("precedence cycle: {}'{}'", cycle, routing.operations[at].id));
}

void sort_topologically(const Routing& routing, Precedence& precedence) {
  const int count = static_cast<int>(routing.operations.size());
  std::vector<std::vector<int>> after(count);
  std::vector<int> unmet(count);
  std::priority_queue<int, std::vector<int>, std::greater<>> ready;
  for (int operation = 0; operation < count; ++operation) {
    for (const int before : precedence.before[operation]) after[before].push_back(operation);
    unmet[operation] = static_cast<int>(precedence.before[operation].size());
    if (unmet[operation] == 0) ready.push(operation);
  }
  while (!ready.empty()) {
    precedence.sorted.push_back(ready.top());
    ready.pop();
    for (const int next : after[precedence.sorted.back()]) {
      if (--unmet[next] == 0) ready.push(next);
    }
  }
  if (std::ssize(precedence.sorted) < count) report_cycle(routing, precedence, unmet);
}

/// What the routing gives for a machine that it does not foresee.
Pace nominal_pace(const Operation& operation) {
  std::optional<Pace> fastest;
  for (const MachineChoice& choice : operation.machines) {
    if (choice.time &&
        (!fastest || std::tie(choice.per_piece, *choice.time) < std::tie(fastest->per_piece, fastest->fixed)))
      fastest = {*choice.time, choice.per_piece};
  }
  return fastest.value_or(Pace{operation.duration, operation.per_piece});
}

/// Someone whom the routing does not foresee counts as the slowest.
Time time_with(const MachineChoice& choice, std::span<const Hold> holds) {
  if (holds.empty() || choice.time_by.empty()) return choice.time.value_or(0);
  for (const Hold& hold : holds) {
    if (hold.during != During::kWork) continue;
    if (const auto own = choice.time_by.find(hold.resource); own != choice.time_by.end()) return own->second;
    if (const auto alike = namesakes_in(choice.time_by, hold.resource); !alike.empty())
      return choice.time_by.at(alike[0]);
  }
  Time slowest = 0;
  for (const auto& [id, time] : choice.time_by) slowest = std::max(slowest, time);
  return slowest;
}

Pace on_machine(Pace pace, const Order& order, const Operation& operation, const Machine& machine) {
  pace.speed *= machine.efficiency;
  if (machine.is_oven()) pace.pieces_per_run = machine.batch / load_of(order, operation, 1);
  return pace;
}

std::optional<Pace> foreseen_pace(const Operation& operation, const Machine& machine, std::span<const Hold> holds) {
  if (!operation.machines.empty()) {
    const MachineChoice* choice = choice_of(operation, machine.id);
    if (choice == nullptr) return std::nullopt;
    if (choice->time) return Pace{time_with(*choice, holds), choice->per_piece};
  }
  if (operation.capability.empty()) return Pace{operation.duration, operation.per_piece};
  const auto speed = machine.capabilities.find(operation.capability);
  if (speed == machine.capabilities.end()) return std::nullopt;
  return Pace{operation.duration, operation.per_piece, speed->second};
}

}  // namespace

Precedence precedence_of(const Routing& routing) {
  const OperationIndex index(routing);
  const std::vector<int> span_of = spans_of(routing, index);
  Precedence precedence;
  std::vector<int> last_step;
  std::vector<int> step;
  for (int at = 0; at < std::ssize(routing.operations); ++at) {
    const Operation& operation = routing.operations[at];
    auto& before = precedence.before.emplace_back();
    precedence.in_span.push_back(span_of[at] != kNoSpan);
    if (operation.transfer > 0 && span_of[at] != kNoSpan) {
      throw InputError(fmt::format("operations[{}].transfer", at),
                       fmt::format("operation '{}' stands in a span, where no step is the next one", operation.id));
    }
    if (!operation.anywhere) {
      const bool joins = !step.empty() && span_of[at] != kNoSpan && span_of[at] == span_of[step.back()];
      if (!joins) last_step = std::exchange(step, {});
      step.push_back(at);
      before = last_step;
    }
    if (!operation.after) continue;
    before.clear();
    for (const std::string& id : *operation.after) before.push_back(index.at(id, "operations[{}].after", at));
    std::sort(before.begin(), before.end());
    before.erase(std::unique(before.begin(), before.end()), before.end());
  }
  sort_topologically(routing, precedence);
  return precedence;
}

std::optional<int> find_operation(const Routing& routing, std::string_view id) {
  const auto number = as_number(id);
  std::optional<int> alike;
  int alikes = 0;
  for (int index = 0; index < std::ssize(routing.operations); ++index) {
    if (routing.operations[index].id == id) return index;
    if (!number || as_number(routing.operations[index].id) != number) continue;
    alike = index;
    ++alikes;
  }
  return alikes == 1 ? alike : std::nullopt;
}

std::vector<bool> all_before(const Precedence& precedence, int operation) {
  std::vector<bool> earlier(precedence.sorted.size());
  for (auto at = precedence.sorted.rbegin(); at != precedence.sorted.rend(); ++at) {
    if (*at != operation && !earlier[*at]) continue;
    for (const int before : precedence.before[*at]) earlier[before] = true;
  }
  return earlier;
}

bool transfers_to(const Routing& routing, const Precedence& precedence, int earlier, int later) {
  const std::vector<int>& before = precedence.before[later];
  return routing.operations[earlier].transfer > 0 && !precedence.in_span[later] &&
         std::find(before.begin(), before.end(), earlier) != before.end();
}

bool flows_to(const Routing& routing, const Precedence& precedence, int earlier, int later) {
  if (routing.operations[earlier].transfer == 0) return false;
  std::vector<bool> reached(precedence.sorted.size());
  for (const int at : precedence.sorted) {
    for (const int before : precedence.before[at])
      reached[at] =
          reached[at] || ((before == earlier || reached[before]) && transfers_to(routing, precedence, before, at));
    if (at == later) break;
  }
  return reached[later];
}

const MachineChoice* choice_of(const Operation& operation, const std::string& machine) {
  const auto choice = std::find_if(operation.machines.begin(), operation.machines.end(),
                                   [&](const MachineChoice& listed) { return listed.machine == machine; });
  return choice == operation.machines.end() ? nullptr : &*choice;
}

bool say_the_same(const Routing& one, const Routing& other) {
  const auto spelled_out = [](Routing routing) {
    for (Operation& operation : routing.operations) {
      std::ranges::sort(operation.machines, {}, &MachineChoice::machine);
      if (operation.machines.empty() || (!operation.capability.empty() && !operation.machines[0].time)) continue;
      for (MachineChoice& choice : operation.machines) {
        if (!choice.time) choice = {choice.machine, operation.duration, {}, operation.per_piece};
      }
      operation.duration = 0;
      operation.per_piece = 0;
    }
    for (std::vector<std::string>& span : routing.any_order) {
      for (std::string& id : span) {
        if (const auto index = find_operation(routing, id)) id = routing.operations[*index].id;
      }
      std::ranges::sort(span);
    }
    std::erase(routing.any_order, std::vector<std::string>());
    std::ranges::sort(routing.any_order);
    return routing;
  };
  return one == other || (one.operations.size() == other.operations.size() && spelled_out(one) == spelled_out(other));
}

bool depends_on_pieces(const Operation& operation) {
  if (operation.machines.empty() || !operation.machines[0].time) return operation.per_piece > 0;
  return std::ranges::any_of(operation.machines, [](const MachineChoice& choice) { return choice.per_piece > 0; });
}

double load_of(const Order& order, const Operation& operation, double pieces) {
  return operation.load ? *operation.load * (pieces / order.quantity) : pieces;
}

Time Pace::time_for(double pieces) const {
  double runs = pieces_per_run > 0 ? std::max(1.0, std::floor(pieces / pieces_per_run)) : 1;
  if (pieces_per_run > 0 && !fits_a_batch(pieces, runs * pieces_per_run)) ++runs;
  const double time = runs * static_cast<double>(fixed) + pieces * per_piece;
  return std::llround(std::min(time / speed, static_cast<double>(limits::kHorizon + 1)));
}

Pace pace_on(const Order& order, const Operation& operation, const Machine& machine, std::span<const Hold> holds) {
  const auto foreseen = foreseen_pace(operation, machine, holds);
  return on_machine(foreseen ? *foreseen : nominal_pace(operation), order, operation, machine);
}

std::optional<Time> time_on(const Order& order, const Operation& operation, const Machine& machine) {
  const auto pace = foreseen_pace(operation, machine, {});
  return pace ? std::optional(on_machine(*pace, order, operation, machine).time_for(order.quantity)) : std::nullopt;
}

Time nominal_time(const Order& order, const Operation& operation) {
  return nominal_pace(operation).time_for(order.quantity);
}

}  // namespace batsched
