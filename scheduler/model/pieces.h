#pragma once

#include "scheduler/model/plant.h"

// How an order's pieces go through its steps.
//
// A step receives a lot, and turns each piece into a good one or scrap. It hands on its finish's own count, or else the
// lot less its scrap. Scrap counts from the moment it is reported, since those pieces will never come. Of 10 pieces,
// an abort with 6 done and 1 scrapped leaves 3 for the next run and 9 for the next step.
//
// With one workpiece the lot passes the steps in the sequence in which they began, so a loss within a span reaches the
// span's other steps. In a parallel order a step receives the least that its predecessors hand on.
namespace batsched {

/// For `OrderState::yield`, after any change of the order.
Yield yield_of(const OrderState& order);

double pieces_received(const OrderState& order, const Operation& operation);
double pieces_handed_on(const OrderState& order, const Operation& operation);
/// What its present or next run has to make, in all.
double pieces_of_run(const OrderState& order, const Operation& operation);
double pieces_left(const OrderState& order, const Operation& operation);

/// A machine, and what the work holds there.
struct Equipment {
  const Machine& machine;
  std::span<const Hold> holds;
};

/// The routing's pace, with the order's factor.
Pace planned_pace(const OrderState& order, const Operation& operation, const Equipment& means);

/// The routing's time for a run of that many pieces. Of a time with no `per_piece`, pieces take their share, but not
/// in an oven.
Time time_by_routing(const OrderState& order, const Operation& operation, const Equipment& means, double pieces);
/// The same with the order's factor, as are all that follow.
Time time_of_run(const OrderState& order, const Operation& operation, const Equipment& means, double pieces);
/// The same for further pieces of a run that has made one, and so has spent its fixed time.
Time time_of_more(const OrderState& order, const Operation& operation, const Equipment& means, double pieces);
/// The working time to plan for an operation that is not running.
Time time_to_plan(const OrderState& order, const Operation& operation, const Equipment& means);
/// The working time that is left once its first transfer batch is done. An oven gives up all its pieces at the end.
Time time_after_transfer(const OrderState& order, const Operation& operation, const Equipment& means);
/// The working time that must be left when the last transfer batch comes. An oven needs all its pieces at the start.
Time time_for_transfer(const OrderState& order, const Operation& operation, const Equipment& means, double transfer);

/// Whether `later` works on the pieces that `earlier` has made so far. The rest of the lot then need not wait for it.
bool works_on_part_of(const OrderState& order, int later, int earlier);

}  // namespace batsched
