#pragma once

#include "daemon/http/message.h"
#include "daemon/observation/observation_store.h"

// What an ERP system reads over HTTP. Each reads the database, and throws StorageError or an http::Refusal.
namespace batsched {

http::Response changes_response(const Observation& seen, const http::Request& request);
http::Response orders_response(const Observation& seen, const http::Request& request);
http::Response order_response(const Observation& seen, const std::string& id);

}  // namespace batsched
