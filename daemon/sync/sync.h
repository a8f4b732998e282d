#pragma once

#include "daemon/service/configuration.h"

// `batsched sync`: the process that stands between the daemon and an ERP system.
//
// It is a client like any other. Sources go in as events through the broker, and sinks are served from the database.
// This process only keeps time. Each turn of a source or a sink is a child process, so one that hangs holds up no
// other, and the memory of a large load goes back to the system.
namespace batsched {

struct SyncArguments {
  std::string state;
  bool once = false;
  bool dry_run = false;
  std::string confirm;
};

/// Gives the exit status. Throws SettingsError or InputError.
int run_sync(const SettingFlags& flags, const SyncArguments& arguments);

}  // namespace batsched
