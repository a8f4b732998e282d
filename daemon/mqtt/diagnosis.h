#pragma once

#include <string>

#include "config/address.h"
#include "config/settings.h"

namespace batsched {

/// Paho gives one error for every failure below MQTT. This connects once more, step by step, to say which it is:
/// the name, the port, the broker's certificate or ours. It sends no credentials, and takes two seconds at most.
std::string diagnose_connection(const Address& address, const MqttSettings& settings);

}  // namespace batsched
