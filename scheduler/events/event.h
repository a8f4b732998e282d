#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "scheduler/model/needs.h"
#include "scheduler/model/source.h"

// The events of docs/events.md.
//
// Each type is a struct with its own fields, and a row in kEventTable, from which the variant EventBody is made. A type
// that lacks its handler (handlers.h) or its JSON keys (daemon/formats/event_fields.cpp) does not compile. An Asset is
// a Machine or a Resource.
namespace batsched {

struct Event;

/// By id: how an earlier release read the same cell of a sheet. What is stored only under that spelling is meant.
using FormerIds = std::map<std::string, std::string>;

/// The fields of a definition that an update changes.
struct GivenFields {
  std::set<std::string> given;
  std::set<std::string> cleared;  ///< Those of them that were null.
};

/// The operation that an event is about. The machine may be left empty.
struct OperationName {
  std::string order;
  std::string operation;
  std::string machine;
};

namespace event {

template <class Asset>
struct Set {
  Asset spec;
  bool if_missing = false;
  bool unless_like = false;  ///< A new name that nearly matches a known one is refused.
};
struct UpdateMachine {
  Machine spec;
  GivenFields fields;
  bool create = false;  ///< It defines what is not known.
  StepParts step;       ///< With a new family: the step that the machine is set up for.
};
struct UpdateResource {
  Resource spec;
  GivenFields fields;
  bool create = false;
};
template <class Record>
struct Remove {
  std::string id;
};
template <class Asset>
struct Down {
  std::string id;
  std::optional<Moment> until;
  std::string reason;
};
template <class Asset>
struct Up {
  std::string id;
};
template <class Asset, bool kOpens>
struct ChangeHours {
  std::string id;
  CalendarEntry entry;
  std::string reason;
  bool usual = false;  ///< An opening gives back the defined hours, and no more.
};
template <class Asset>
using Close = ChangeHours<Asset, false>;
template <class Asset>
using Open = ChangeHours<Asset, true>;

struct SetProduct {
  Product spec;
  FormerIds formerly;
};
struct SetOrder {
  Order spec;
  FormerIds formerly;
  bool merge = false;        ///< Overrides stand where the source has not changed; see overrides.h.
  bool as_override = false;  ///< It is a planner's word, and not the source's.
  Bookings progress;
};
struct UpdateOrder {
  Order spec;
  GivenFields fields;
  bool merge = false;            ///< Its `data` is added to the order's.
  std::set<std::string> revert;  ///< The fields that go back to the source's values.
  Bookings progress;
};
struct FinishOrder {
  std::string id;
};
struct CancelOrder {
  std::string id;
};
struct HoldOrder {
  std::string id;
};
struct ResumeOrder {
  std::string id;
};
struct ReopenOrder {
  std::string id;
};

struct Setup {
  OperationName on;
  std::vector<std::string> resources;  ///< That it really took.
  std::optional<Time> remaining;
};
struct Start {
  OperationName on;
  std::vector<std::string> resources;
};
struct Count {
  OperationName on;
  std::optional<double> done, scrap, add, add_scrap;
  std::optional<Time> remaining;
};
struct Finish {
  OperationName on;
  std::optional<double> done, scrap;
};
struct Abort {
  OperationName on;
  std::optional<double> done, scrap;
};
struct Reopen {
  OperationName on;
  std::optional<double> done, scrap;
};
struct Pin {
  OperationName on;
  std::optional<Moment> start;
};
struct Unpin {
  OperationName on;
};

struct ReportSync {
  std::string kind;
  std::string name;
  Time every = 0;
  std::string error;
  std::string summary;
  std::string held_load;
};
struct ConfirmSync {
  std::string source;
  std::string held_load;
};
struct SetColumn {
  std::string heading;
  std::string field;
  std::string unit;
};
struct RemoveColumn {
  std::string heading;
};

struct Undo {
  std::string of;  ///< An `undo_id`.
};
struct UndoReport {
  std::string of;
};
struct Quote {
  Order spec;
};
struct WhatIf {
  std::vector<Event> events;
};

}  // namespace event

enum class EventRole {
  kDefinition,  ///< It changes what the shop is made of. Its result warns of planned work that loses its place by it.
  kPlanning,    ///< Any other word of the planner.
  kFloor,       ///< What the floor says. An operator may send only these.
  kQuestion,    ///< It is answered on a copy, and changes nothing.
};

struct EventTraits {
  std::string_view name;
  EventRole role;
  bool undoable = false;
};

template <class Body>
struct EventRow {
  EventTraits traits;
};

inline constexpr auto kEventTable = [] {
  using enum EventRole;
  constexpr bool kUndoable = true;
  return std::tuple{
      EventRow<event::Set<Machine>>{{"machine.set", kDefinition}},
      EventRow<event::Down<Machine>>{{"machine.down", kFloor, kUndoable}},
      EventRow<event::Up<Machine>>{{"machine.up", kFloor, kUndoable}},
      EventRow<event::Remove<Machine>>{{"machine.remove", kDefinition}},
      EventRow<event::SetProduct>{{"product.set", kDefinition}},
      EventRow<event::SetOrder>{{"order.set", kDefinition, kUndoable}},
      EventRow<event::Quote>{{"order.quote", kQuestion}},
      EventRow<event::CancelOrder>{{"order.cancel", kPlanning, kUndoable}},
      EventRow<event::HoldOrder>{{"order.hold", kPlanning, kUndoable}},
      EventRow<event::ResumeOrder>{{"order.resume", kPlanning, kUndoable}},
      EventRow<event::ReopenOrder>{{"order.reopen", kPlanning, kUndoable}},
      EventRow<event::Setup>{{"operation.setup", kFloor, kUndoable}},
      EventRow<event::Start>{{"operation.start", kFloor, kUndoable}},
      EventRow<event::Count>{{"operation.progress", kFloor, kUndoable}},
      EventRow<event::Finish>{{"operation.finish", kFloor, kUndoable}},
      EventRow<event::Abort>{{"operation.abort", kFloor, kUndoable}},
      EventRow<event::Reopen>{{"operation.reopen", kFloor, kUndoable}},
      EventRow<event::Pin>{{"operation.pin", kPlanning, kUndoable}},
      EventRow<event::Unpin>{{"operation.unpin", kPlanning, kUndoable}},
      EventRow<event::Set<Resource>>{{"resource.set", kDefinition}},
      EventRow<event::Down<Resource>>{{"resource.down", kPlanning, kUndoable}},
      EventRow<event::Up<Resource>>{{"resource.up", kPlanning, kUndoable}},
      EventRow<event::Remove<Resource>>{{"resource.remove", kDefinition}},
      EventRow<event::UpdateMachine>{{"machine.update", kDefinition}},
      EventRow<event::Close<Machine>>{{"machine.close", kDefinition, kUndoable}},
      EventRow<event::Open<Machine>>{{"machine.open", kDefinition, kUndoable}},
      EventRow<event::UpdateResource>{{"resource.update", kDefinition}},
      EventRow<event::Close<Resource>>{{"resource.close", kDefinition, kUndoable}},
      EventRow<event::Open<Resource>>{{"resource.open", kDefinition, kUndoable}},
      EventRow<event::UpdateOrder>{{"order.update", kDefinition, kUndoable}},
      EventRow<event::Remove<Order>>{{"order.remove", kDefinition}},
      EventRow<event::Remove<Product>>{{"product.remove", kDefinition}},
      EventRow<event::WhatIf>{{"what_if", kQuestion}},
      EventRow<event::UndoReport>{{"operation.undo", kFloor}},
      EventRow<event::Undo>{{"undo", kPlanning}},
      EventRow<event::FinishOrder>{{"order.finish", kPlanning, kUndoable}},
      EventRow<event::ReportSync>{{"sync.report", kPlanning}},
      EventRow<event::ConfirmSync>{{"sync.confirm", kPlanning}},
      EventRow<event::SetColumn>{{"column.set", kPlanning}},
      EventRow<event::RemoveColumn>{{"column.remove", kPlanning}},
  };
}();

template <class... Bodies>
std::variant<Bodies...> variant_of(const std::tuple<EventRow<Bodies>...>& table);
using EventBody = decltype(variant_of(kEventTable));

/// By the index of the type in an EventBody.
inline constexpr auto kEventTraits = std::apply([](auto... row) { return std::array{row.traits...}; }, kEventTable);

template <class Body>
constexpr std::string_view kEventName = std::get<EventRow<Body>>(kEventTable).traits.name;

/// As in the names of events and of their fields.
template <class Record>
constexpr const char* kKindOf = std::is_same_v<Record, Machine>    ? "machine"
                                : std::is_same_v<Record, Resource> ? "resource"
                                : std::is_same_v<Record, Product>  ? "product"
                                                                   : "order";

/// An event's own fields, and what all types have.
struct Event {
  EventBody body;
  std::optional<Moment> at;
  Moment received;
  std::int64_t seq = 0;             ///< Its turn on arrival.
  bool waited = false;              ///< Events that came after it may have been applied already.
  std::string undo_id;              ///< Its `event_id`, if it was sent as undoable.
  std::string topic;                ///< That it came on. Each sender may count its own ids.
  Moment trusted_now = kEndOfTime;  ///< The time by a clock that does not follow a jump ahead at once.

  const EventTraits& traits() const { return kEventTraits[body.index()]; }
  template <class... Bodies>
  bool is() const {
    return (std::holds_alternative<Bodies>(body) || ...);
  }
  bool is_report() const { return is<event::Setup, event::Start, event::Count, event::Finish>(); }
};

/// What an event is about, as it was sent. An undo or a what-if has no id.
struct EventSubject {
  std::string kind;  ///< See kKindOf. For an operation it is "order".
  std::string id;
  std::string operation;
};

inline EventSubject subject_of(const Event& event) {
  const std::string kind(event.traits().name.substr(0, event.traits().name.find('.')));
  const auto of_body = [&](const auto& body) -> EventSubject {
    if constexpr (requires { body.on; }) return {"order", body.on.order, body.on.operation};
    if constexpr (requires { body.spec; }) return {kind, body.spec.id};
    if constexpr (requires { body.id; }) return {kind, body.id};
    return {kind};
  };
  return std::visit(of_body, event.body);
}

}  // namespace batsched
