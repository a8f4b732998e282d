#pragma once

#include "scheduler/shop/shop.h"

namespace batsched {

/// One event on its way into a Shop. Handlers throw InputError or NotYetKnown before they change anything.
class Handling {
 public:
  Handling(Shop& shop, const Event& event, const Schedule& plan);
  Outcome run();

 private:
  struct NotYetKnown {
    std::string kind;
    std::string id;
  };
  struct Subject {
    OrderState& order;
    int index;
    const Operation& operation;
    Progress& progress;
  };

  void dispatch();

  void set_machine();
  void remove_machine();
  void take_machine_down();
  void bring_machine_up();

  void set_product();
  void set_order();
  Order complete_order();
  void check_order_chain(const Order& order);
  void check_room_for(const Order& order);
  void cancel_order();
  void hold_order(bool held);
  void reopen_order();

  void begin_operation(Phase phase);
  void finish_operation();
  void count_progress();
  void abort_operation();
  void reopen_operation();
  void pin_operation();
  void unpin_operation();
  void requeue(OrderState& order, Progress& progress, bool from_scratch);
  std::string machine_for(const Subject& subject) const;
  void warn_of_irregular_start(const Subject& subject, const std::string& machine);
  void warn_if_busy(const Subject& subject, const std::string& machine);
  bool may_go_back(const Progress& progress) const;
  void settle_skipped(const Subject& subject);
  void note_family(const Subject& subject, const std::string& machine);

  MachineState& known_machine(const std::string& id);
  OrderState& known_order();
  Subject known_operation();

  bool is_older_than(const Stamp& last) const;
  /// Stamps the fact with this event's time; false, with a warning, if a newer event has spoken.
  bool claim(Stamp& last);
  void warn(std::string warning) { outcome_.warnings.push_back(std::move(warning)); }
  void changed() { outcome_.changed = true; }

  Shop& shop_;
  Plant& plant_;
  const Event& event_;
  const Schedule& plan_;
  Stamp stamp_;
  Time when_;  ///< When it happened, and never after it arrived.
  Outcome outcome_;
};

}  // namespace batsched
