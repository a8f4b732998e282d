#include "scheduler/model/feasibility.h"

#include <fmt/format.h>

#include <unordered_map>

#include "scheduler/model/calendar.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

class Inspection {
 public:
  Inspection(const Plant& plant, const Schedule& schedule, std::set<std::string>* culprits)
      : plant_(plant), schedule_(schedule), culprits_(culprits) {}

  std::vector<std::string> run() {
    for (const auto& [id, order] : plant_.orders)
      orders_[id] = {&order, std::vector<Entry>(order.spec.routing.operations.size())};
    for (const Row& row : schedule_.rows) enter(row.order, row.operation, &row);
    for (const Unscheduled& item : schedule_.unscheduled) enter(item.order, item.operation, nullptr);
    for (const auto& [id, order] : plant_.orders) check_order(orders_[id]);
    WorkingHours hours(plant_.zone, {schedule_.now, schedule_.now + schedule_.makespan + 1});
    for (auto& [id, work] : machines_) check_machine(std::string(id), work, hours);
    return std::move(faults_);
  }

 private:
  struct Entry {
    const Row* row = nullptr;
    int mentions = 0;
  };
  struct OrderRows {
    const OrderState* order = nullptr;
    std::vector<Entry> entries;
  };
  struct Work {
    const Row* row;
    const OrderState* order;
    const Operation* operation;
  };

  void fault(const std::string& order, const std::string& operation, std::string_view what) {
    faults_.push_back(fmt::format("{}/{} {}", order, operation, what));
    if (culprits_ != nullptr) culprits_->insert(order);
  }
  void require(bool holds, const Row& row, std::string_view otherwise) {
    if (!holds) fault(row.order, row.operation, otherwise);
  }

  void enter(const std::string& order_id, const std::string& operation_id, const Row* row) {
    const auto found = orders_.find(order_id);
    if (found == orders_.end()) return fault(order_id, operation_id, "belongs to no known order");
    const OrderState& order = *found->second.order;
    const auto index = find_operation(order.spec.routing, operation_id);
    if (!index) return fault(order_id, operation_id, "is not in its order");
    Entry& entry = found->second.entries[*index];
    ++entry.mentions;
    entry.row = row;
    if (row != nullptr) machines_[row->machine].push_back({row, &order, &order.spec.routing.operations[*index]});
  }

  void check_order(const OrderRows& rows) {
    const OrderState& order = *rows.order;
    for (std::size_t index = 0; index < rows.entries.size(); ++index) {
      const Operation& operation = order.spec.routing.operations[index];
      const Progress& progress = order.progress_of(operation);
      const bool stands = progress.phase == Phase::kRunning || (progress.phase != Phase::kDone && !order.cancelled);
      const auto [row, mentions] = rows.entries[index];
      if (mentions != (stands ? 1 : 0)) fault(order.spec.id, operation.id, fmt::format("stands {} times", mentions));
      if (row == nullptr) continue;
      require(row->end <= schedule_.now + schedule_.makespan, *row, "ends after the makespan");
      if (progress.phase != Phase::kQueued)
        require(row->machine == progress.machine, *row, "has left the machine it began on");
      if (progress.phase == Phase::kRunning) {
        require(row->state == RowState::kRunning && row->start == progress.start, *row, "is running and was moved");
      } else {
        require(row->state == (progress.phase == Phase::kSetup ? RowState::kSetup : RowState::kPlanned), *row,
                "has the wrong state");
        require(!order.held, *row, "is planned while its order is on hold");
        require(row->start >= std::max(schedule_.now, order.spec.release.value_or(kEpoch)), *row,
                "starts before its release");
        check_pin(*row, progress);
        check_predecessors(rows, index);
      }
    }
    if (!order.spec.routing.parallel) check_workpiece(rows);
  }

  void check_pin(const Row& row, const Progress& progress) {
    if (!progress.pin || progress.phase != Phase::kQueued) return;
    require(row.machine == progress.pin->machine, row, "is not on its pinned machine");
    require(row.start == progress.pin->start.value_or(row.start) || row.pin_missed, row, "misses its pin, unreported");
  }

  void check_predecessors(const OrderRows& rows, std::size_t index) {
    const Row& row = *rows.entries[index].row;
    const OrderState& order = *rows.order;
    for (const int before : order.precedence.before[index]) {
      const Operation& earlier = order.spec.routing.operations[before];
      const Progress& progress = order.progress_of(earlier);
      const Row* earlier_row = rows.entries[before].row;
      const Moment end = progress.phase == Phase::kDone ? progress.end.value_or(kLongAgo)
                         : earlier_row != nullptr       ? earlier_row->end
                                                        : kEndOfTime;
      require(row.start >= end + earlier.wait_after, row, "starts before a predecessor has ended and waited");
    }
    for (const std::string& id : order.spec.after_orders) {
      const auto other = orders_.find(id);
      require(other != orders_.end() && row.start >= free_at(other->second), row,
              "starts before an order that it waits for has ended and waited");
    }
  }

  /// When the order's work has ended and waited.
  static Moment free_at(const OrderRows& rows) {
    Moment free = kLongAgo;
    if (rows.order->cancelled) return free;
    for (std::size_t index = 0; index < rows.entries.size(); ++index) {
      const Operation& operation = rows.order->spec.routing.operations[index];
      const auto [row, mentions] = rows.entries[index];
      const Moment end = row != nullptr ? row->end
                         : mentions > 0 ? kEndOfTime
                                        : rows.order->progress_of(operation).end.value_or(kLongAgo);
      free = std::max(free, end + operation.wait_after);
    }
    return free;
  }

  void check_workpiece(const OrderRows& rows) {
    const OrderState& order = *rows.order;
    const auto& operations = order.spec.routing.operations;
    std::vector<std::pair<int, Moment>> begun;
    std::vector<std::pair<const Row*, Time>> planned;
    for (int index = 0; index < std::ssize(operations); ++index) {
      const Row* row = rows.entries[index].row;
      if (row != nullptr && row->state != RowState::kRunning) {
        planned.emplace_back(row, operations[index].wait_after);
      } else if (const auto end = row != nullptr ? row->end : order.progress_of(operations[index]).end) {
        if (*end + operations[index].wait_after > schedule_.now)
          begun.emplace_back(index, *end + operations[index].wait_after);
      }
    }
    for (int index = 0; index < std::ssize(operations); ++index) {
      const Row* row = rows.entries[index].row;
      if (row == nullptr || row->state == RowState::kRunning) continue;
      for (const auto& [other, free] : begun)
        require(row->start >= free || works_on_part_of(order, other, index), *row,
                "starts while its workpiece is elsewhere");
    }
    Moment free = kLongAgo;
    std::sort(planned.begin(), planned.end(), [](const auto& a, const auto& b) {
      return std::tie(a.first->start, a.first->end, a.second) < std::tie(b.first->start, b.first->end, b.second);
    });
    for (const auto& [row, wait] : planned) {
      require(row->start >= free, *row, "starts while its workpiece is elsewhere");
      free = row->end + wait;
    }
  }

  void check_machine(const std::string& id, std::vector<Work>& work, WorkingHours& hours) {
    const MachineState* machine = plant_.machine(id);
    if (machine == nullptr || !machine->plannable(schedule_.now))
      return require(false, *work[0].row, "is on a machine that is not there");
    const WallCalendar calendar(hours.unavailable(*machine));
    std::stable_sort(work.begin(), work.end(), [](const Work& a, const Work& b) {
      return std::pair(a.row->state != RowState::kRunning, a.row->start) <
             std::pair(b.row->state != RowState::kRunning, b.row->start);
    });
    Moment free = schedule_.now;
    std::optional<std::string> family = machine->family;
    for (const Work& item : work) {
      const Row& row = *item.row;
      const std::string& needs = item.order->spec.family_of(*item.operation);
      if (row.state == RowState::kPlanned) check_time(item, *machine, calendar);
      if (row.start == row.end || machine->spec.unlimited) continue;
      if (row.state != RowState::kRunning) require(row.start >= free, row, "overlaps other work on its machine");
      if (row.state == RowState::kPlanned) {
        require(row.setup == machine->spec.setup_time(family, needs), row, "states the wrong setup");
        require(row.setup_start >= free && calendar.open_time({row.setup_start, row.start}) >= row.setup, row,
                "has no time for its setup");
      }
      free = std::max(free, row.end);
      family = needs;
    }
  }

  void check_time(const Work& work, const MachineState& machine, const WallCalendar& calendar) {
    const Row& row = *work.row;
    if (!time_on(work.order->spec, *work.operation, machine.spec))
      return require(false, row, "cannot run on its machine");
    const Time needed = time_to_plan(*work.order, *work.operation, machine.spec);
    if (needed == 0) return require(row.start == row.end, row, "takes no time and is given some");
    require(calendar.open_time({row.start, row.end}) == needed, row, "does not get its time");
    require(calendar.open_time({row.start, row.start + 1}) == 1, row, "starts while its machine is closed");
    require(!work.operation->no_pause || row.end - row.start == needed, row, "pauses");
  }

  const Plant& plant_;
  const Schedule& schedule_;
  std::set<std::string>* culprits_;
  std::unordered_map<std::string_view, OrderRows> orders_;
  std::map<std::string_view, std::vector<Work>> machines_;
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> faults_of(const Plant& plant, const Schedule& schedule, std::set<std::string>* culprits) {
  return Inspection(plant, schedule, culprits).run();
}

}  // namespace batsched
