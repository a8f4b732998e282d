#pragma once

#include <gmock/gmock.h>

#include "scheduler/events/shop.h"
#include "scheduler/model/plant_time.h"
#include "scheduler/planning/planner.h"

namespace batsched {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Monday 1 March 2027, 00:00 UTC.
constexpr Moment kMonday(1'803'859'200 * kSecond);
constexpr unsigned kAllWeek = 0x7F;

/// An operation, with its minutes on each machine.
inline Operation step(std::string id, std::initializer_list<std::pair<const char*, int>> minutes) {
  Operation operation{.id = std::move(id)};
  for (const auto& [machine, time] : minutes) operation.machines.push_back({machine, time * kMinute});
  return operation;
}

inline Operation piecework(std::string id, const char* machine, int minutes_each, int fixed_minutes = 0) {
  return {.id = std::move(id),
          .machines = {{machine}},
          .duration = fixed_minutes * kMinute,
          .per_piece = static_cast<PieceTime>(minutes_each * kMinute)};
}

inline Order order_of(std::string id, std::vector<Operation> operations, std::optional<Moment> due = {}) {
  return {.id = std::move(id), .routing = {std::move(operations)}, .due = due};
}

inline Order lot_of(double quantity, std::vector<Operation> operations) {
  return {.id = "A", .routing = {std::move(operations)}, .quantity = quantity};
}

inline void shift(Row& row, Time minutes) {
  for (Moment Row::*time : {&Row::setup_start, &Row::setup_end, &Row::start, &Row::end}) row.*time += minutes * kMinute;
}

inline auto warns_of(const std::string& words) {
  return testing::Field(&Outcome::warnings, Contains(HasSubstr(words)));
}

/// A shop with the machines M1 and M2 and its planner, at 06:00 on kMonday. Each event is followed by a repair.
class ShopFixture : public testing::Test {
 protected:
  static constexpr Moment kStart = kMonday + 6 * kHour;

  ShopFixture() {
    set(Machine{.id = "M1"});
    set(Machine{.id = "M2"});
  }

  Outcome send(Event event) {
    event.received = now;
    Outcome outcome = shop.apply(event, planner.schedule());
    if (!outcome.changed) return outcome;
    if (!event.undo_id.empty()) planner.tell({.undoable = {undo_key(event.undo_id, event.topic)}});
    if (!outcome.undone.empty()) planner.tell({.undone = {outcome.undone}});
    planner.repair(shop.plant(), now, "event");
    return outcome;
  }
  Outcome set(Machine machine) { return send({event::Set<Machine>{std::move(machine)}}); }
  Outcome set(Order order) { return send({event::SetOrder{std::move(order)}}); }
  Outcome set(Resource resource) { return send({event::Set<Resource>{std::move(resource)}}); }
  Outcome break_down(std::string machine, std::optional<Moment> until = {}) {
    return send({event::Down<Machine>{std::move(machine), until}});
  }

  void pass(Time time) { planner.repair(shop.plant(), now += time, "time passed"); }
  /// Whether that made a new revision.
  bool improve() { return planner.consider(shop.plant(), now, planner.search_job().run({.budget = {2000}})); }

  const Row& row(const std::string& order, const std::string& operation = "1") const {
    for (const Row& candidate : planner.schedule().rows) {
      if (candidate.order == order && candidate.operation == operation) return candidate;
    }
    throw std::out_of_range("no row for " + order + '/' + operation);
  }
  /// Its start and end, in minutes since kStart.
  std::pair<Time, Time> minutes(const std::string& order, const std::string& operation = "1") const {
    return {(row(order, operation).start - kStart) / kMinute, (row(order, operation).end - kStart) / kMinute};
  }
  std::vector<std::string> turns(const std::string& machine) const {
    std::vector<std::string> orders;
    for (const Row& candidate : planner.schedule().rows) {
      if (candidate.machine == machine) orders.push_back(candidate.order);
    }
    return orders;
  }
  std::vector<std::string> reasons() const {
    std::vector<std::string> all;
    for (const Unscheduled& gap : planner.schedule().unscheduled) all.push_back(gap.reason);
    return all;
  }
  OrderStatus status(const std::string& order) const { return shop.plant().orders.at(order).status(); }

  Moment now = kStart;
  Shop shop;
  Planner planner{Policy()};
};

inline std::pair<Time, Time> span(Time from, Time to) { return {from, to}; }

}  // namespace batsched
