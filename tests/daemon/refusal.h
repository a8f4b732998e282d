#pragma once

#include <stdexcept>
#include <string>

namespace batsched {

/// The message that the call throws.
template <class Call>
std::string refusal_of(Call call) {
  try {
    call();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "(accepted)";
}

}  // namespace batsched
