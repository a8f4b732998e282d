#include <fmt/format.h>

#include "scheduler/events/handlers.h"
#include "scheduler/events/holds.h"
#include "scheduler/model/limits.h"
#include "scheduler/model/record_fields.h"
#include "scheduler/text/names.h"

namespace batsched {
namespace {

template <class Asset>
void refuse_if_mistyped(const Plant& plant, const std::string& id) {
  const TypedName typed(id);
  for (const auto& [other, state] : assets_in<Asset>(plant)) {
    if (!state.removed && typed.likeness_to(TypedName(other)) != Likeness::kOther)
      throw InputError("id", fmt::format("'{}' makes no new {}; is '{}' meant?", id, kKindOf<Asset>, other));
  }
}

void check_units(const Plant& plant, int more) {
  if (more <= 0) return;
  for (const auto& [id, resource] : plant.resources) more += resource.removed ? 0 : resource.spec.count;
  for (const auto& [id, machine] : plant.machines) more += machine.spec.capacity > 1 ? machine.spec.capacity : 0;
  if (more > limits::kUnits)
    throw InputError("",
                     fmt::format("the counts and capacities of the shop would pass the limit of {}", limits::kUnits));
}

/// Removed ones count toward the `limit` too, and make way in the sequence of their removal.
template <class Asset>
auto& edit_or_add(EventContext& ctx, const std::string& id, std::size_t limit) {
  const auto& all = assets_in<Asset>(ctx.plant);
  while (!all.contains(id) && all.size() >= limit) {
    const auto first = std::ranges::min_element(all, {}, [](const auto& entry) {
      return std::tuple(!entry.second.removed, entry.second.spec_stamp.seq, entry.second.spec_stamp.at);
    });
    if (!first->second.removed)
      throw InputError("id",
                       fmt::format("the shop has {} {}s already, which is the limit", all.size(), kKindOf<Asset>));
    ctx.records.erase<Asset>(std::string(first->first));
  }
  return ctx.records.edit<Asset>(id);
}

/// Orders that came before a new machine may know it by its number.
void introduce_machine(EventContext& ctx, const std::string& id) {
  if (!as_number(id)) return;
  const auto respell = [&](OrderState& order) {
    return !order.closed() && respell_machines(ctx.plant, order.spec.routing);
  };
  for (const auto& [order_id, order] : ctx.plant.orders) ctx.records.adjust_order(order_id, respell);
}

void define(EventContext& ctx, Machine spec, const GivenFields& fields) {
  const MachineState* old = ctx.plant.machine(spec.id);
  const bool is_new = old == nullptr;
  if (spec.capacity > 1)
    check_units(ctx.plant, spec.capacity - (is_new || old->spec.capacity == 1 ? 0 : old->spec.capacity));
  MachineState& machine = edit_or_add<Machine>(ctx, spec.id, limits::kMachines);
  if (!ctx.claim(machine.spec_stamp)) return;
  ctx.outcome.provides = "machine " + spec.id;
  const std::optional<std::string> family = std::exchange(spec.family, std::nullopt);
  if (family && !ctx.is_older_than(machine.family_stamp)) {
    machine.family_stamp = ctx.stamp;
    if (std::exchange(machine.family, family) != family) {
      machine.step.clear();
      ctx.changed();
    }
  }
  set_entries(spec, redefine_calendar(ctx, machine.changes, entries_of(spec), entries_of(machine.spec), fields));
  share_setups(ctx.plant.machines, spec);
  if (is_new || machine.spec != spec) ctx.changed();
  if (is_new || machine.spec.capabilities != spec.capabilities || machine.spec.efficiency != spec.efficiency)
    ctx.redefined.machine = spec.id;
  machine.spec = std::move(spec);
  machine.removed = false;
  warn_of_unmet(ctx, machine.spec.needs);
  if (is_new) introduce_machine(ctx, machine.spec.id);
}

void define(EventContext& ctx, Resource spec, const GivenFields& fields) {
  const ResourceState* old = ctx.plant.resource(spec.id);
  check_units(ctx.plant, spec.count - (old != nullptr ? old->spec.count : 0));
  ResourceState& resource = edit_or_add<Resource>(ctx, spec.id, limits::kResources);
  if (!ctx.claim(resource.spec_stamp)) return;
  ctx.outcome.provides = "resource " + spec.id;
  set_entries(spec, redefine_calendar(ctx, resource.changes, entries_of(spec), entries_of(resource.spec), fields));
  if (old == nullptr || resource.spec != spec) ctx.changed();
  resource.spec = std::move(spec);
  resource.removed = false;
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

template <class Asset>
void handle(EventContext& ctx, const event::Set<Asset>& set) {
  Asset spec = set.spec;
  ctx.outcome.subject = spec.id = asset_named<Asset>(ctx, spec.id, IdUse::kDefines);
  const bool is_new = find_present(assets_in<Asset>(ctx.plant), spec.id) == nullptr;
  if (is_new && set.unless_like) refuse_if_mistyped<Asset>(ctx.plant, spec.id);
  if (is_new || !set.if_missing) define(ctx, std::move(spec), {});
}

template <class Asset>
void handle(EventContext& ctx, const event::Remove<Asset>& remove) {
  const std::string id = ctx.outcome.subject = asset_named<Asset>(ctx, remove.id);
  if (!assets_in<Asset>(ctx.plant).contains(id)) throw NotYetKnown{kKindOf<Asset>, id};
  auto& state = ctx.records.edit<Asset>(id);
  if (!ctx.claim(state.spec_stamp)) return;
  state.spec = {.id = id};
  state.changes = {};
  if (!std::exchange(state.removed, true)) ctx.changed();
}

template void handle(EventContext&, const event::Set<Machine>&);
template void handle(EventContext&, const event::Set<Resource>&);
template void handle(EventContext&, const event::Remove<Machine>&);
template void handle(EventContext&, const event::Remove<Resource>&);

void handle(EventContext& ctx, const event::UpdateMachine& update) {
  const std::set<std::string>& given = update.fields.given;
  const std::string id = asset_named<Machine>(ctx, update.spec.id, update.create ? IdUse::kDefines : IdUse::kRefers);
  if (update.create && ctx.plant.machine(id) == nullptr) return handle(ctx, event::Set<Machine>{update.spec});
  MachineState& machine = known_asset<Machine>(ctx, id);
  Machine spec = updated(machine, update.spec, given);
  if (given.contains("setups")) spec.default_setup = update.spec.default_setup;
  if (const std::string warning = check_machine(spec); !warning.empty()) ctx.warn(warning);
  const bool is_news = !ctx.is_older_than(machine.family_stamp) && !ctx.is_older_than(machine.spec_stamp);
  define(ctx, std::move(spec), update.fields);
  if (!given.contains("family") || !is_news) return;
  machine.family_stamp = ctx.stamp;
  const std::optional<std::string>& family = update.spec.family;
  if (std::exchange(machine.family, family) != family) ctx.changed();
  const auto& [product, order, operation] = update.step;
  if (family && operation.empty()) return;
  const std::string step = family ? step_of({.id = order, .product = product}, {.id = operation}) : "";
  if (std::exchange(machine.step, step) != step) ctx.changed();
}

void handle(EventContext& ctx, const event::UpdateResource& update) {
  const std::set<std::string>& given = update.fields.given;
  const std::string id = asset_named<Resource>(ctx, update.spec.id, update.create ? IdUse::kDefines : IdUse::kRefers);
  const bool is_new = update.create && ctx.plant.resource(id) == nullptr;
  Resource spec = is_new ? update.spec : updated(known_asset<Resource>(ctx, id), update.spec, given);
  for (const Shift& shift : spec.shifts) check_part_of(spec, shift.count, "shifts");
  for (const auto& [field, entries] : {std::pair{"open", &spec.open}, {"closed", &spec.closed}}) {
    for (const CalendarEntry& entry : *entries) check_part_of(spec, given.contains(field) ? entry.count : 0, field);
  }
  ctx.outcome.subject = id;
  define(ctx, std::move(spec), update.fields);
}

}  // namespace batsched
