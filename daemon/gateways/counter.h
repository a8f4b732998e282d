#pragma once

// A counter that falls has wrapped, been reset, or been corrected, and only its values can tell which.
//
// It has wrapped if it stood just below the top of a usual integer type, or of the rule's own `wrap`, and now stands
// just above the bottom. If it has lost less than half, someone has taken pieces back. Otherwise it was reset, and has
// counted from 0 since.
namespace batsched {

/// How far a counter rose from `before` to `now`. `wrap` is the number of its values, or 0 if that is not known.
double rise_of(double before, double now, double wrap);

}  // namespace batsched
