#pragma once

#include "daemon/formats/json.h"
#include "scheduler/questions/quote.h"
#include "scheduler/questions/what_if.h"

namespace batsched {

/// Each completes the result of the event that asked.
void add_answer(Json& result, const Quote& quote);
void add_answer(Json& result, const WhatIf& answer);

}  // namespace batsched
