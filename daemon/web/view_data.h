#pragma once

#include <string>

#include "daemon/observation/observation_store.h"

// What the pages fetch only while someone looks at it. It is private to them.
namespace batsched {

std::string loads_data(const Observation& seen);
std::string moves_data(const Observation& seen);

/// These read the database, and throw StorageError. The first gives null for an order that is not known.
std::string order_data(const Observation& seen, const std::string& id);
std::string erp_data(const Observation& seen);
std::string learned_data(const Observation& seen);
std::string products_data(const Observation& seen);

}  // namespace batsched
