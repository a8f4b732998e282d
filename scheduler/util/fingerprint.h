#pragma once

#include <cstdint>
#include <string_view>

namespace batsched {

/// FNV-1a. Unlike std::hash it is the same in every build, so it can be stored.
constexpr std::uint64_t fingerprint(std::string_view text, std::uint64_t seed = 0xcbf29ce484222325) {
  constexpr std::uint64_t kPrime = 0x100000001b3;
  for (const char byte : text) seed = (seed ^ static_cast<unsigned char>(byte)) * kPrime;
  return (seed ^ 0xff) * kPrime;  // No text holds this byte, so chained texts stay apart.
}

constexpr std::uint64_t operation_key(std::string_view order, std::string_view operation) {
  return fingerprint(operation, fingerprint(order));
}

}  // namespace batsched
