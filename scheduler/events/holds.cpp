#include "scheduler/events/holds.h"

#include <fmt/format.h>

#include "scheduler/events/irregular_work.h"
#include "scheduler/events/lookup.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/run_clock.h"
#include "scheduler/model/working_hours.h"

namespace batsched {
namespace {

/// By need: the index of the name that meets it, or -1. As many as possible are met (Kuhn's matching).
class Matching {
 public:
  Matching(const Plant& plant, const std::vector<Need>& needs, const std::vector<std::string>& names)
      : name_of_need(needs.size(), -1), plant_(plant), needs_(needs), names_(names) {
    for (int name = 0; name < std::ssize(names); ++name) {
      seen_.assign(needs.size(), false);
      if (!place(name)) unmatched.push_back(names[name]);
    }
  }

  std::vector<int> name_of_need;
  std::vector<std::string> unmatched;

 private:
  bool place(int name) {
    for (const bool displace : {false, true}) {
      for (std::size_t need = 0; need < needs_.size(); ++need) {
        if (seen_[need] || (name_of_need[need] >= 0) != displace) continue;
        if (!can_meet(plant_, plant_.resource(names_[name])->spec, needs_[need])) continue;
        seen_[need] = true;
        if (displace && !place(name_of_need[need])) continue;
        name_of_need[need] = name;
        return true;
      }
    }
    return false;
  }

  const Plant& plant_;
  const std::vector<Need>& needs_;
  const std::vector<std::string>& names_;
  std::vector<bool> seen_;
};

/// Takes the first that fits out of the list.
template <class Fits>
std::optional<Hold> take_first(std::vector<Hold>& holds, Fits fits) {
  const auto found = std::find_if(holds.begin(), holds.end(), fits);
  if (found == holds.end()) return std::nullopt;
  Hold hold = std::move(*found);
  holds.erase(found);
  return hold;
}

std::vector<std::string> named_resources(EventContext& ctx, const std::vector<std::string>& sent) {
  std::vector<std::string> named;
  for (const std::string& name : sent) {
    std::string id = resource_named(ctx.plant, name);
    if (ctx.plant.resource(id) != nullptr) {
      named.push_back(std::move(id));
    } else {
      ctx.warn(fmt::format("resources: '{}' is not known, and is left out", name));
    }
  }
  return named;
}

/// The `liked` unit if it is free and there, or else one that is.
Hold free_unit(EventContext& ctx, const OperationEdit& subject, const std::vector<const ResourceState*>& able,
               const Hold& liked, const std::vector<Hold>& taken) {
  Hold best = liked;
  std::tuple<bool, bool, bool, bool> least{true, true, true, true};
  bool any = false;
  for (const ResourceState* resource : able) {
    const std::string& id = resource->spec.id;
    std::vector<Hold> busy = taken;
    for (const OperationView& other : work_using<Resource>(ctx.plant, id)) {
      if (&other.progress != &subject.progress)
        busy.insert(busy.end(), other.progress.holds.begin(), other.progress.holds.end());
    }
    const int there =
        resource->down ? 0 : WorkingHours(ctx.plant.zone, {ctx.when, ctx.when + 1}).headcount(resource->spec)[0].count;
    for (int unit = 0; unit < resource->spec.count; ++unit) {
      const bool is_busy = std::any_of(busy.begin(), busy.end(),
                                       [&](const Hold& hold) { return hold.resource == id && hold.unit == unit; });
      const std::tuple rank{is_busy, unit >= there, id != liked.resource, unit != liked.unit};
      if (std::exchange(any, true) && rank >= least) continue;
      least = rank;
      best = {id, liked.during, unit};
    }
  }
  return best;
}

std::vector<Hold> holds_for(EventContext& ctx, const OperationEdit& subject, During phase,
                            const std::vector<std::string>& sent) {
  const MachineState* machine = ctx.plant.machine(subject.progress.machine);
  if (machine == nullptr) return {};
  std::vector<Need> needs = needs_on(subject.operation, machine->spec);
  const auto in_phase = [&](const Need& need) { return overlap(need.during, phase); };
  std::erase_if(needs, std::not_fn(in_phase));
  const std::vector<std::string> named = named_resources(ctx, sent);
  if (needs.empty() && named.empty()) return {};
  const auto own_needs =
      std::ssize(needs) - std::count_if(machine->spec.needs.begin(), machine->spec.needs.end(), in_phase);

  std::vector<Hold> kept = subject.progress.holds;
  std::vector<Hold> of_batch;
  for (const OperationView& other :
       machine->spec.is_oven() ? work_using<Machine>(ctx.plant, machine->spec.id) : std::vector<OperationView>()) {
    if (shares_batch(subject, other, machine->spec))
      of_batch.insert(of_batch.end(), other.progress.holds.rbegin(), other.progress.holds.rend());
  }
  std::vector<Hold> planned;
  for (const Row& row : ctx.plan.rows) {
    if (row.order == subject.order.spec.id && row.operation == subject.operation.id && row.machine == machine->spec.id)
      planned = row.holds;
  }
  Matching matching(ctx.plant, needs, named);
  // A report may name the whole crew, the setter too. Strangers take the places that nobody named fills.
  std::erase_if(matching.unmatched, [&](const std::string& name) {
    const std::vector<Need> all = needs_on(subject.operation, machine->spec);
    return std::any_of(all.begin(), all.end(), [&](const Need& need) {
      return !in_phase(need) && can_meet(ctx.plant, ctx.plant.resource(name)->spec, need);
    });
  });
  const bool names_all =
      std::ssize(matching.unmatched) >= std::count(matching.name_of_need.begin(), matching.name_of_need.end(), -1);
  std::vector<Hold> holds;
  for (int index = 0; index < std::ssize(needs); ++index) {
    const Need& need = needs[index];
    const std::string* name = matching.name_of_need[index] >= 0 ? &named[matching.name_of_need[index]] : nullptr;
    if (name == nullptr && names_all) continue;
    const auto fits = [&](const Hold& hold) {
      const ResourceState* resource = ctx.plant.resource(hold.resource);
      return hold.during == need.during && resource != nullptr &&
             (name != nullptr ? hold.resource == *name : can_meet(ctx.plant, resource->spec, need));
    };
    if (auto hold = take_first(kept, fits)) {
      holds.push_back(std::move(*hold));
    } else if (auto shared = index >= own_needs ? take_first(of_batch, fits) : std::nullopt) {
      if (phase == During::kWork) holds.push_back(std::move(*shared));
    } else {
      const std::optional<Hold> choice = take_first(planned, fits);
      const auto able = name != nullptr || choice
                            ? std::vector{ctx.plant.resource(name != nullptr ? *name : choice->resource)}
                            : able_to_meet(ctx.plant, need);
      if (able.empty()) warn_of_unmet(ctx, {need});
      if (!able.empty())
        holds.push_back(free_unit(ctx, subject, able, choice.value_or(Hold{.during = need.during}), holds));
    }
  }
  for (const std::string& name : matching.unmatched) {
    ctx.warn(fmt::format("resources: {} meets none of the operation's needs, and is taken all the same", name));
    const auto old = take_first(kept, [&](const Hold& hold) { return hold.resource == name && hold.during == phase; });
    holds.push_back(old ? *old : free_unit(ctx, subject, {ctx.plant.resource(name)}, {.during = phase}, holds));
  }
  return holds;
}

void warn_of_irregular_holds(EventContext& ctx, const OperationEdit& subject) {
  warn_if_holds_down(ctx, subject.progress);
  const MachineState* machine = ctx.plant.machine(subject.progress.machine);
  for (const Hold& hold : subject.progress.holds) {
    for (const OperationView& other : work_using<Resource>(ctx.plant, hold.resource)) {
      const auto same_unit = [&](const Hold& its) {
        return its.resource == hold.resource && its.unit == hold.unit && its.during != During::kSetup;
      };
      const bool same_batch =
          other.progress.machine == subject.progress.machine && shares_batch(subject, other, machine->spec);
      if (&other.progress != &subject.progress && !same_batch &&
          std::any_of(other.progress.holds.begin(), other.progress.holds.end(), same_unit))
        ctx.warn(fmt::format("resources: {} is still held by {}/{}", hold.resource, other.order.spec.id,
                             other.operation.id));
    }
  }
}

}  // namespace

void take_holds(EventContext& ctx, const OperationEdit& subject, During phase, const std::vector<std::string>& sent) {
  subject.progress.holds = holds_for(ctx, subject, phase, sent);
  warn_of_irregular_holds(ctx, subject);
}

void change_holds(EventContext& ctx, const OperationEdit& subject, const std::vector<std::string>& sent) {
  Progress& progress = subject.progress;
  const MachineState* machine = ctx.plant.machine(progress.machine);
  if (sent.empty() || machine == nullptr) return;
  std::vector<Hold> holds = holds_for(ctx, subject, phase_of(progress), sent);
  if (holds == progress.holds) return;
  const Moment began = std::min(ctx.when, progress.start.value_or(progress.setup_start.value_or(ctx.when)));
  const std::array spans{Period{began, ctx.when}, Period{std::clamp(progress.counted_at, began, ctx.when), ctx.when}};
  const auto reckon = [&] {
    const RunClock clock(ctx.plant, *machine, progress, spans[0]);
    const Time whole = time_of_run(subject.order, subject.operation, {machine->spec, progress.holds},
                                   pieces_of_run(subject.order, subject.operation));
    return std::tuple(clock.worked(spans[0]), clock.worked(spans[1]), progress.phase == Phase::kRunning ? whole : 0);
  };
  const auto [old_worked, old_since_count, old_whole] = reckon();
  progress.holds = std::move(holds);
  const auto [worked, since_count, whole] = reckon();
  const double slower = old_whole > 0 ? static_cast<double>(whole) / static_cast<double>(old_whole) : 1;
  const auto at_new_pace = [&](Time done) {
    return std::llround(slower * static_cast<double>(std::max<Time>(0, done)));
  };
  progress.stopped = worked - at_new_pace(old_worked - progress.stopped);
  progress.stopped_since_count = since_count - at_new_pace(old_since_count - progress.stopped_since_count);
  warn_of_irregular_holds(ctx, subject);
  run_on_if_closed(ctx, subject, ctx.when);
  ctx.changed();
}

void warn_if_holds_down(EventContext& ctx, const Progress& progress) {
  for (const Hold& hold : progress.holds) {
    const ResourceState* resource = ctx.plant.resource(hold.resource);
    if (resource != nullptr && resource->down)
      ctx.warn(fmt::format(
          "resources: {} is down; the work counts as paused until resource.up, or a start that names another",
          hold.resource));
  }
}

void warn_of_unmet(EventContext& ctx, const std::vector<Need>& needs) {
  for (const Need& need : needs) {
    for (const std::string& id : need.resources) {
      if (ctx.plant.resource(resource_named(ctx.plant, id)) == nullptr)
        ctx.warn(fmt::format("needs: the resource '{}' is not known", id));
    }
    if (need.resources.empty() && able_to_meet(ctx.plant, need).empty())
      ctx.warn(fmt::format("needs: no resource has the capability '{}'", need.capability));
  }
}

}  // namespace batsched
