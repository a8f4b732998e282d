#include "storage/codec.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <tuple>

#include "scheduler/model/input_error.h"
#include "scheduler/model/pieces.h"
#include "scheduler/model/record_fields.h"
#include "storage/sqlite.h"

namespace batsched {
namespace {

using Stored = nlohmann::json;
using std::tuple;

// The parts that users do not write, under the rules of model/record_fields.h.

auto fields_of(const Period& /*part*/) { return tuple{field("from", &Period::from), field("to", &Period::to)}; }
auto fields_of(const Stamp& /*part*/) {
  return tuple{field("at", &Stamp::at), field("reported", &Stamp::reported), field("seq", &Stamp::seq)};
}
auto fields_of(const Pin& /*part*/) { return tuple{field("machine", &Pin::machine), field("start", &Pin::start)}; }
auto fields_of(const Shift& /*part*/) {
  return tuple{field("days", &Shift::days), field("from", &Shift::from), field("to", &Shift::to),
               field("count", &Shift::count)};
}
auto fields_of(const MachineChoice& /*part*/) {
  return tuple{field("machine", &MachineChoice::machine), field("time", &MachineChoice::time),
               field("time_by", &MachineChoice::time_by), field("per_piece", &MachineChoice::per_piece)};
}
auto fields_of(const CalendarEntry& /*part*/) {
  return tuple{field("from", &CalendarEntry::from), field("to", &CalendarEntry::to),
               field("count", &CalendarEntry::count)};
}
auto fields_of(const Need& /*part*/) {
  return tuple{field("resources", &Need::resources), field("capability", &Need::capability),
               field("during", &Need::during)};
}
auto fields_of(const Hold& /*part*/) {
  return tuple{field("resource", &Hold::resource), field("during", &Hold::during), field("unit", &Hold::unit)};
}
auto fields_of(const CalendarEntries& /*part*/) {
  return tuple{field("open", &CalendarEntries::open), field("closed", &CalendarEntries::closed)};
}
auto fields_of(const CalendarChange& /*part*/) {
  using T = CalendarChange;
  return tuple{field("kind", &T::kind), field("spell", &T::entry), field("reason", &T::reason),
               field("stamp", &T::stamp)};
}
auto fields_of(const CalendarChanges& /*part*/) {
  return tuple{field("all", &CalendarChanges::all), field("defined", &CalendarChanges::defined)};
}
auto fields_of_availability() {
  using T = Availability;
  return tuple{field("removed", &T::removed),       field("down", &T::down),       field("down_since", &T::down_since),
               field("down_until", &T::down_until), field("outages", &T::outages), field("spec_stamp", &T::spec_stamp),
               field("down_stamp", &T::down_stamp), field("changes", &T::changes)};
}
auto fields_of(const MachineState& /*part*/) {
  using T = MachineState;
  return tuple_cat(fields_of_availability(), tuple{field("spec", &T::spec), field("family", &T::family),
                                                   field("step", &T::step), field("family_stamp", &T::family_stamp)});
}
auto fields_of(const ResourceState& /*part*/) {
  return tuple_cat(fields_of_availability(), tuple{field("spec", &ResourceState::spec)});
}
auto fields_of(const Product& /*part*/) {
  return tuple{field("id", &Product::id), field("routing", &Product::routing)};
}
auto fields_of(const ProductState& /*part*/) {
  return tuple{field("spec", &ProductState::spec), field("spec_stamp", &ProductState::spec_stamp)};
}
auto fields_of(const Pieces& /*part*/) { return tuple{field("done", &Pieces::done), field("scrap", &Pieces::scrap)}; }
auto fields_of(const Run& /*part*/) {
  using T = Run;
  return tuple{field("number", &T::number),
               field("machine", &T::machine),
               field("setup_start", &T::setup_start),
               field("start", &T::start),
               field("end", &T::end),
               field("earliest_start", &T::earliest_start),
               field("work", &T::work),
               field("earlier_work", &T::earlier_work),
               field("planned_work", &T::planned_work),
               field("pieces", &T::pieces),
               field("finished", &T::finished),
               field("doubtful", &T::doubtful),
               field("unreported_setup", &T::unreported_setup)};
}
auto fields_of(const Progress& /*part*/) {
  using T = Progress;
  return tuple{field("phase", &T::phase),
               field("machine", &T::machine),
               field("setup_start", &T::setup_start),
               field("setup", &T::setup),
               field("start", &T::start),
               field("end", &T::end),
               field("skipped", &T::skipped),
               field("closed_with_order", &T::closed_with_order),
               field("pieces_done", &T::pieces_done),
               field("remaining", &T::remaining),
               field("counted_at", &T::counted_at),
               field("pin", &T::pin),
               field("phase_stamp", &T::phase_stamp),
               field("count_stamp", &T::count_stamp),
               field("pin_stamp", &T::pin_stamp),
               field("first_setup", &T::first_setup),
               field("off_shift", &T::off_shift),
               field("stopped", &T::stopped),
               field("stopped_since_count", &T::stopped_since_count),
               field("scrap", &T::scrap),
               field("handed_on", &T::handed_on),
               field("begun_at", &T::begun_at),
               field("booked", &T::booked),
               field("last_run", &T::last_run),
               field("scrap_at_count", &T::scrap_at_count),
               field("scrap_stamp", &T::scrap_stamp),
               field("holds", &T::holds),
               field("unreported_setup", &T::unreported_setup)};
}
auto fields_of(const Override& /*part*/) {
  return tuple{field("source", &Override::source), field("since", &Override::since)};
}
auto fields_of(const Booking& /*part*/) {
  using T = Booking;
  return tuple{field("status", &T::status), field("done", &T::done), field("scrap", &T::scrap),
               field("remaining", &T::remaining)};
}
auto fields_of(const OrderState& /*part*/) {
  using T = OrderState;
  return tuple{field("spec", &T::spec),
               field("progress", &T::progress),
               field("overrides", &T::overrides),
               field("bookings", &T::bookings),
               field("held", &T::held),
               field("cancelled", &T::cancelled),
               field("arrived_at", &T::arrived_at),
               field("placed_at", &T::placed_at),
               field("held_at", &T::held_at),
               field("ages_from", &T::ages_from),
               field("spec_stamp", &T::spec_stamp),
               field("hold_stamp", &T::hold_stamp),
               field("cancel_stamp", &T::cancel_stamp),
               field("factors", &T::factors)};
}
auto fields_of(const UndoRecord::Records& /*part*/) {
  using T = UndoRecord::Records;
  return tuple{field("orders", &T::orders), field("machines", &T::machines), field("resources", &T::resources)};
}
auto fields_of(const UndoRecord& /*part*/) {
  using T = UndoRecord;
  return tuple{field("seq", &T::seq),       field("order", &T::order), field("operation", &T::operation),
               field("before", &T::before), field("after", &T::after), field("from_the_floor", &T::from_the_floor),
               field("undone", &T::undone)};
}
auto fields_of(const Timing& /*part*/) {
  using T = Timing;
  return tuple{field("fixed", &T::fixed), field("per_piece", &T::per_piece), field("speed", &T::speed),
               field("lump_for", &T::lump_for)};
}
auto fields_of(const StepEstimate::Version& /*part*/) {
  using T = StepEstimate::Version;
  return tuple{field("number", &T::number), field("timing", &T::timing), field("excess", &T::excess)};
}
auto fields_of(const TimeSample& /*part*/) {
  using T = TimeSample;
  return tuple{field("run", &T::run),           field("end", &T::end),         field("error", &T::error),
               field("drift", &T::drift),       field("routing", &T::routing), field("stray", &T::outlier),
               field("reversed", &T::reversed), field("setup", &T::setup)};
}
auto fields_of(const Evidence& /*part*/) {
  using T = Evidence;
  return tuple{field("error", &T::error),     field("worth", &T::worth), field("squares", &T::squares),
               field("freedom", &T::freedom), field("noise", &T::noise), field("setup_inside", &T::setup_inside)};
}
auto fields_of(const WeightedSum& /*part*/) {
  return tuple{field("weight", &WeightedSum::weight), field("sum", &WeightedSum::sum)};
}
auto fields_of(const Contribution& /*part*/) {
  return tuple{field("parts", &Contribution::parts), field("wrongness", &Contribution::wrongness),
               field("noise", &Contribution::noise)};
}
auto fields_of(const StepEstimate& /*part*/) {
  using T = StepEstimate;
  return tuple{field("like", &T::like),         field("speed_of", &T::speed_of),
               field("quantity", &T::quantity), field("routings", &T::routings),
               field("samples", &T::samples),   field("earlier_runs", &T::earlier_runs),
               field("evidence", &T::evidence), field("ballot", &T::contribution),
               field("error", &T::error),       field("doubt", &T::doubt)};
}
auto fields_of(const MachineEstimate& /*part*/) {
  using T = MachineEstimate;
  return tuple{field("drift", &T::drift), field("last_step", &T::last_step), field("last_surprise", &T::last_surprise),
               field("seen_since", &T::seen_since)};
}
auto fields_of(const Workstation& /*part*/) {
  return tuple{field("machine", &Workstation::machine), field("holds", &Workstation::holds)};
}
auto fields_of(const Risks& /*part*/) {
  using T = Risks;
  return tuple{field("clock", &T::clock), field("delay", &T::delay), field("spread", &T::spread),
               field("exposure", &T::exposure)};
}
auto fields_of(const Forecast& /*part*/) {
  using T = Forecast;
  return tuple{field("order", &T::order), field("terms", &T::terms), field("made_at", &T::made_at),
               field("end", &T::end),     field("risks", &T::risks), field("slip", &T::slip)};
}

template <class T>
concept Part = requires(T part) {
  fields_of(part);
};
template <class T>
concept Optional = requires(T value) {
  value.has_value();
};
template <class T>
concept PartList = Part<typename T::value_type> && !Optional<T>;
template <class T>
concept PartMap = Part<typename T::mapped_type>;

void for_each_listed(const std::string& list, const std::function<void(const Stored&)>& visit) {
  try {
    for (const Stored& item : list.empty() ? Stored::array() : Stored::parse(list)) visit(item);
  } catch (const Stored::exception& error) {
    throw StorageError(std::string("it is damaged: ") + error.what());
  }
}

std::string json_name(const std::string& name) {
  const auto needs_escape = [](unsigned char letter) { return letter < ' ' || letter == '"' || letter == '\\'; };
  return std::ranges::none_of(name, needs_escape) ? '"' + name + '"' : Stored(name).dump();
}

/// The families, and for each a row of times.
Stored stored(const SetupMatrix& setups) {
  Stored rows = Stored::array();
  for (const std::string& from : setups.families()) rows.emplace_back(setups.times_from(from));
  return {{"families", setups.families()}, {"rows", std::move(rows)}};
}

void restore(const Stored& from, SetupMatrix& setups) {
  SetupMatrix::Builder builder;
  if (from.is_array()) {  // Up to format 2, a list of pairs.
    for (const Stored& pair : from)
      builder.add(pair.at(0).at(0).get<std::string>(), pair.at(0).at(1).get<std::string>(), pair.at(1).get<Time>());
  } else {
    for (const Stored& name : from.at("families")) builder.family(name.get<std::string>());
    const int families = static_cast<int>(builder.families());
    for (int row = 0; row < families; ++row) {
      const Stored& times = from.at("rows").at(row);
      for (int column = 0; column < families; ++column) builder.add(row, column, times.at(column).get<Time>());
    }
  }
  setups = builder.build();
}

template <class T>
Stored stored(const T& value) {
  if constexpr (Part<T>) {
    static const T defaults{};
    Stored object = Stored::object();
    const auto put = [&](const auto& field) {
      if (!(value.*field.member == defaults.*field.member)) object[field.name] = stored(value.*field.member);
    };
    for_each_field(fields_of(value), put);
    return object;
  } else if constexpr (Optional<T>) {
    return stored(value.value());
  } else if constexpr (PartList<T>) {
    Stored list = Stored::array();
    for (const auto& item : value) list.push_back(stored(item));
    return list;
  } else if constexpr (PartMap<T>) {
    Stored object = Stored::object();
    for (const auto& [key, item] : value) object[key] = stored(item);
    return object;
  } else if constexpr (std::is_same_v<T, Moment>) {
    return value.since_origin();
  } else {
    return Stored(value);
  }
}

template <class T>
void restore(const Stored& from, T& value) {
  if constexpr (Part<T>) {
    const auto take = [&](const auto& field) {
      if (const auto found = from.find(field.name); found != from.end()) restore(*found, value.*field.member);
    };
    for_each_field(fields_of(value), take);
  } else if constexpr (Optional<T>) {
    restore(from, value.emplace());
  } else if constexpr (PartList<T>) {
    value.reserve(from.size());
    for (const Stored& item : from) restore(item, value.emplace_back());
  } else if constexpr (PartMap<T>) {
    for (auto item = from.begin(); item != from.end(); ++item) restore(item.value(), value[item.key()]);
  } else if constexpr (std::is_same_v<T, Moment>) {
    value = Moment(from.get<Time>());
  } else {
    from.get_to(value);
  }
}

}  // namespace

std::string encode_state(const MachineState& machine) { return stored(machine).dump(); }
std::string encode_state(const ResourceState& resource) { return stored(resource).dump(); }
std::string encode_state(const ProductState& product) { return stored(product).dump(); }
std::string encode_state(const OrderState& order) { return stored(order).dump(); }
std::string encode_state(const UndoRecord& undo_record) { return stored(undo_record).dump(); }
std::string encode_state(const StepEstimate& step) { return stored(step).dump(); }
std::string encode_state(const MachineEstimate& machine) { return stored(machine).dump(); }
std::string encode_state(const Forecast& forecast) { return stored(forecast).dump(); }
std::string encode_capabilities(const Machine& machine) { return Stored(machine.capabilities).dump(); }

std::string encode_capabilities(const Resource& resource) { return Stored(resource.capabilities).dump(); }

std::string encode_setups(const SetupMatrix& setups) { return stored(setups).dump(); }

// By hand, since every revision writes thousands.
std::optional<std::string> encode_holds(const Row& row) {
  if (row.holds.empty()) return std::nullopt;
  std::string text;
  for (const Hold& hold : row.holds) {
    text.append(text.empty() ? "[[" : ",[").append(json_name(hold.resource));
    text.append(",\"").append(name_of(hold.during)).append("\",").append(std::to_string(hold.unit)) += ']';
  }
  return text + ']';
}

std::optional<std::string> encode_resources(const Row& row) {
  std::string text = "[";
  for (const Hold& hold : row.holds) {
    text.append(text.size() == 1 ? R"({"id":)" : R"(,{"id":)").append(json_name(hold.resource));
    text.append(R"(,"during":")").append(name_of(hold.during)).append("\"}");
  }
  return text + ']';
}

std::optional<std::string> encode_pauses(const Row& row) {
  if (row.pauses.empty()) return std::nullopt;
  std::string text;
  for (const Period& pause : row.pauses)
    text += fmt::format("{}[{},{}]", text.empty() ? '[' : ',', in_seconds(pause.from), in_seconds(pause.to));
  return text + ']';
}

std::string encode_names(const std::set<std::string>& names) { return Stored(names).dump(); }

std::set<std::string> decode_names(const std::string& text) {
  try {
    return Stored::parse(text).get<std::set<std::string>>();
  } catch (const Stored::exception& error) {
    throw StorageError(std::string("a stored list of names is damaged: ") + error.what());
  }
}

void decode_holds(const std::string& text, Row& row) {
  for_each_listed(text, [&](const Stored& hold) {
    const During during = hold.at(1) == "setup" ? During::kSetup : hold.at(1) == "work" ? During::kWork : During::kAll;
    row.holds.push_back({hold.at(0).get<std::string>(), during, hold.at(2).get<int>()});
  });
}

void decode_pauses(const std::string& text, Row& row) {
  const auto moment = [](const Stored& seconds) { return Moment(std::llround(seconds.get<double>() * kSecond)); };
  for_each_listed(text, [&](const Stored& pause) { row.pauses.push_back({moment(pause.at(0)), moment(pause.at(1))}); });
}

template <class State>
State decode_state(const std::string& body) {
  State state;
  try {
    restore(Stored::parse(body), state);
    if constexpr (std::is_same_v<State, OrderState>) {
      state.precedence = precedence_of(state.spec.routing);
      state.yield = yield_of(state);
    }
  } catch (const Stored::exception& error) {
    throw StorageError(std::string("it is damaged: ") + error.what());
  } catch (const InputError& error) {
    throw StorageError(std::string("it is damaged: ") + error.what());
  }
  return state;
}

template MachineState decode_state(const std::string&);
template ResourceState decode_state(const std::string&);
template ProductState decode_state(const std::string&);
template StepEstimate decode_state(const std::string&);
template MachineEstimate decode_state(const std::string&);
template Forecast decode_state(const std::string&);
template SetupMatrix decode_state(const std::string&);
template UndoRecord decode_state(const std::string&);
template OrderState decode_state(const std::string&);

}  // namespace batsched
