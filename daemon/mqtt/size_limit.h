#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <limits>
#include <utility>

namespace batsched {

/// The largest payload that the broker is thought to take.
///
/// Under MQTT 3.1.1 a broker does not state its limit; it hangs up. So does one that fails, which is why it takes two
/// connections in a row that end on a large message, the second one at once. Any thread may ask `most`.
class SizeLimit {
 public:
  static constexpr std::size_t kNone = std::numeric_limits<std::size_t>::max();
  /// No broker is set up to refuse less.
  static constexpr std::size_t kSmallest = 1024;

  std::size_t most() const { return most_; }
  std::size_t refused() const { return refused_; }

  /// A connection has ended with a message of this size in doubt, or 0.
  void note_loss(std::size_t in_doubt, bool at_once) {
    const bool suspected = std::exchange(suspected_, in_doubt > kSmallest);
    if (!suspected || !suspected_ || !at_once) return;
    refused_ = in_doubt;
    // Well below, or each slightly smaller schedule would cost two more connections.
    most_ = std::max(kSmallest, in_doubt / 3 * 2);
  }

  /// The broker may have been set up anew.
  void forget() {
    most_ = kNone;
    refused_ = 0;
    suspected_ = false;
  }

 private:
  std::atomic<std::size_t> most_ = kNone;
  std::size_t refused_ = 0;
  bool suspected_ = false;
};

}  // namespace batsched
