#pragma once

#include "daemon/formats/fields.h"
#include "scheduler/model/order.h"

namespace batsched {

/// Both throw InputError. The caller finishes the fields.
Order read_order(Fields& fields);
Product read_product(Fields& fields);

Json order_json(const Order& order);
Json product_json(const Product& product);

}  // namespace batsched
