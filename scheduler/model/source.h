#pragma once

#include <array>

#include "scheduler/model/order.h"

// What is remembered of an order's source, which is mostly an ERP system's export.
//
// An export says the same again and again, also after a planner or the floor has said otherwise. So only its changes
// count, and to see those takes what it said last. For most fields that is the order itself.
namespace batsched {

/// A field whose value is a planner's, and not the source's.
struct Override {
  Order source;  ///< Only that field is filled in.
  Moment since;
  bool operator==(const Override&) const = default;
};
/// By the field's name in `order.update`.
using Overrides = std::map<std::string, Override>;

enum class OrderStatus { kOpen, kHeld, kFinished, kCancelled };
inline constexpr std::array kOrderStatuses{OrderStatus::kOpen, OrderStatus::kHeld, OrderStatus::kFinished,
                                           OrderStatus::kCancelled};
std::string_view name_of(OrderStatus status);

/// How far a source says that an order or a step is. The counts are totals.
struct Booking {
  std::optional<OrderStatus> status;
  std::optional<double> done;
  std::optional<double> scrap;
  std::optional<double> remaining;
  bool operator==(const Booking&) const = default;

  bool is_closed() const { return status == OrderStatus::kFinished || status == OrderStatus::kCancelled; }
};
/// By operation. The order's own has the empty id.
using Bookings = std::map<std::string, Booking>;

inline Booking booking_in(const Bookings& bookings, const std::string& id) {
  const auto found = bookings.find(id);
  return found != bookings.end() ? found->second : Booking();
}

}  // namespace batsched
