#pragma once

#include "scheduler/events/shop.h"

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
  using Availabilities = std::vector<std::pair<std::string_view, const Availability*>>;
  /// An id refers to something, or defines it.
  enum class Use { kRefers, kDefines };
  /// What an operation keeps of its counts when it is queued again.
  enum class Keep { kAll, kScrap, kNothing };

  void dispatch();

  // naming.cpp: the shop's own spelling of an id. What has none stays as it was sent.
  std::string machine_named(const std::string& id, Use use = Use::kRefers);
  std::string resource_called(const std::string& id, Use use = Use::kRefers);
  std::string product_named(const std::string& id, Use use = Use::kRefers);
  std::string order_named(const std::string& id, Use use = Use::kRefers);
  std::string choose_name(const char* kind, const std::string& id, const std::vector<std::string>& namesakes, Use use);
  const std::string& former_spelling(const std::string& id) const;
  Order order_as_known(Order order);
  void respell_operations(Routing& sent, const Routing& stored, bool by_number) const;
  void refuse_if_mistyped(const std::string& id, const Availabilities& known, const char* kind) const;
  bool respell_machines(Routing& routing) const;
  void introduce_machine(const std::string& id);
  void introduce_order(const std::string& id);

  // machine_events.cpp
  void set_machine(Machine spec);
  void remove_machine();

  // resource_events.cpp
  void set_resource(Resource spec);
  static void check_part_of(const Resource& resource, std::optional<int> part, const char* field);
  void remove_resource();
  void check_units(int more) const;
  void warn_of_unmet(const std::vector<Need>& needs);

  // update_events.cpp
  void update_machine();
  void update_resource();
  void update_order();

  // calendar_events.cpp
  void change_machine_hours(CalendarChange::Kind kind);
  void change_resource_hours(CalendarChange::Kind kind);
  CalendarEntries change_calendar(CalendarChanges& stored, const CalendarEntries& present, CalendarChange::Kind kind);
  void pause_for_closing(const std::vector<Subject>& begun);
  CalendarEntries redefine_calendar(CalendarChanges& changes, CalendarEntries defined, const CalendarEntries& present);

  // removal_events.cpp
  void remove_order(OrderState& order);
  void remove_product();

  // availability_events.cpp: for machines and resources
  void take_down(Availability& availability, const char* kind);
  void bring_up(Availability& availability, const std::vector<Subject>& paused);
  void fold_old_outages(Availability& availability, const std::vector<Subject>& paused);
  /// Removed ones count toward the limit too, and make way in the sequence of their removal. Gives the id of the first.
  static std::string first_removed(const Availabilities& all, const char* kind);
  template <class State>
  static Availabilities availabilities_of(const std::map<std::string, State>& states) {
    Availabilities all;
    for (const auto& [id, state] : states) all.emplace_back(id, &state);
    return all;
  }

  // hold_events.cpp
  void take_holds(const Subject& subject, During phase);
  void change_holds(const Subject& subject);
  std::vector<Hold> holds_for(const Subject& subject, During phase);
  std::vector<std::string> named_resources();
  Hold free_unit(const Subject& subject, const std::vector<const ResourceState*>& able, const Hold& liked,
                 const std::vector<Hold>& taken);
  void warn_of_irregular_holds(const Subject& subject);
  void warn_if_holds_down(const Progress& progress);

  // order_events.cpp
  void set_product();
  void set_order(Order sent);
  void check_quote();
  void take_routing(Order& order, const OrderState* old);
  void check_order(const Order& order);
  void warn_of_routing(const Routing& routing);
  void check_room_for(const Order& order);
  void amend(OrderState& order, Order spec);
  void cancel_order();
  void hold_order(bool held);
  void reopen_order();

  // operation_events.cpp
  void begin_operation(Phase phase);
  bool note_late_start(const Subject& subject);
  void leave_machine(const Subject& subject, const std::string& next_machine);
  void finish_operation();
  void abort_operation();
  void note_late_abort(const Subject& subject);
  void reopen_operation();
  void requeue(const Subject& subject, Keep keep);
  bool may_go_back(const Progress& progress) const;
  std::string machine_for(const Subject& subject) const;

  // piece_events.cpp
  void count_progress();
  std::optional<double> reported_scrap(Progress& progress);
  void count_at_end(const Subject& subject);
  void count_at_finish(const Subject& subject);
  std::optional<double> newer(std::optional<double> count, Stamp& last);
  void recount(const Subject& subject);
  bool set_totals(const Subject& subject, std::optional<double> done, std::optional<double> scrap);
  void book_pieces_before_start(const Subject& subject);

  // setup_events.cpp
  void begin_setup(const Subject& subject);
  void drop_setup(const Subject& subject);
  void drop_setups(OrderState& order, const Order* amended = nullptr);
  void note_family(const Subject& subject);

  // irregular_work.cpp
  void warn_if_down(const MachineState& machine);
  void warn_of_irregular_start(const Subject& subject, const std::string& machine);
  void take_over_machine(const Subject& subject, const std::string& machine);
  bool shares_batch(const Subject& subject, const Subject& other, const Machine& machine) const;
  void settle_skipped(const Subject& subject);
  void run_on_if_closed(const Subject& subject, Moment since);

  // pin_events.cpp
  void pin_operation();
  void unpin_operation();

  // undo_events.cpp
  void undo();
  void check_undo(const UndoRecord& undo_record);
  template <class State>
  void restore_availability(State& state, const State& before, const State& after, std::int64_t seq);
  void restore_order(const std::string& id, const UndoRecord& undo_record);
  void meet_later_work(const Subject& subject, std::int64_t seq);

  /// Each is called before a record is changed. It notes that for the store, and for an undo.
  OrderState& touch(OrderState& order);
  MachineState& touch_machine(const std::string& id);
  void keep_undo_record();

  MachineState& known_machine();
  ResourceState& known_resource() { return known_resource(event_.resource); }
  ResourceState& known_resource(const std::string& name);
  OrderState& known_order() { return known_order(event_.order); }
  OrderState& known_order(const std::string& name);
  Subject known_operation();
  static Subject subject_at(OrderState& order, int index);
  /// What is being set up or run there.
  std::vector<Subject> work_on(const std::string& machine);
  std::vector<Subject> work_holding(const std::string& resource);
  template <class Fits>
  std::vector<Subject> begun_work(Fits fits);
  RunLog run_log_of(const Subject& subject) { return {plant_, subject.order, subject.operation, shop_.changes_.runs}; }

  /// What is forgotten for its age goes by this, so that a clock that is ahead for a moment deletes nothing.
  Moment surely_past() const { return std::min(event_.received, event_.trusted_now); }
  bool waited_past(const Stamp& last) const;
  bool is_older_than(const Stamp& last) const;
  /// False, with a warning, if a newer event has spoken.
  bool is_latest(const Stamp& last);
  /// The same, and if so it stamps the fact with this event's time.
  bool claim(Stamp& last);
  void warn(std::string warning);
  void changed() { outcome_.changed = true; }

  Shop& shop_;
  Plant& plant_;
  const Event& event_;
  const Schedule& plan_;
  std::string machine_;  ///< The one that the event names, as the shop spells it.
  Stamp stamp_;
  Moment when_;  ///< When it happened, and never after it arrived.
  Outcome outcome_;
  std::optional<UndoRecord> undo_record_;
};

}  // namespace batsched
