#pragma once

#include "scheduler/model/order.h"

namespace batsched {

/// A JSON object, or empty if there is no data. An operation's keys beat its order's.
inline std::string user_data_text(const UserData& of_order, UserData of_operation = {}) {
  of_operation.insert(of_order.begin(), of_order.end());
  std::string text;
  for (const auto& [key, value] : of_operation)
    text.append(text.empty() ? "{" : ",").append(key).append(":").append(value);
  return text.empty() ? text : text + '}';
}

}  // namespace batsched
