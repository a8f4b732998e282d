#pragma once

#include "storage/sqlite.h"

namespace batsched {

/// Brings a database to the newest format. After a kill or a fault it has one whole format or the next.
void upgrade(Connection& connection);

}  // namespace batsched
