#pragma once

#include "daemon/formats/fields.h"
#include "daemon/formats/problem.h"

namespace batsched {

/// Orders from a table with a row per operation, or per operation and machine. Throws InputError.
ProblemFile read_csv_orders(std::string_view text, Reading& reading);

}  // namespace batsched
