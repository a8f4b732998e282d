#include "storage/codec.h"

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
  return tuple{field("days", &Shift::days), field("from", &Shift::from), field("to", &Shift::to)};
}
auto fields_of(const MachineChoice& /*part*/) {
  return tuple{field("machine", &MachineChoice::machine), field("time", &MachineChoice::time)};
}
auto fields_of(const MachineState& /*part*/) {
  using T = MachineState;
  return tuple{field("spec", &T::spec),
               field("family", &T::family),
               field("removed", &T::removed),
               field("down", &T::down),
               field("down_since", &T::down_since),
               field("down_until", &T::down_until),
               field("outages", &T::outages),
               field("spec_stamp", &T::spec_stamp),
               field("family_stamp", &T::family_stamp),
               field("down_stamp", &T::down_stamp)};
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
               field("planned_work", &T::planned_work),
               field("pieces", &T::pieces),
               field("finished", &T::finished)};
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
               field("scrap_stamp", &T::scrap_stamp)};
}
auto fields_of(const OrderState& /*part*/) {
  using T = OrderState;
  return tuple{field("spec", &T::spec),
               field("progress", &T::progress),
               field("held", &T::held),
               field("cancelled", &T::cancelled),
               field("arrived_at", &T::arrived_at),
               field("placed_at", &T::placed_at),
               field("spec_stamp", &T::spec_stamp),
               field("hold_stamp", &T::hold_stamp),
               field("cancel_stamp", &T::cancel_stamp)};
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
std::string encode_state(const ProductState& product) { return stored(product).dump(); }
std::string encode_state(const OrderState& order) { return stored(order).dump(); }
std::string encode_capabilities(const Machine& machine) { return Stored(machine.capabilities).dump(); }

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
template ProductState decode_state(const std::string&);
template OrderState decode_state(const std::string&);

}  // namespace batsched
