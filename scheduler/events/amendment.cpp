#include "scheduler/events/amendment.h"

#include "scheduler/model/input_error.h"

namespace batsched {
namespace {

auto place_in(Routing& routing, const std::string& id) {
  return std::ranges::find(routing.operations, id, &Operation::id);
}
bool has_operation(Routing& routing, const std::string& id) {
  return place_in(routing, id) != routing.operations.end();
}
bool has_id(const std::vector<std::string>& ids, const std::string& id) { return std::ranges::count(ids, id) > 0; }

void append_untied(Operation operation, Routing& routing) {
  operation.anywhere = true;
  operation.after.reset();
  routing.operations.push_back(std::move(operation));
}

/// Adds the id where `old` has it, so that a list with no other change comes out equal.
void rejoin(const std::string& id, const std::vector<std::string>& old, std::vector<std::string>& ids) {
  const std::vector<std::string> later(std::ranges::find(old, id), old.end());
  if (!later.empty() && !has_id(ids, id)) ids.insert(std::ranges::find_first_of(ids, later), id);
}

void put_back(const Routing& old, const std::vector<const Operation*>& finished, Routing& routing) {
  for (const Operation* operation : finished) {
    // Behind the nearest earlier step that is still there.
    const Operation* earlier = operation;
    while (earlier != old.operations.data() && !has_operation(routing, (earlier - 1)->id)) --earlier;
    const bool is_first = earlier == old.operations.data();
    routing.operations.insert(is_first ? routing.operations.begin() : place_in(routing, (earlier - 1)->id) + 1,
                              *operation);
  }
  for (const Operation* operation : finished) {
    if (auto& after = place_in(routing, operation->id)->after)
      std::erase_if(*after, [&](const std::string& id) { return !has_operation(routing, id); });
    for (const Operation& other : old.operations) {
      const auto kept = other.after ? place_in(routing, other.id) : routing.operations.end();
      if (kept != routing.operations.end() && kept->after) rejoin(operation->id, *other.after, *kept->after);
    }
    for (const std::vector<std::string>& span : old.any_order) {
      const auto kept = std::ranges::find_if(routing.any_order, [&](const std::vector<std::string>& ids) {
        return std::ranges::find_first_of(ids, span) != ids.end();
      });
      if (kept != routing.any_order.end()) rejoin(operation->id, span, *kept);
    }
  }
}

}  // namespace

void keep_finished_work(const OrderState& old, Routing& amended) {
  std::vector<const Operation*> finished;
  for (const Operation& operation : old.spec.routing.operations) {
    if (old.progress_of(operation).phase == Phase::kDone && !has_operation(amended, operation.id))
      finished.push_back(&operation);
  }
  if (finished.empty()) return;
  Routing in_place = amended;
  put_back(old.spec.routing, finished, in_place);
  try {
    precedence_of(in_place);
    amended = std::move(in_place);
  } catch (const InputError&) {
    // The new links leave no such place.
    for (const Operation* operation : finished) append_untied(*operation, amended);
  }
}

std::vector<std::string> keep_running_work(const OrderState& old, Routing& amended) {
  std::vector<std::string> kept;
  for (const Operation& operation : old.spec.routing.operations) {
    if (old.progress_of(operation).phase != Phase::kRunning || has_operation(amended, operation.id)) continue;
    kept.push_back(operation.id);
    append_untied(operation, amended);
  }
  return kept;
}

}  // namespace batsched
