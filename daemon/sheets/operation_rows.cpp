#include <fmt/format.h>

#include <cmath>

#include "daemon/sheets/agreement.h"
#include "daemon/sheets/step_rows.h"
#include "scheduler/model/limits.h"
#include "scheduler/text/duration.h"

namespace batsched {
namespace {

/// What one row says of the work on one machine, or with no machine on any that is able.
struct Offer {
  const TableRow* row;
  std::string machine;
  Cell machine_cell;
  std::optional<std::string> resource;
  Time fixed = 0;
  std::optional<PieceTime> per_piece;
  std::optional<Time> setup;
};

class OperationReader {
 public:
  OperationReader(const StepRows& step, std::optional<double> quantity, NameRegistry& machines, NameRegistry& resources)
      : step_(step), quantity_(quantity), machines_(machines), resources_(resources), operation_{.id = step.id} {}

  Operation read() && {
    const TableRow& first = step_.rows[0];
    read_agreed(step_.rows, operation_, {"duration", "per_piece", "setup"});
    mention_needs(operation_.needs, first, resources_);
    for (const TableRow& row : step_.rows) row.heading("machine_time") != nullptr ? add_columns(row) : add_row(row);
    if (offers_.empty()) return std::move(operation_);
    settle_capabilities();
    fold_setups();
    fold_personal_paces();
    const auto is_as_first = [&](const Offer& offer) {
      return !offer.resource && offer.fixed == offers_[0].fixed && offer.per_piece == offers_[0].per_piece;
    };
    const bool by_capability = offers_[0].machine.empty();
    // One pace for all is kept so, since a machine that the floor picks of its own accord then has it too.
    const bool one_pace = by_capability || (offers_[0].per_piece && operation_.capability.empty() &&
                                            std::ranges::all_of(offers_, is_as_first));
    if (one_pace) {
      operation_.duration = offers_[0].fixed;
      operation_.per_piece = offers_[0].per_piece.value_or(0);
    }
    std::map<std::string, MachineChoice> choices;
    for (const Offer& offer : offers_) {
      if (offer.machine.empty() != by_capability || (by_capability && &offer != offers_.data())) {
        offer.row->fault("operation", fmt::format("the id '{}' is repeated", step_.id));
      } else if (!by_capability) {
        add_choice(offer, choices);
      }
    }
    for (const std::string& machine :
         by_capability ? machines_.listed_in(first, first.heading("among")).value_or(std::vector<std::string>())
                       : std::vector<std::string>())
      choices[machine];
    for (auto& [machine, choice] : choices)
      operation_.machines.push_back(one_pace ? MachineChoice{machine} : std::move(choice));
    return std::move(operation_);
  }

 private:
  void add_row(const TableRow& row) {
    const char* time_field = row.heading("duration") != nullptr    ? "duration"
                             : row.heading("per_piece") != nullptr ? "per_piece"
                                                                   : "rate";
    if (!row.has_value("duration") && !row.has_value("per_piece") && !row.has_value("rate"))
      row.fault(time_field, "it is missing");
    std::vector<std::pair<std::string, Cell>> names;
    for (const Heading& heading : row.table().layout.headings) {
      if (!heading.means("machine") && !heading.means("alternative")) continue;
      const auto listed = machines_.listed_in(row, &heading);
      if (!listed) return;
      for (const std::string& name : *listed) names.emplace_back(name, row.cell(&heading));
    }
    const double base = row.number(row.heading("base_quantity"), quantity_from).value_or(1) *
                        row.number(row.heading("cycle_pieces"), quantity_from).value_or(1);
    const auto lots = row.times(row.heading("duration"), names.size(), 1);
    const auto paces = row.times(row.heading("per_piece"), names.size(), base);
    Offer offer{.row = &row, .resource = row.id(row.heading("resource"))};
    if (!lots) offer.fixed = row.duration(row.heading("duration")).value_or(0);
    if (!paces)
      offer.per_piece = row.has_value("per_piece") ? row.piece_time(row.heading("per_piece"), base)
                                                   : row.piece_time(row.heading("rate"));
    offer.setup = row.duration(row.heading("setup"));
    if (const Heading* heading = row.heading("resource"); offer.resource)
      resources_.mention(*offer.resource, row.cell(heading), [&] { return row.place(heading); });
    if (names.empty() && !row.has("capability") && operation_.capability.empty())
      return row.fault("machine", "it is missing, and so is a capability");
    if (names.empty() && offer.resource) return row.fault("machine", "it is missing, and a time by resource needs it");
    const Cell time = row.cell(row.heading(time_field));
    if (names.size() > 1 && !lots && !paces && time.kind == CellKind::kText &&
        split(time.text, ",").size() == names.size()) {
      const std::string doubt = fmt::format(
          "'{}' may be one time or one for each machine; write those of several as 3|4", excerpt(time.text));
      row.cell(row.heading("machine")).text.find(',') != std::string_view::npos ? row.fault(time_field, doubt)
                                                                                : row.warn(time_field, doubt, "times");
    }
    if (names.empty()) names.emplace_back();
    for (std::size_t index = 0; index < names.size(); ++index) {
      std::tie(offer.machine, offer.machine_cell) = std::move(names[index]);
      if (lots) offer.fixed = std::llround((*lots)[index]);
      if (paces) offer.per_piece = rounded_piece_time((*paces)[index]);
      offers_.push_back(offer);
    }
  }

  void add_columns(const TableRow& row) {
    const std::vector<Heading>& headings = row.table().layout.headings;
    bool has_time = false;
    for (const Heading& heading : headings) {
      if (!heading.means("machine_time") || (step_.only_column != nullptr && step_.only_column != &heading)) continue;
      const Heading* named =
          heading.machine_column ? &*std::ranges::find(headings, *heading.machine_column, &Heading::column) : nullptr;
      const std::string_view text = row.cell(&heading).text;
      const bool is_empty = marks_no_value(text) || lower(text) == "x" || lower(text) == "inf";
      if (named != nullptr && is_empty != marks_no_value(row.cell(named).text))
        row.table().remarks.fault(row.place(is_empty ? &heading : named), "it is missing");
      if (is_empty) continue;
      const auto time = row.duration(&heading);
      if (row.piece_time(&heading) == 0 && named == nullptr) {
        row.table().remarks.warn(row.place(&heading), "a time of 0 is read as a machine that cannot do the work",
                                 "zero");
        continue;
      }
      has_time = true;
      const bool for_pieces = heading.unit.per_pieces > 0 || heading.unit.is_rate;
      const Offer offer{.row = &row,
                        .machine_cell = row.cell(named),
                        .fixed = for_pieces ? 0 : time.value_or(0),
                        .per_piece = for_pieces ? row.piece_time(&heading) : std::nullopt,
                        .setup = row.duration(row.heading("setup"))};
      if (named == nullptr)
        machines_.mention(heading.machine, {}, [&] {
          return row.table().grid.place(row.table().layout.header_row, heading.column, heading.text);
        });
      for (const std::string& name : named == nullptr
                                         ? std::vector{heading.machine}
                                         : machines_.listed_in(row, named).value_or(std::vector<std::string>()))
        offers_.emplace_back(offer).machine = name;
    }
    if (!has_time) row.table().remarks.fault(row.place(), "no machine has a time for it");
  }

  /// A name that is no machine but a capability means that. Beside other names it stands for the machines that have it.
  void settle_capabilities() {
    const auto capability_of = [&](const Offer& offer) {
      return machines_.capability_named(offer.machine, offer.machine_cell);
    };
    if (std::ranges::none_of(offers_, capability_of)) return;
    const std::string* capability = capability_of(offers_[0]);
    if (capability != nullptr && offers_.size() == 1 && !offers_[0].resource &&
        (operation_.capability.empty() || operation_.capability == *capability)) {
      operation_.capability = *capability;
      return offers_[0].machine.clear();
    }
    const auto is_named = [&](const std::vector<Offer>& offers, const std::string& machine) {
      return std::ranges::count(offers, machine, &Offer::machine) > 0;
    };
    const std::vector<Offer> listed = std::exchange(offers_, {});
    for (const Offer& offer : listed) {
      capability = capability_of(offer);
      if (capability == nullptr) {
        offers_.push_back(offer);
        continue;
      }
      for (const auto& [machine, speed] : machines_.capabilities().at(*capability)) {
        if (!offer.resource && (is_named(listed, machine) || is_named(offers_, machine))) continue;
        Offer& own = offers_.emplace_back(offer);
        own.machine = machine;
        own.fixed = std::llround(static_cast<double>(offer.fixed) / speed);
        if (offer.per_piece) own.per_piece = rounded_piece_time(*offer.per_piece / speed);
      }
    }
  }

  /// An operation has one setup. What a machine needs beyond the shortest counts as work there.
  void fold_setups() {
    for (const Offer& offer : offers_) {
      if (offer.setup) operation_.setup = std::min(*offer.setup, operation_.setup.value_or(kNever));
    }
    for (Offer& offer : offers_) {
      const Time excess = offer.setup.value_or(0) - operation_.setup.value_or(0);
      if (excess <= 0) continue;
      offer.fixed += excess;
      offer.row->warn("setup", "it is longer than on the operation's other machines; the excess is planned as work",
                      "setups");
    }
  }

  /// A machine has one time for a piece. Where its people differ in that, each gets the whole time for the quantity.
  void fold_personal_paces() {
    std::map<std::string_view, const Offer*> first_on;
    const auto differs = std::ranges::find_if(offers_, [&](const Offer& offer) {
      return offer.resource && first_on.try_emplace(offer.machine, &offer).first->second->per_piece != offer.per_piece;
    });
    if (differs == offers_.end()) return;
    if (!quantity_)
      return differs->row->fault("per_piece",
                                 "in a routing it cannot differ by resource; give the operation with its order");
    for (Offer& offer : offers_) {
      const double whole =
          static_cast<double>(offer.fixed) + *quantity_ * std::exchange(offer.per_piece, {}).value_or(0);
      if (whole > limits::kDuration)
        return offer.row->fault("per_piece", "for this quantity it is longer than the limit");
      offer.fixed = std::llround(whole);
    }
  }

  void add_choice(const Offer& offer, std::map<std::string, MachineChoice>& choices) const {
    const PieceTime per_piece = offer.per_piece.value_or(0);
    const auto [entry, is_new] =
        choices.try_emplace(offer.machine, MachineChoice{offer.machine, offer.fixed, {}, per_piece});
    MachineChoice& choice = entry->second;
    const bool same_kind = is_new || choice.time_by.empty() == !offer.resource;
    const bool repeated = !is_new && (!offer.resource || choice.time_by.contains(*offer.resource));
    if (!same_kind || choice.per_piece != per_piece ||
        (offer.resource ? !choice.add_time(*offer.resource, offer.fixed) : choice.time != offer.fixed)) {
      offer.row->fault("machine",
                       fmt::format("operation '{}' is on {} twice, with different times", step_.id, offer.machine));
    } else if (repeated && offer.row != offers_[0].row) {
      offer.row->warn("operation",
                      fmt::format("'{}' is on {} twice, and counts once; a column 'Sequence' would make it two steps",
                                  step_.id, offer.machine),
                      "twice");
    }
  }

  const StepRows& step_;
  std::optional<double> quantity_;
  NameRegistry& machines_;
  NameRegistry& resources_;
  Operation operation_;
  std::vector<Offer> offers_;
};

}  // namespace

void mention_needs(const std::vector<Need>& needs, const TableRow& row, NameRegistry& resources) {
  const Heading* heading = row.heading("needs");
  for (const Need& need : needs) {
    for (const std::string& name : need.resources)
      resources.mention(name, row.cell(heading), [&] { return row.place(heading); });
  }
}

Operation operation_from(const StepRows& step, std::optional<double> quantity, NameRegistry& machines,
                         NameRegistry& resources) {
  return OperationReader(step, quantity, machines, resources).read();
}

}  // namespace batsched
