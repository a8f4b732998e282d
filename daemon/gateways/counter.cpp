#include "daemon/gateways/counter.h"

#include <algorithm>
#include <optional>

#include "scheduler/model/plant.h"

namespace batsched {
namespace {

std::optional<double> rise_through(double wrap, double before, double now, double longest_step) {
  // A reset goes to 0, where a wrap would land only by a short step or by chance.
  constexpr double kLongestStepToZero = 16;
  const double step = add_pieces(now + wrap, -before);
  const bool wrapped =
      before < wrap && step > 0 && step <= (now == 0 ? std::min(longest_step, kLongestStepToZero) : longest_step);
  return wrapped ? std::optional(step) : std::nullopt;
}

}  // namespace

double rise_of(double before, double now, double wrap) {
  if (now >= before) return add_pieces(now, -before);
  if (wrap > 0) {
    if (const auto step = rise_through(wrap, before, now, wrap / 4)) return *step;
  } else {
    for (const double usual : {0x1p15, 0x1p16, 0x1p31, 0x1p32}) {
      if (const auto step = rise_through(usual, before, now, std::min(usual / 32, 0x1p16))) return *step;
    }
  }
  return now < 0 || now > before / 2 ? 0 : now;
}

}  // namespace batsched
