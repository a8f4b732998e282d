#pragma once

#include "scheduler/events/context.h"

// The floor is right: work that goes against the plan is taken as it is, with a warning.
namespace batsched {

void warn_if_down(EventContext& ctx, const MachineState& machine);
void warn_of_irregular_start(EventContext& ctx, const OperationEdit& subject, const std::string& machine_id);
/// Other work that runs there goes on. A setup for other work is lost.
void take_over_machine(EventContext& ctx, const OperationEdit& subject, const std::string& machine_id);
bool shares_batch(const OperationView& subject, const OperationView& other, const Machine& machine);
/// Warns of earlier steps that are not finished, and counts them as done if the rules say so.
void settle_skipped(EventContext& ctx, const OperationEdit& subject);
/// Work that is seen while its machine or something that it holds is closed, where it has been `since`, runs on until
/// that opens.
void run_on_if_closed(EventContext& ctx, const OperationEdit& subject, Moment since);

}  // namespace batsched
