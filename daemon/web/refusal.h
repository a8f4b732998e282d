#pragma once

#include <stdexcept>
#include <string>

namespace batsched {

/// Ends a request with this HTTP status, and the message as its `error`.
class Refusal : public std::runtime_error {
 public:
  Refusal(int http_status, const std::string& message) : std::runtime_error(message), status(http_status) {}

  int status;
};

}  // namespace batsched
