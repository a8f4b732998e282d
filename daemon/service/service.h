#pragma once

#include "daemon/service/configuration.h"

namespace batsched {

/// Runs the daemon until SIGTERM or SIGINT. Throws SettingsError or StorageError if it cannot start.
void run_service(const SettingFlags& flags);

}  // namespace batsched
