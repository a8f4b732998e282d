#include "daemon/reports/differences.h"

#include <fmt/format.h>

#include "scheduler/events/erp/overrides.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/text/text.h"

namespace batsched {
namespace {

constexpr std::size_t kNamed = 6;

void list_differences(const Routing& before, const Routing& after, std::vector<std::string>& found) {
  const std::size_t earlier = found.size();
  const auto twin_in = [](const Routing& routing, const Operation& operation) {
    return std::ranges::find(routing.operations, operation.id, &Operation::id);
  };
  for (const Operation& operation : after.operations) {
    const auto old = twin_in(before, operation);
    if (old == before.operations.end() || *old != operation)
      found.push_back(
          fmt::format("operation {}{}", excerpt(operation.id), old == before.operations.end() ? " added" : ""));
  }
  for (const Operation& operation : before.operations) {
    if (twin_in(after, operation) == after.operations.end())
      found.push_back(fmt::format("operation {} dropped", excerpt(operation.id)));
  }
  if (found.size() == earlier) found.emplace_back("the sequence of operations");
}

void list_differences(const Order& before, const Order& after, const date::time_zone* zone,
                      std::vector<std::string>& found) {
  for_each_field(fields_of(after), [&]<class Field>(const Field& field) {
    const auto& old = before.*field.member;
    const auto& now = after.*field.member;
    if (old == now) return;
    const auto shown = [&](const auto& value) -> std::string {
      if constexpr (Field::spelling == Spelling::kStart)
        return value ? wall_clock_text(zone, *value) : "none";
      else if constexpr (Field::spelling == Spelling::kDeadline)
        return value ? deadline_text(zone, *value) : "none";
      else if constexpr (Field::spelling == Spelling::kId)
        return value.empty() ? "none" : excerpt(value);
      else
        return fmt::to_string(value);
    };
    if constexpr (Field::spelling == Spelling::kOwn) {
      if constexpr (std::is_same_v<decltype(now), const Routing&>) list_differences(old, now, found);
    } else if constexpr (Field::spelling == Spelling::kData || Field::spelling == Spelling::kIds) {
      found.emplace_back(field.name);
    } else {
      found.push_back(fmt::format("{} {} -> {}", field.name, shown(old), shown(now)));
    }
  });
}

template <class Record>
std::string fields_that_differ(const Record& before, const Record& after) {
  std::vector<std::string> found;
  for_each_field(fields_of(after), [&](const auto& field) {
    if (before.*field.member != after.*field.member) found.emplace_back(field.name);
  });
  return found.empty() ? "family" : some_of(found, kNamed);
}

}  // namespace

std::string differences_text(const Machine& before, const Machine& after) { return fields_that_differ(before, after); }
std::string differences_text(const Resource& before, const Resource& after) {
  return fields_that_differ(before, after);
}

std::string differences_text(const Product& before, const Product& after) {
  std::vector<std::string> found;
  list_differences(before.routing, after.routing, found);
  return some_of(found, kNamed);
}

std::string differences_text(const OrderState& before, const OrderState& after, const date::time_zone* zone) {
  std::vector<std::string> found;
  if (before.status() != after.status()) found.push_back(fmt::format("now {}", name_of(after.status())));
  for (const Operation& operation : after.closed() ? std::vector<Operation>() : after.spec.routing.operations) {
    const Progress& was = before.progress_of(operation);
    const Progress& is = after.progress_of(operation);
    if (is.phase == Phase::kDone && was.phase != Phase::kDone) {
      found.push_back(fmt::format("operation {} finished", excerpt(operation.id)));
    } else if (is.pieces() != was.pieces()) {
      found.push_back(fmt::format("operation {} has {} done{}", excerpt(operation.id), is.pieces_done,
                                  is.scrap > 0 ? fmt::format(" and {} scrap", is.scrap) : ""));
    }
  }
  // Progress is in the data too.
  found.empty() ? list_differences(before.spec, after.spec, zone, found)
                : list_differences(without_data(before.spec), without_data(after.spec), zone, found);
  return some_of(found, kNamed);
}

std::string overruled_text(const OrderState& before, const OrderState& after, const date::time_zone* zone) {
  Order overruled = before.spec;
  for_each_order_field([&](const char* name, auto in) {
    if (before.overrides.contains(name) && !after.overrides.contains(name)) in(overruled) = in(after.spec);
  });
  std::vector<std::string> found;
  list_differences(before.spec, overruled, zone, found);
  return found.empty() ? "" : some_of(found, kNamed) + " (the planner's override is dropped)";
}

}  // namespace batsched
