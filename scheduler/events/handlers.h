#pragma once

#include "scheduler/events/lookup.h"

// A handler for each type of event. It throws InputError or NotYetKnown before it changes anything.
namespace batsched {

// asset_events.cpp
template <class Asset>
void handle(EventContext& ctx, const event::Set<Asset>& set);
template <class Asset>
void handle(EventContext& ctx, const event::Remove<Asset>& remove);
void handle(EventContext& ctx, const event::UpdateMachine& update);
void handle(EventContext& ctx, const event::UpdateResource& update);

// downtime_events.cpp
template <class Asset>
void handle(EventContext& ctx, const event::Down<Asset>& down);
template <class Asset>
void handle(EventContext& ctx, const event::Up<Asset>& up);

// calendar_events.cpp
template <class Asset, bool kOpens>
void handle(EventContext& ctx, const event::ChangeHours<Asset, kOpens>& change);
/// For a definition of a machine or a resource that has `present` now. Gives the calendar that results.
CalendarEntries redefine_calendar(EventContext& ctx, CalendarChanges& changes, CalendarEntries defined,
                                  const CalendarEntries& present, const GivenFields& fields);

// order_events.cpp
void handle(EventContext& ctx, const event::SetProduct& set);
void handle(EventContext& ctx, const event::Remove<Product>& remove);
void handle(EventContext& ctx, const event::SetOrder& set);
void handle(EventContext& ctx, const event::UpdateOrder& update);
void handle(EventContext& ctx, const event::Remove<Order>& remove);
void handle(EventContext& ctx, const event::Quote& quote);

// erp/bookings.cpp
void handle(EventContext& ctx, const event::FinishOrder& finish);

// erp/sync_events.cpp
void handle(EventContext& ctx, const event::ReportSync& report);
void handle(EventContext& ctx, const event::ConfirmSync& confirm);
void handle(EventContext& ctx, const event::SetColumn& set);
void handle(EventContext& ctx, const event::RemoveColumn& remove);

// planner_events.cpp
void handle(EventContext& ctx, const event::CancelOrder& cancel);
void handle(EventContext& ctx, const event::HoldOrder& hold);
void handle(EventContext& ctx, const event::ResumeOrder& resume);
void handle(EventContext& ctx, const event::ReopenOrder& reopen);
void handle(EventContext& ctx, const event::Pin& pin);
void handle(EventContext& ctx, const event::Unpin& unpin);

// operation_events.cpp
void handle(EventContext& ctx, const event::Setup& setup);
void handle(EventContext& ctx, const event::Start& start);
void handle(EventContext& ctx, const event::Finish& finish);
void handle(EventContext& ctx, const event::Abort& abort);
void handle(EventContext& ctx, const event::Reopen& reopen);

// piece_counts.cpp
void handle(EventContext& ctx, const event::Count& count);

// undo_events.cpp
void handle(EventContext& ctx, const event::Undo& undo);
void handle(EventContext& ctx, const event::UndoReport& undo);

inline void handle(EventContext& /*ctx*/, const event::WhatIf& /*what_if*/) {}

}  // namespace batsched
