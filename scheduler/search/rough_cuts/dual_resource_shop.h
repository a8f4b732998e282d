#pragma once

#include <cstring>
#include <span>

#include "scheduler/timing/plan.h"

// A rough cut of any shop: machines and people, in which only waiting for each other delays tasks. Calendars, setups,
// waits and batches are left out, and so is all that a task needs beyond two things. The literature calls such a shop
// dual-resource constrained.
//
// All that the first tasks of a sequence mean to the later ones is then one *row* of numbers: when each workpiece,
// machine and lane is free. Lanes of one kind are a *group*, which is kept sorted, since it does not matter which is
// which. With time reversed, the last tasks make a row too. The makespan is the largest sum of the two rows, place by
// place.
namespace batsched {

class DualResourceShop {
 public:
  /// A float holds a whole plan exactly in most shops. Where it does not, the walk only aims a little off.
  using Tick = float;
  static constexpr std::size_t kLongestRow = 256;
  using Row = std::array<Tick, kLongestRow>;

  /// Rows are worked on with vector instructions. A group of several lanes is filled up to whole fours.
  using Four = Tick __attribute__((vector_size(4 * sizeof(Tick))));
  static constexpr Tick kFiller = 1e15;
  static Four four_at(const Tick* first) {
    Four four;
    std::memcpy(&four, first, sizeof four);
    return four;
  }
  static void put(Tick* first, Four four) { std::memcpy(first, &four, sizeof four); }
  static Four greater(Four a, Four b) { return a > b ? a : b; }

  struct Group {
    std::uint8_t first = 0;
    std::uint8_t size = 0;
    bool operator==(const Group&) const = default;
  };
  /// A task on one of its options, with a group for each requirement.
  struct Assignment {
    Tick duration = 0;
    std::uint8_t job = 0;
    std::uint8_t machine = 0;  ///< The job's place again, if it stands in no queue.
    std::array<Group, 2> groups;
    std::int16_t option = 0;
    int task = 0;
  };

  /// Whether its row is short enough.
  static bool can_hold(const Problem& problem);
  explicit DualResourceShop(const Problem& problem);

  /// Places the task behind the row, and gives its start.
  static Tick run(const Assignment& assignment, Row& row) {
    Tick start = std::max(row[assignment.job], row[assignment.machine]);
    for (const Group group : assignment.groups) {
      if (group.size == 0) break;
      start = std::max(start, row[group.first]);
    }
    book(assignment, start, row);
    return start;
  }

  /// Of each group it takes the lane that became free last, of those in time.
  static void book(const Assignment& assignment, Tick start, Row& row) {
    const Tick end = start + assignment.duration;
    row[assignment.job] = row[assignment.machine] = end;
    for (const Group group : assignment.groups) {
      if (group.size == 0) break;
      if (group.size == 1) {
        row[group.first] = end;
        continue;
      }
      Four lanes = four_at(&row[group.first]);
      for (int place = group.first, last = place + group.size; place < last; place += 4) {
        const Four more = place + 4 < last ? four_at(&row[place + 4]) : Four{} + kFiller;
        const Four next = __builtin_shufflevector(lanes, more, 1, 2, 3, 4);
        const Four taken = greater(lanes, next > start ? Four{} + end : Four{});
        put(&row[place], taken < next ? taken : next);
        lanes = more;
      }
    }
  }

  /// Turns each group round, so that a sum with another row pairs the earliest lane with the longest rest.
  void mirror(const Row& row, Tick* mirrored) const;

  /// The shortest first.
  std::span<const Assignment> assignments_of(int task) const {
    return {&assignments_[first_assignment_[task]], &assignments_[0] + first_assignment_[task + 1]};
  }
  const Assignment& assignment_of(int task, int option, const LaneChoice& lanes) const;
  /// `assignments` must be sorted by start. Their `starts` are by task.
  Plan plan_of(std::span<const Assignment> assignments, std::span<const Tick> starts, Plan plan) const;

  /// Before any task, at either end of time.
  const Row& first_row(bool reversed) const { return reversed ? last_row_ : first_row_; }
  bool shares_a_crew() const { return !wide_groups_.empty(); }
  std::size_t row_size() const { return row_size_; }
  Tick ticks(double time) const { return static_cast<Tick>(time / static_cast<double>(grain_)); }

 private:
  void lay_out_row();
  void add_assignments(int task, int option);

  const Problem* problem_;
  Time grain_;
  std::vector<Assignment> assignments_;
  std::vector<std::size_t> first_assignment_;
  std::vector<Group> group_of_;  ///< By lane.
  std::vector<Group> wide_groups_;
  std::vector<int> lane_at_;  ///< By place in a row.
  Row first_row_{};
  Row last_row_{};
  std::size_t row_size_ = 0;
};

}  // namespace batsched
