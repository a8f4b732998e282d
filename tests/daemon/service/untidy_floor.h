#pragma once

#include <map>
#include <string>
#include <vector>

#include "scheduler/events/event.h"
#include "scheduler/util/random.h"

namespace batsched {

/// What really happens to a few orders, and the reports of it as they arrive: late, twice and out of turn.
/// Steps are made in parts, on any machine at any hour, overlap, lose pieces, and are reworked.
class UntidyFloor {
 public:
  struct Truth {
    double done = 0;
    double scrap = 0;
    bool reworked = false;
    Moment finished_at;
  };

  UntidyFloor(std::uint64_t seed, Moment from) : random_(seed) {
    for (const char* id : kMachines) {
      Machine machine{.id = id, .capabilities = {{"cut", 1}}, .family = "a", .default_setup = 10 * kMinute};
      if (random_.chance(0.7)) machine.shifts = {{0x7F, kHour, 3 * kHour}, {0x7F, 4 * kHour, 6 * kHour}};
      definitions.push_back({.type = EventType::kMachineSet, .definition = machine});
    }
    for (const char* id : {"A", "B", "0042"}) add_order(id, from);
    std::stable_sort(reports.begin(), reports.end(),
                     [](const Event& a, const Event& b) { return a.received < b.received; });
  }

  std::vector<Event> definitions;
  std::vector<Event> reports;  ///< By arrival. A repeat has the `seq` of its original.
  std::map<std::pair<std::string, std::string>, Truth> truth;

 private:
  static constexpr std::array kMachines{"M1", "M2", "M3"};

  void add_order(const std::string& id, Moment from) {
    Order order{.id = id, .quantity = 40, .due = from + 4 * kHour};
    double lot = order.quantity;
    Moment start = from;
    for (const char* step : {"010", "020", "030"}) {
      order.routing.operations.push_back({.id = step,
                                          .capability = "cut",
                                          .duration = random_.below(2) * 5 * kMinute,
                                          .per_piece = kMinute,
                                          .family = random_.chance(0.5) ? "a" : "b"});
      subject_ = {.order = id == "0042" ? "42" : id, .operation = step + 1};
      clock_ = start;
      const Truth& made = truth[{id, step}] = make(lot);
      lot = made.done;
      start = random_.chance(0.4) ? start + (clock_ - start) / 2 : clock_;
    }
    definitions.push_back({.type = EventType::kOrderSet, .definition = order});
  }

  Truth make(double lot) {
    using enum EventType;
    Truth made;
    for (int parts = random_.between(1, 3); parts > 0; --parts) {
      subject_.machine = kMachines[random_.below(kMachines.size())];
      if (random_.chance(0.4)) tell(kOperationSetup);
      tell(kOperationStart);
      for (int counts = random_.below(4); counts > 0; --counts) {
        const double more = random_.between(1, 2);
        made.done += more;
        if (random_.chance(0.2)) tell(kOperationProgress, {.scrap = ++made.scrap});
        tell(kOperationProgress, random_.chance(0.5) ? Event{.add = more} : Event{.done = made.done});
      }
      if (random_.chance(0.2)) stop_briefly();
      if (parts > 1 && random_.chance(0.8)) tell(kOperationAbort, {.done = ++made.done, .scrap = made.scrap});
    }
    made.done = lot - made.scrap;
    made.reworked = random_.chance(0.15);
    if (made.reworked) {
      tell(kOperationFinish, {.scrap = made.scrap});
      tell(random_.chance(0.5) ? kOperationReopen : kOperationStart);
    }
    tell(kOperationFinish,
         random_.chance(0.5) ? Event{.done = made.done, .scrap = made.scrap} : Event{.scrap = made.scrap});
    made.finished_at = clock_;
    return made;
  }

  void stop_briefly() {
    for (const EventType type : {EventType::kMachineDown, EventType::kMachineUp})
      deliver({.type = type, .machine = subject_.machine});
  }

  void tell(EventType type, Event event = {}) {
    event.type = type;
    event.machine = subject_.machine;
    event.order = subject_.order;
    event.operation = subject_.operation;
    deliver(std::move(event));
  }

  void deliver(Event event) {
    event.at = clock_ += random_.between(10, 900) * kSecond;
    event.seq = std::ssize(reports);
    for (int copies = random_.chance(0.15) ? 2 : 1; copies > 0; --copies) {
      event.received = clock_ + (random_.chance(0.3) ? random_.between(1, 2400) * kSecond : 0);
      reports.push_back(event);
    }
  }

  Random random_;
  Event subject_;
  Moment clock_;
};

}  // namespace batsched
