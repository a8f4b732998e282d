#pragma once

#include <tuple>

#include "scheduler/model/machine.h"
#include "scheduler/model/order.h"

// The fields of what users define, each described once. Reading and writing JSON, the columns of a sheet and the stored
// form all follow from these lists. A field at its default is left out everywhere, so one can be added without a
// migration; a name or a default must never change.
namespace batsched {

/// How users write a value.
enum class Spelling {
  kId,
  kName,  ///< An id that may be empty.
  kIds,
  kFlag,
  kDuration,
  kPieceTime,
  kStart,     ///< A moment; a bare date means its beginning.
  kDeadline,  ///< A moment; a bare date means its end.
  kQuantity,
  kWeight,
  kEfficiency,  ///< A factor, or a percentage.
  kCount,
  kNeeds,
  kData,
  kOwn,  ///< It has a form of its own, which the record's reader and writer know.
};

template <Spelling kSpelling, class Record, class Value>
struct Field {
  static constexpr Spelling spelling = kSpelling;

  const char* name;
  Value Record::*member;
};

template <Spelling kSpelling = Spelling::kOwn, class Record, class Value>
constexpr Field<kSpelling, Record, Value> field(const char* name, Value Record::*member) {
  return {name, member};
}

inline auto fields_of(const Operation& /*record*/) {
  using enum Spelling;
  using T = Operation;
  return std::tuple{field("id", &T::id),
                    field("machines", &T::machines),
                    field<kId>("capability", &T::capability),
                    field<kDuration>("duration", &T::duration),
                    field<kPieceTime>("per_piece", &T::per_piece),
                    field<kName>("family", &T::family),
                    field<kDuration>("wait_after", &T::wait_after),
                    field<kFlag>("no_pause", &T::no_pause),
                    field<kFlag>("anywhere", &T::anywhere),
                    field<kIds>("after", &T::after),
                    field<kNeeds>("needs", &T::needs),
                    field<kDuration>("setup", &T::setup),
                    field<kStart>("release", &T::release),
                    field<kQuantity>("transfer", &T::transfer),
                    field<kQuantity>("load", &T::load),
                    field<kData>("data", &T::data)};
}

inline auto fields_of(const Routing& /*record*/) {
  using T = Routing;
  return std::tuple{field("operations", &T::operations), field("any_order", &T::any_order),
                    field<Spelling::kFlag>("parallel", &T::parallel)};
}

inline auto fields_of(const Order& /*record*/) {
  using enum Spelling;
  using T = Order;
  return std::tuple{field("id", &T::id),
                    field<kId>("product", &T::product),
                    field("routing", &T::routing),
                    field<kQuantity>("quantity", &T::quantity),
                    field<kWeight>("weight", &T::weight),
                    field<kStart>("release", &T::release),
                    field<kDeadline>("due", &T::due),
                    field<kIds>("after_orders", &T::after_orders),
                    field<kFlag>("rush", &T::rush),
                    field<kData>("data", &T::data)};
}

inline auto fields_of(const Machine& /*record*/) {
  using enum Spelling;
  using T = Machine;
  return std::tuple{field("id", &T::id),
                    field("capabilities", &T::capabilities),
                    field<kName>("family", &T::family),
                    field("default_setup", &T::default_setup),
                    field("setups", &T::setups),
                    field("shifts", &T::shifts),
                    field("open", &T::open),
                    field("closed", &T::closed),
                    field<kFlag>("unlimited", &T::unlimited),
                    field<kCount>("capacity", &T::capacity),
                    field<kQuantity>("batch", &T::batch),
                    field<kNeeds>("needs", &T::needs),
                    field<kEfficiency>("efficiency", &T::efficiency)};
}

inline auto fields_of(const Resource& /*record*/) {
  using T = Resource;
  return std::tuple{field("id", &T::id),
                    field<Spelling::kCount>("count", &T::count),
                    field("capabilities", &T::capabilities),
                    field("shifts", &T::shifts),
                    field("open", &T::open),
                    field("closed", &T::closed)};
}

template <class Fields, class Visit>
void for_each_field(const Fields& fields, Visit visit) {
  std::apply([&](const auto&... field) { (visit(field), ...); }, fields);
}

/// Copies the fields with these names.
template <class Record>
void take_given(Record& record, const Record& update, const std::set<std::string>& given) {
  for_each_field(fields_of(record), [&](const auto& field) {
    if (given.contains(field.name)) record.*field.member = update.*field.member;
  });
}

}  // namespace batsched
