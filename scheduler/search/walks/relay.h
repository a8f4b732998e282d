#pragma once

#include <cstring>
#include <optional>
#include <span>

#include "scheduler/timing/plan.h"

namespace batsched {

/// A crewed shop in which nothing but waiting for each other delays tasks: no calendars, setups, waits or ovens.
///
/// All that the first tasks of a sequence mean to the others is then one *row* of numbers: when each workpiece, machine
/// and lane is free. Lanes of one kind are a *bank*, which is kept sorted, since it does not matter which is which.
/// With time reversed, the last tasks make a row too, and the makespan is the largest sum of the two rows.
class Relay {
 public:
  /// A float holds a whole plan exactly in most shops. Where it does not, the walk only aims a little off.
  using Tick = float;
  static constexpr std::size_t kLongestRow = 256;
  using Row = std::array<Tick, kLongestRow>;

  /// Rows are worked on with vector instructions. A bank of several lanes is filled up to whole fours.
  using Four = Tick __attribute__((vector_size(4 * sizeof(Tick))));
  static constexpr Tick kFiller = 1e15;
  static Four four_at(const Tick* first) {
    Four four;
    std::memcpy(&four, first, sizeof four);
    return four;
  }
  static void put(Tick* first, Four four) { std::memcpy(first, &four, sizeof four); }
  static Four greater(Four a, Four b) { return a > b ? a : b; }

  struct Bank {
    std::uint8_t first = 0;
    std::uint8_t size = 0;
    bool operator==(const Bank&) const = default;
  };
  /// A task on one of its options, with a bank for each want.
  struct Leg {
    Tick duration = 0;
    std::uint8_t job = 0;
    std::uint8_t machine = 0;  ///< The job's place again, if it stands in no queue.
    std::array<Bank, 2> banks;
    std::int16_t option = 0;
    int task = 0;
  };

  /// None if the shop is not of this sort, or a row would be too long.
  static std::optional<Relay> of(const Problem& problem);

  /// Places the task behind the row, and gives its start.
  static Tick run(const Leg& leg, Row& row) {
    Tick start = std::max(row[leg.job], row[leg.machine]);
    for (const Bank bank : leg.banks) {
      if (bank.size == 0) break;
      start = std::max(start, row[bank.first]);
    }
    book(leg, start, row);
    return start;
  }

  /// Of each bank it takes the lane that became free last, of those in time.
  static void book(const Leg& leg, Tick start, Row& row) {
    const Tick end = start + leg.duration;
    row[leg.job] = row[leg.machine] = end;
    for (const Bank bank : leg.banks) {
      if (bank.size == 0) break;
      if (bank.size == 1) {
        row[bank.first] = end;
        continue;
      }
      Four lanes = four_at(&row[bank.first]);
      for (int place = bank.first, last = place + bank.size; place < last; place += 4) {
        const Four more = place + 4 < last ? four_at(&row[place + 4]) : Four{} + kFiller;
        const Four next = __builtin_shufflevector(lanes, more, 1, 2, 3, 4);
        const Four taken = greater(lanes, next > start ? Four{} + end : Four{});
        put(&row[place], taken < next ? taken : next);
        lanes = more;
      }
    }
  }

  /// Turns each bank round, so that a sum with another row pairs the earliest lane with the longest rest.
  void mirror(const Row& row, Tick* mirrored) const;

  /// The shortest first.
  std::span<const Leg> legs_of(int task) const { return {&legs_[first_leg_[task]], &legs_[0] + first_leg_[task + 1]}; }
  const Leg& leg_of(int task, int option, const LaneChoice& lanes) const;
  /// `legs` must be sorted by start. Their `starts` are by task.
  Plan plan_of(std::span<const Leg> legs, std::span<const Tick> starts) const;

  /// Before any task, at either end of time.
  const Row& first_row(bool reversed) const { return reversed ? last_row_ : first_row_; }
  bool shares_a_crew() const { return !wide_banks_.empty(); }
  std::size_t row_size() const { return row_size_; }
  Tick ticks(double time) const { return static_cast<Tick>(time / static_cast<double>(grain_)); }

 private:
  explicit Relay(const Problem& problem);
  bool lay_out_row();
  bool add_legs(int task, int option);

  const Problem* problem_;
  Time grain_;
  std::vector<Leg> legs_;
  std::vector<std::size_t> first_leg_;
  std::vector<Bank> bank_of_;  ///< By lane.
  std::vector<Bank> wide_banks_;
  std::vector<int> lane_at_;  ///< By place in a row.
  Row first_row_{};
  Row last_row_{};
  std::size_t row_size_ = 0;
};

}  // namespace batsched
