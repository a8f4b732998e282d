#include <fmt/format.h>

#include "scheduler/events/handling.h"
#include "scheduler/model/input_error.h"

namespace batsched {

void Handling::pin_operation() {
  const Subject subject = known_operation();
  Progress& progress = subject.progress;
  const MachineState* machine = plant_.machine(machine_);
  if (machine == nullptr) throw NotYetKnown{"machine", machine_};
  if (!time_on(subject.order.spec, subject.operation, machine->spec)) {
    throw InputError("machine", fmt::format("the pin cannot hold: the operation cannot run on {}", machine_));
  }
  if (!claim(progress.pin_stamp)) return;
  if (progress.phase != Phase::kQueued) warn("the pin cannot hold: the operation has begun");
  if (!machine->plannable(event_.received)) warn(fmt::format("the pin cannot hold while {} is down", machine_));
  if (event_.start && *event_.start < std::max(event_.received, subject.order.spec.release.value_or(kEpoch))) {
    warn("start: the pin cannot hold: that is in the past, or before the order's release");
  }
  const Pin pin{machine_, event_.start};
  if (std::exchange(progress.pin, pin) == pin) return;
  subject.order.placed_at = event_.received;
  changed();
}

void Handling::unpin_operation() {
  Progress& progress = known_operation().progress;
  if (claim(progress.pin_stamp) && std::exchange(progress.pin, std::nullopt)) changed();
}

}  // namespace batsched
