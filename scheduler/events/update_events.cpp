#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/ids.h"
#include "scheduler/model/input_error.h"
#include "scheduler/model/needs.h"
#include "scheduler/model/record_fields.h"

namespace batsched {
namespace {

template <class Record>
void take_given(Record& record, const Record& update, const std::set<std::string>& given) {
  for_each_field(fields_of(record), [&](const auto& field) {
    if (given.contains(field.name)) record.*field.member = update.*field.member;
  });
}

/// As it was defined, without the changes that lie over its calendar.
template <class State, class Record>
Record updated(const State& state, const Record& update, const std::set<std::string>& given) {
  Record record = state.spec;
  if (!state.changes.all.empty()) set_entries(record, state.changes.defined);
  take_given(record, update, given);
  return record;
}

}  // namespace

void Handling::update_machine() {
  const Machine& update = std::get<Machine>(event_.definition);
  machine_ = machine_named(update.id, event_.create ? Use::kDefines : Use::kRefers);
  if (event_.create && plant_.machine(machine_) == nullptr) return set_machine(update);
  MachineState& machine = known_machine();
  Machine spec = updated(machine, update, event_.given);
  if (event_.given.contains("setups")) spec.default_setup = update.default_setup;
  if (const std::string warning = check_machine(spec); !warning.empty()) warn(warning);
  const bool is_news = !is_older_than(machine.family_stamp) && !is_older_than(machine.spec_stamp);
  set_machine(std::move(spec));
  if (!event_.given.contains("family") || !is_news) return;
  machine.family_stamp = stamp_;
  if (std::exchange(machine.family, update.family) != update.family) changed();
  if (update.family && event_.operation.empty()) return;
  const std::string step =
      update.family ? step_of({.id = event_.order, .product = event_.product}, {.id = event_.operation}) : "";
  if (std::exchange(machine.step, step) != step) changed();
}

void Handling::update_resource() {
  const Resource& update = std::get<Resource>(event_.definition);
  const std::string id = resource_called(update.id, event_.create ? Use::kDefines : Use::kRefers);
  const bool is_new = event_.create && plant_.resource(id) == nullptr;
  Resource spec = is_new ? update : updated(known_resource(id), update, event_.given);
  for (const Shift& shift : spec.shifts) check_part_of(spec, shift.count, "shifts");
  for (const CalendarEntry& entry : event_.given.contains("open") ? spec.open : std::vector<CalendarEntry>())
    check_part_of(spec, entry.count, "open");
  for (const CalendarEntry& entry : event_.given.contains("closed") ? spec.closed : std::vector<CalendarEntry>())
    check_part_of(spec, entry.count, "closed");
  set_resource(std::move(spec));
}

void Handling::update_order() {
  const Order& update = std::get<Order>(event_.definition);
  const OrderState& old = known_order(update.id);
  const std::set<std::string>& given = event_.given;
  Order spec = old.spec;
  take_given(spec, update, given);
  take_given(spec.routing, update.routing, given);
  // Spans name operations, so those of the old list cannot be meant for a new one that lacks them.
  if (given.contains("operations") && !given.contains("any_order")) {
    std::erase_if(spec.routing.any_order, [&](const std::vector<std::string>& span) {
      return std::ranges::none_of(span,
                                  [&](const std::string& id) { return find_operation(spec.routing, id).has_value(); });
    });
  }
  if (!spec.product.empty() && !given.contains("operations") && !are_namesakes(spec.product, old.spec.product) &&
      (plant_.products.contains(product_named(spec.product)) || plant_.products.contains(old.spec.product)))
    spec.routing = {};
  if (spec.routing.operations.empty() && spec.product.empty())
    throw InputError("operations", "an order needs operations or a product");
  if (spec.quantity != old.spec.quantity && !given.contains("operations") &&
      std::ranges::none_of(spec.routing.operations, depends_on_pieces) && !spec.routing.operations.empty())
    warn("quantity: no operation has a time per piece, so the times stay as they are");
  set_order(std::move(spec));
}

}  // namespace batsched
