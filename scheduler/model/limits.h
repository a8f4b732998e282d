#pragma once

#include <cstddef>

#include "scheduler/model/time.h"

/// Together these keep every sum of times far below kNever.
namespace batsched::limits {

constexpr std::size_t kIdCharacters = 128;
constexpr std::size_t kOperationsPerOrder = 1000;
constexpr std::size_t kOpenOperations = 200'000;
constexpr std::size_t kMachines = 2000;
constexpr std::size_t kResources = 2000;
constexpr int kCount = 1000;       // of one resource, and a machine's capacity
constexpr int kUnits = 20'000;     // all counts and capacities together
constexpr std::size_t kNeeds = 5;  // of an operation, and of a machine
constexpr std::size_t kHolds = 2 * kNeeds + 1;
constexpr std::size_t kFamiliesPerMachine = 500;
constexpr std::size_t kAfterOrders = 200;
constexpr std::size_t kShifts = 100;
constexpr std::size_t kCalendarChanges = 1000;    // of one machine or resource
constexpr std::size_t kCalendarEntries = 20'000;  // in its `open`, and in its `closed`
constexpr std::size_t kSourcesAndSinks = 100;
constexpr std::size_t kMatchedColumns = 1000;
constexpr std::size_t kDataBytes = 16'384;
constexpr Time kDuration = 366 * kDay;
constexpr Time kHorizon = 3660 * kDay;
constexpr Moment kLatestTime(7'258'118'400 * kSecond);  // the year 2200
constexpr double kQuantity = 1e9;
constexpr double kWeight = 1e6;
constexpr double kSlowestSpeed = 1e-3;
constexpr double kFastestSpeed = 1e6;

/// A reported time further than this from its arrival comes from a wrong clock.
constexpr Time kPlausiblePast = 366 * kDay;
constexpr Time kPlausibleFuture = 10 * kMinute;

}  // namespace batsched::limits
