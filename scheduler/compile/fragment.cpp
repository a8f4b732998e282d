#include "scheduler/compile/fragment.h"

#include <unordered_set>

#include "scheduler/model/rows_by_key.h"

namespace batsched {
namespace {

void add_awaited(const Plant& plant, std::set<std::string>& orders) {
  for (std::vector<std::string> unseen(orders.begin(), orders.end()); !unseen.empty();) {
    const auto order = plant.orders.find(unseen.back());
    unseen.pop_back();
    if (order == plant.orders.end()) continue;
    for (const std::string& awaited : order->second.spec.after_orders) {
      if (orders.insert(awaited).second) unseen.push_back(awaited);
    }
  }
}

/// Of rows that start together, those in one oven are free together.
void free_batches(const Plant& plant, std::span<const Row> rows, std::vector<bool>& is_free) {
  for (std::size_t first = 0, last = 0; first < rows.size(); first = last) {
    while (last < rows.size() && rows[last].start == rows[first].start) ++last;
    for (std::size_t one = first; one < last; ++one) {
      const MachineState* machine = is_free[one] ? plant.machine(rows[one].machine) : nullptr;
      if (machine == nullptr || !machine->spec.is_oven()) continue;
      for (std::size_t other = first; other < last; ++other)
        is_free[other] = is_free[other] || rows[other].machine == rows[one].machine;
    }
  }
}

/// The last delayed row of each machine, order, and unit of a resource.
class Delays {
 public:
  explicit Delays(const Plant& plant) : plant_(plant) {}

  /// The row ends `shift` after the time that it says, which makes it `delay` later than it was.
  void note(const Row& row, Time shift, Time delay) {
    const auto note_for = [&](std::uint64_t key, Moment end) {
      if (Delay& known = delays_[key]; end + shift > known.end) known = {end + shift, delay};
    };
    last_end_ = std::max(last_end_, row.end + shift);
    note_for(order_key(row), row.end);
    if (row.start < row.end && plant_.machines.at(row.machine).spec.has_queue()) note_for(machine_key(row), row.end);
    for (const Hold& hold : row.holds) note_for(unit_key(hold), row.held(hold.during).to);
  }

  Time by_machine_or_order(const Row& row) const {
    if (row.setup_start >= last_end_) return 0;
    return std::max(by(machine_key(row), row.setup_start), by(order_key(row), row.start));
  }
  Time by_holds(const Row& row) const {
    Time delay = 0;
    if (row.setup_start >= last_end_) return delay;
    for (const Hold& hold : row.holds) delay = std::max(delay, by(unit_key(hold), row.held(hold.during).from));
    return delay;
  }

 private:
  struct Delay {
    Moment end = kLongAgo;
    Time length = 0;
  };

  static std::uint64_t machine_key(const Row& row) { return fingerprint(row.machine, fingerprint("machine")); }
  static std::uint64_t order_key(const Row& row) { return fingerprint(row.order); }
  static std::uint64_t unit_key(const Hold& hold) { return fingerprint(hold.resource, hold.unit); }

  /// Work that overlapped the delayed row before, as in a batch, may do so again.
  Time by(std::uint64_t key, Moment from) const {
    const auto known = delays_.find(key);
    return known == delays_.end() ? 0 : std::min(known->second.end - from, known->second.length);
  }

  const Plant& plant_;
  std::unordered_map<std::uint64_t, Delay> delays_;
  Moment last_end_ = kLongAgo;
};

}  // namespace

std::size_t size_of_head(std::span<const Row> rows, std::size_t least, Moment now) {
  std::size_t size = std::min(least, rows.size());
  // Rows that start together may wait for each other.
  const Moment last_start = size == 0 ? now : std::max(now, rows[size - 1].start);
  while (size < rows.size() && rows[size].start <= last_start) ++size;
  return size;
}

Fragment::Fragment(const Plant& plant, const Schedule& schedule, std::size_t head_rows,
                   std::set<std::string> some_orders)
    : whole(schedule), orders(std::move(some_orders)), head(head_rows), free{.now = schedule.now} {
  add_awaited(plant, orders);
  const std::unordered_set<std::string_view> ids(orders.begin(), orders.end());
  const std::vector<Row>& rows = schedule.rows;
  std::vector<bool> is_free(rows.size());
  for (std::size_t index = 0; index < rows.size(); ++index)
    is_free[index] = index < head || ids.contains(rows[index].order);
  free_batches(plant, rows, is_free);
  free.makespan = schedule.makespan;
  const auto free_count = static_cast<std::size_t>(std::ranges::count(is_free, true));
  free.rows.reserve(free_count);
  fixed.reserve(rows.size() - free_count);
  for (std::size_t index = 0; index < rows.size(); ++index)
    is_free[index] ? free.rows.push_back(rows[index]) : fixed.push_back(&rows[index]);
}

std::set<std::string> Fragment::orders_pushed_by(const Plant& plant, const Schedule& retimed) const {
  const RowsByKey new_rows(retimed);
  Delays timed(plant);
  Delays guessed(plant);
  std::set<std::string> pushed;
  auto next_fixed = fixed.begin();
  for (const Row& old : whole.rows) {
    const bool is_fixed = next_fixed != fixed.end() && *next_fixed == &old;
    if (is_fixed) ++next_fixed;
    const Row* row = is_fixed ? &old : new_rows.find(operation_key(old.order, old.operation));
    if (row == nullptr) continue;
    if (const Time delay = row->end - (row->machine == old.machine ? old.end : old.start); delay > 0)
      timed.note(*row, 0, delay);
    if (row->state == RowState::kRunning) continue;
    const Time shift = std::max(is_fixed ? timed.by_machine_or_order(old) : 0, guessed.by_machine_or_order(*row));
    if (shift > 0) guessed.note(*row, shift, shift);
    // No guess goes on through people and tools, since others can often stand in.
    if (is_fixed && (shift > 0 || timed.by_holds(old) > 0)) pushed.insert(old.order);
  }
  return pushed;
}

}  // namespace batsched
