#pragma once

#include "config/settings.h"
#include "scheduler/simulation/scenario.h"

namespace batsched {

/// Plays the scenario on the real clock against a running daemon: it publishes what happens, and follows the
/// dispatch lists. Returns when every order is finished.
void play_live(Scenario scenario, const MqttSettings& settings, bool json);

}  // namespace batsched
