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
  Time shortest = kNever;
  for (const MachineChoice& choice : operation.machines) shortest = std::min(shortest, choice.time.value_or(kNever));
  return shortest != kNever ? Pace{shortest} : Pace{operation.duration, operation.per_piece};
}

std::optional<Pace> foreseen_pace(const Operation& operation, const Machine& machine) {
  if (!operation.machines.empty()) {
    const auto choice = std::find_if(operation.machines.begin(), operation.machines.end(),
                                     [&](const MachineChoice& listed) { return listed.machine == machine.id; });
    if (choice == operation.machines.end()) return std::nullopt;
    if (choice->time) return Pace{*choice->time};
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

Time Pace::time_for(double pieces) const {
  const double time = static_cast<double>(fixed) + pieces * static_cast<double>(per_piece);
  return std::llround(std::min(time / speed, static_cast<double>(limits::kHorizon + 1)));
}

Pace pace_on(const Operation& operation, const Machine& machine) {
  const auto foreseen = foreseen_pace(operation, machine);
  return foreseen ? *foreseen : nominal_pace(operation);
}

std::optional<Time> time_on(const Order& order, const Operation& operation, const Machine& machine) {
  const auto pace = foreseen_pace(operation, machine);
  return pace ? std::optional(pace->time_for(order.quantity)) : std::nullopt;
}

Time nominal_time(const Order& order, const Operation& operation) {
  return nominal_pace(operation).time_for(order.quantity);
}

}  // namespace batsched
