#pragma once

#include "daemon/observation/observatory.h"
#include "daemon/web/doorkeeper.h"

namespace httplib {
class Server;
}

namespace batsched {

/// The pages, their data, and the routes for programs. None needs a token.
void add_reading_routes(httplib::Server& server, const Observatory& observatory, const Doorkeeper& door);

}  // namespace batsched
