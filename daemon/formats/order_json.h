#pragma once

#include "daemon/formats/fields.h"
#include "scheduler/model/source.h"

namespace batsched {

/// Each throws InputError. The caller finishes the fields.
Order read_order(Fields& fields);
/// It may lack operations and a product.
Order read_order_update(Fields& fields);
Product read_product(Fields& fields);

Json order_json(const Order& order);
Json product_json(const Product& product);
/// A field of `order.update`, also if it has its default.
Json order_field_json(const Order& order, const std::string& name);

Bookings read_bookings(Fields& fields, std::string_view key);
Json bookings_json(const Bookings& bookings);

}  // namespace batsched
