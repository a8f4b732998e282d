#include "daemon/mqtt/topics.h"

#include <fmt/format.h>

namespace batsched {

std::string percent_encoded(std::string_view id) {
  constexpr std::string_view kUnreserved = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~";
  std::string encoded;
  for (const char letter : id) {
    encoded += kUnreserved.find(letter) != std::string_view::npos
                   ? std::string(1, letter)
                   : fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  }
  return encoded;
}

}  // namespace batsched
