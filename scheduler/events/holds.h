#pragma once

#include "scheduler/events/context.h"

// Which people and tools begun work holds. The event's word comes first, then what the work or its batch has already,
// then the plan's choice, and last whatever is free.
namespace batsched {

/// As the setup or the work begins. `sent` are the resources that the event names.
void take_holds(EventContext& ctx, const OperationEdit& subject, During phase, const std::vector<std::string>& sent);
/// A repeated start that names others hands the work over. What is done stays done, at the pace of those who did it.
void change_holds(EventContext& ctx, const OperationEdit& subject, const std::vector<std::string>& sent);

void warn_if_holds_down(EventContext& ctx, const Progress& progress);
/// Of needs that no resource can meet. That is no error, since the resource may be yet to come.
void warn_of_unmet(EventContext& ctx, const std::vector<Need>& needs);

}  // namespace batsched
