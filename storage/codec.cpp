#include "storage/codec.h"

#include <nlohmann/json.hpp>

#include <tuple>

#include "scheduler/model/input_error.h"
#include "scheduler/model/pieces.h"
#include "storage/sqlite.h"

namespace batsched {
namespace {

using Stored = nlohmann::json;
using std::pair;
using std::tuple;

// Each part's fields, named once for both directions. A field at its default is left out, so one can be added
// without a migration; a name or a default must never change.

auto fields_of(const Period& /*part*/) { return tuple{pair{"from", &Period::from}, pair{"to", &Period::to}}; }
auto fields_of(const Stamp& /*part*/) {
  return tuple{pair{"at", &Stamp::at}, pair{"reported", &Stamp::reported}, pair{"seq", &Stamp::seq}};
}
auto fields_of(const Pin& /*part*/) { return tuple{pair{"machine", &Pin::machine}, pair{"start", &Pin::start}}; }
auto fields_of(const Shift& /*part*/) {
  return tuple{pair{"days", &Shift::days}, pair{"from", &Shift::from}, pair{"to", &Shift::to}};
}
auto fields_of(const MachineChoice& /*part*/) {
  return tuple{pair{"machine", &MachineChoice::machine}, pair{"time", &MachineChoice::time}};
}
auto fields_of(const Machine& /*part*/) {
  using T = Machine;
  return tuple{pair{"id", &T::id},
               pair{"capabilities", &T::capabilities},
               pair{"default_setup", &T::default_setup},
               pair{"setups", &T::setups},
               pair{"shifts", &T::shifts},
               pair{"open", &T::open},
               pair{"closed", &T::closed},
               pair{"unlimited", &T::unlimited}};
}
auto fields_of(const MachineState& /*part*/) {
  using T = MachineState;
  return tuple{pair{"spec", &T::spec},
               pair{"family", &T::family},
               pair{"removed", &T::removed},
               pair{"down", &T::down},
               pair{"down_since", &T::down_since},
               pair{"down_until", &T::down_until},
               pair{"outages", &T::outages},
               pair{"spec_stamp", &T::spec_stamp},
               pair{"family_stamp", &T::family_stamp},
               pair{"down_stamp", &T::down_stamp}};
}
auto fields_of(const Operation& /*part*/) {
  using T = Operation;
  return tuple{pair{"id", &T::id},
               pair{"machines", &T::machines},
               pair{"capability", &T::capability},
               pair{"duration", &T::duration},
               pair{"per_piece", &T::per_piece},
               pair{"family", &T::family},
               pair{"wait_after", &T::wait_after},
               pair{"no_pause", &T::no_pause},
               pair{"anywhere", &T::anywhere},
               pair{"after", &T::after},
               pair{"data", &T::data}};
}
auto fields_of(const Routing& /*part*/) {
  using T = Routing;
  return tuple{pair{"operations", &T::operations}, pair{"any_order", &T::any_order}, pair{"parallel", &T::parallel}};
}
auto fields_of(const Product& /*part*/) { return tuple{pair{"id", &Product::id}, pair{"routing", &Product::routing}}; }
auto fields_of(const ProductState& /*part*/) {
  return tuple{pair{"spec", &ProductState::spec}, pair{"spec_stamp", &ProductState::spec_stamp}};
}
auto fields_of(const Order& /*part*/) {
  using T = Order;
  return tuple{pair{"id", &T::id},           pair{"product", &T::product},
               pair{"routing", &T::routing}, pair{"quantity", &T::quantity},
               pair{"weight", &T::weight},   pair{"release", &T::release},
               pair{"due", &T::due},         pair{"after_orders", &T::after_orders},
               pair{"rush", &T::rush},       pair{"data", &T::data}};
}
auto fields_of(const Pieces& /*part*/) { return tuple{pair{"done", &Pieces::done}, pair{"scrap", &Pieces::scrap}}; }
auto fields_of(const Run& /*part*/) {
  using T = Run;
  return tuple{pair{"number", &T::number},
               pair{"machine", &T::machine},
               pair{"setup_start", &T::setup_start},
               pair{"start", &T::start},
               pair{"end", &T::end},
               pair{"earliest_start", &T::earliest_start},
               pair{"work", &T::work},
               pair{"planned_work", &T::planned_work},
               pair{"pieces", &T::pieces},
               pair{"finished", &T::finished}};
}
auto fields_of(const Progress& /*part*/) {
  using T = Progress;
  return tuple{pair{"phase", &T::phase},
               pair{"machine", &T::machine},
               pair{"setup_start", &T::setup_start},
               pair{"setup", &T::setup},
               pair{"start", &T::start},
               pair{"end", &T::end},
               pair{"skipped", &T::skipped},
               pair{"pieces_done", &T::pieces_done},
               pair{"remaining", &T::remaining},
               pair{"counted_at", &T::counted_at},
               pair{"pin", &T::pin},
               pair{"phase_stamp", &T::phase_stamp},
               pair{"count_stamp", &T::count_stamp},
               pair{"pin_stamp", &T::pin_stamp},
               pair{"first_setup", &T::first_setup},
               pair{"off_shift", &T::off_shift},
               pair{"stopped", &T::stopped},
               pair{"stopped_since_count", &T::stopped_since_count},
               pair{"scrap", &T::scrap},
               pair{"handed_on", &T::handed_on},
               pair{"begun_at", &T::begun_at},
               pair{"booked", &T::booked},
               pair{"last_run", &T::last_run},
               pair{"scrap_at_count", &T::scrap_at_count},
               pair{"scrap_stamp", &T::scrap_stamp}};
}
auto fields_of(const OrderState& /*part*/) {
  using T = OrderState;
  return tuple{pair{"spec", &T::spec},
               pair{"progress", &T::progress},
               pair{"held", &T::held},
               pair{"cancelled", &T::cancelled},
               pair{"arrived_at", &T::arrived_at},
               pair{"placed_at", &T::placed_at},
               pair{"spec_stamp", &T::spec_stamp},
               pair{"hold_stamp", &T::hold_stamp},
               pair{"cancel_stamp", &T::cancel_stamp}};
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
      if (!(value.*field.second == defaults.*field.second)) object[field.first] = stored(value.*field.second);
    };
    std::apply([&](const auto&... field) { (put(field), ...); }, fields_of(value));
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
      if (const auto found = from.find(field.first); found != from.end()) restore(*found, value.*field.second);
    };
    std::apply([&](const auto&... field) { (take(field), ...); }, fields_of(value));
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
