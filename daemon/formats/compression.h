#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace batsched {

/// Each gives nothing if the result would be longer than `most` bytes, and throws BadValue if the data is damaged.
/// The first takes gzip, zlib and raw DEFLATE.
std::optional<std::string> inflated(std::string_view packed, std::size_t most);
std::optional<std::string> from_brotli(std::string_view packed, std::size_t most);

}  // namespace batsched
