#pragma once

#include <array>
#include <string>
#include <vector>

namespace batsched {

enum class Status { kApplied, kDuplicate, kWaiting, kRejected };

constexpr std::string_view name_of(Status status) {
  constexpr std::array<std::string_view, 4> kNames{"applied", "duplicate", "waiting", "rejected"};
  return kNames[static_cast<std::size_t>(status)];
}

struct Outcome {
  Status status = Status::kApplied;
  std::string reason;
  std::vector<std::string> warnings;
  bool changed = false;  ///< The plan may have to follow.
  std::string awaits;    ///< For a waiting event: what an applied one will name in `provides`.
  std::string provides;
  bool noted = false;   ///< It has changed something that no plan depends on.
  std::string subject;  ///< The machine, resource, product or order, as the shop spells it.
  std::string undone;   ///< The `undo_key` of what an undo has taken back.

  /// A result's `changed`.
  bool is_news() const { return changed || noted; }
};

}  // namespace batsched
