#pragma once

#include <stdexcept>
#include <string>

namespace batsched {

/// A fault in what a user or a device sent: where it is, and why it cannot be taken.
class InputError : public std::runtime_error {
 public:
  InputError(const std::string& place, const std::string& cause)
      : std::runtime_error(place.empty() ? cause : place + ": " + cause) {}
};

}  // namespace batsched
