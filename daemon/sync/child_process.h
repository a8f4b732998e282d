#pragma once

#include <sys/types.h>

#include <functional>
#include <string>

#include "scheduler/model/time.h"

// A database driver or a network share can hang in a call that nothing interrupts, or crash. So whatever touches the
// other side runs in a process of its own. The caller must have no other thread, since a fork copies only its own.
namespace batsched {

/// The child exits with what `work` gives, and dies with its parent.
pid_t start_child(const std::function<int()>& work);

/// Gives what `work` gives. Throws std::runtime_error with what it throws, or if it crashes or takes too long.
std::string run_in_child(const std::function<std::string()>& work, Time timeout);

}  // namespace batsched
