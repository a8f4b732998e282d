#pragma once

#include <string>
#include <string_view>

#include "config/address.h"

namespace batsched {

/// Whether a `no_proxy` list names the broker: by "*", its name or a domain of it, its address or a network.
bool is_exempt_from_proxy(const Address& broker, std::string_view no_proxy);

/// Paho sends MQTT through `http_proxy`, or with TLS `https_proxy`, and knows no exceptions. This takes the variable
/// out of the environment if the broker is on this box or in `no_proxy`, so its first call must come before any thread
/// that reads the environment. It gives the variable's name if a proxy is still in use, else "".
std::string settle_proxy(const Address& broker);

}  // namespace batsched
