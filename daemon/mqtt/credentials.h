#pragma once

#include <string>

#include "config/settings.h"

namespace batsched {

/// Reads every file that the settings name, and gives the password. Throws SettingsError.
std::string load_credentials(const MqttSettings& settings);

}  // namespace batsched
