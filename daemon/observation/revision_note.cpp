#include "daemon/observation/revision_note.h"

namespace batsched {
namespace {

/// Plans slide by the minute, and that is no news.
constexpr Time kNotableChange = 5 * kMinute;
constexpr std::size_t kEndsListed = 15;

/// An order that becomes late or on time, or gains or loses its plan, outweighs any other.
Time weight_of_change(const PlannedOrder& before, const PlannedOrder& after) {
  if (before.end.has_value() != after.end.has_value() || (before.tardiness() > 0) != (after.tardiness() > 0))
    return kNever;
  return std::abs(after.end.value_or(kEpoch) - before.end.value_or(kEpoch));
}

}  // namespace

RevisionNote note_between(const Schedule& before, const Schedule& after, MovedRows rows) {
  RevisionNote note{after.revision, after.now, after.cause, "", std::move(rows)};
  note.tardiness_before = before.weighted_tardiness;
  note.tardiness = after.weighted_tardiness;
  std::vector<std::tuple<Time, const PlannedOrder*, const PlannedOrder*>> changes;
  auto old = before.orders.begin();
  for (const PlannedOrder& order : after.orders) {
    while (old != before.orders.end() && old->order < order.order) ++old;
    if (old == before.orders.end() || old->order != order.order) continue;
    if (const Time weight = weight_of_change(*old, order); weight >= kNotableChange)
      changes.emplace_back(-weight, &*old, &order);
  }
  note.end_count = changes.size();
  std::ranges::sort(changes);
  changes.resize(std::min(changes.size(), kEndsListed));
  for (const auto& [weight, was, is] : changes) note.ends.push_back({*was, *is});
  return note;
}

}  // namespace batsched
