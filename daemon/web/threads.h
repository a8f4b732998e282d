#pragma once

namespace httplib {
class Server;
}

namespace batsched {

/// How connections get threads. The library gives each one a thread for as long as it is open, so a plain connection
/// serves one request. With TLS a handshake costs many times what a screen's question does. So screens keep their
/// connections then, for as long as that leaves enough threads to those who come and go.
void share_threads(httplib::Server& server, bool with_tls);

}  // namespace batsched
