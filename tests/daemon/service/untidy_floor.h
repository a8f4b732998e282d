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
      definitions.push_back({event::Set<Machine>{machine}});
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
    definitions.push_back({event::SetOrder{order}});
  }

  Truth make(double lot) {
    Truth made;
    for (int parts = random_.between(1, 3); parts > 0; --parts) {
      subject_.machine = kMachines[random_.below(kMachines.size())];
      if (random_.chance(0.4)) deliver(event::Setup{subject_});
      deliver(event::Start{subject_});
      for (int counts = random_.below(4); counts > 0; --counts) {
        const double more = random_.between(1, 2);
        made.done += more;
        if (random_.chance(0.2)) deliver(event::Count{.on = subject_, .scrap = ++made.scrap});
        deliver(random_.chance(0.5) ? event::Count{.on = subject_, .add = more}
                                    : event::Count{.on = subject_, .done = made.done});
      }
      if (random_.chance(0.2)) stop_briefly();
      if (parts > 1 && random_.chance(0.8))
        deliver(event::Abort{.on = subject_, .done = ++made.done, .scrap = made.scrap});
    }
    made.done = lot - made.scrap;
    made.reworked = random_.chance(0.15);
    if (made.reworked) {
      deliver(event::Finish{.on = subject_, .scrap = made.scrap});
      random_.chance(0.5) ? deliver(event::Reopen{subject_}) : deliver(event::Start{subject_});
    }
    deliver(event::Finish{subject_, random_.chance(0.5) ? std::optional(made.done) : std::nullopt, made.scrap});
    made.finished_at = clock_;
    return made;
  }

  void stop_briefly() {
    deliver(event::Down<Machine>{subject_.machine});
    deliver(event::Up<Machine>{subject_.machine});
  }

  void deliver(EventBody body) {
    Event event{std::move(body)};
    event.at = clock_ += random_.between(10, 900) * kSecond;
    event.seq = std::ssize(reports);
    for (int copies = random_.chance(0.15) ? 2 : 1; copies > 0; --copies) {
      event.received = clock_ + (random_.chance(0.3) ? random_.between(1, 2400) * kSecond : 0);
      reports.push_back(event);
    }
  }

  Random random_;
  OperationName subject_;
  Moment clock_;
};

}  // namespace batsched
