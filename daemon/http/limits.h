#pragma once

#include <chrono>
#include <cstddef>

/// What any client can take of the server.
namespace batsched::http::limits {

constexpr std::size_t kHeadBytes = 32 << 10;
constexpr std::size_t kHeaders = 100;
/// With TLS, OpenSSL keeps about 18 KB for each.
constexpr std::size_t kConnections = 500;
/// For the database, the broker and files, whatever the process's limit.
constexpr std::size_t kDescriptorsSpared = 128;
/// Of all bodies that are being received, and again of all that are being sent.
constexpr std::size_t kBodiesBytes = 64 << 20;

/// For a request's head. A body, in either direction, gets this and a second for each `kLeastBytesInSecond`.
constexpr auto kPatience = std::chrono::seconds(10);
constexpr std::size_t kLeastBytesInSecond = 16 << 10;
constexpr auto kIdleTime = std::chrono::seconds(60);

}  // namespace batsched::http::limits
