#pragma once

#include "scheduler/events/event.h"
#include "scheduler/events/outcome.h"
#include "scheduler/events/shop_records.h"
#include "scheduler/learning/factors.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/schedule.h"

// What a handler has at hand while it applies one event.
//
// Events come late, twice and out of sequence. So each fact in the plant, such as "M1 is down", carries the Stamp of
// the event that set it, and a handler claims that stamp before it changes the fact. If `machine.up` at 10:05 has
// overtaken `machine.down` at 10:00, the claim of the older event fails, and the machine stays up.
namespace batsched {

struct ShopRules {
  bool skipped_count_as_done = false;
  bool all_new = false;  ///< Nothing is sent again, as in one file, so 10 and 0010 may both be defined.
  bool learns = true;
  bool plan_by_estimates = false;
  bool keeps_feed = false;
  FactorSource other_factors;  ///< For the simulator, in place of the estimates.
};

/// The definitions that an event has changed, of those on which learned times depend.
struct Redefined {
  std::string machine;
  std::string product;
  std::string order;
  bool is_new_order = false;
};

/// Thrown by a handler: the event waits until this is defined.
struct NotYetKnown {
  const char* kind;
  std::string id;
};

/// One operation of an order in the plant, to look at.
struct OperationView {
  const OrderState& order;
  int index;
  const Operation& operation;
  const Progress& progress;
};

/// One operation of an order that is being edited.
struct OperationEdit {
  OrderState& order;
  int index;
  const Operation& operation;
  Progress& progress;
  std::string named_machine;  ///< The one that the event gives for it, as the shop spells it.

  operator OperationView() const { return {order, index, operation, progress}; }
};

struct EventContext {
  EventContext(ShopRecords& records, const ShopRules& rules, const Event& event, const Schedule& plan);

  /// Whether an event that came after this one has set the fact, while this one waited.
  bool waited_past(const Stamp& last) const;
  bool is_older_than(const Stamp& last) const;
  /// False, with a warning, if a newer event has set the fact.
  bool is_latest(const Stamp& last);
  /// The same, and if so it stamps the fact with this event's time.
  bool claim(Stamp& last);
  /// What is forgotten for its age goes by this, so that a clock that is ahead for a moment deletes nothing.
  Moment surely_past() const { return std::min(event.received, event.trusted_now); }

  void warn(std::string warning);
  /// The plan may have to follow.
  void changed() { outcome.changed = true; }
  RunLog run_log(const OperationEdit& edit) { return records.run_log(edit.order, edit.operation); }

  ShopRecords& records;
  const Plant& plant;
  const ShopRules& rules;
  const Event& event;
  const Schedule& plan;
  Stamp stamp;
  Moment when;  ///< When it happened, and never after it arrived.
  Outcome outcome;
  Redefined redefined;
};

}  // namespace batsched
