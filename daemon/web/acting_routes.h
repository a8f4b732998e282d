#pragma once

#include "daemon/web/doorkeeper.h"
#include "daemon/web/office.h"

namespace httplib {
class Server;
}

namespace batsched {

/// The routes that want a token. They are the only ones that take a POST.
void add_acting_routes(httplib::Server& server, Doorkeeper& door, Office& office);

}  // namespace batsched
