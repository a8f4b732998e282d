#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <stop_token>

namespace batsched {

/// How long a search may run: whichever limit comes first. With no clock, it is reproducible.
struct Budget {
  /// For each thread, 0 for no limit. One is a tabu move, kTrialsPerIteration annealing trials, or for the
  /// paper's algorithms one decoded plan.
  std::int64_t iterations = 0;
  /// The share of the time limit that has passed. Called from every search thread.
  std::function<double()> clock;
  std::stop_token stop;

  /// Never above 1, which is what a stop makes it.
  double used(std::int64_t done) const {
    if (stop.stop_requested()) return 1;
    const double counted = iterations > 0 ? static_cast<double>(done) / static_cast<double>(iterations) : 0;
    return std::min(1.0, clock ? std::max(counted, clock()) : counted);
  }
};

constexpr int kTrialsPerIteration = 20;

/// One walk's part of a budget: `length` iterations, and no further than the share `until`.
class WalkBudget {
 public:
  /// When `round_over` is given, the first walk to end raises it and so ends the others: no thread idles.
  WalkBudget(const Budget& budget, std::int64_t done_before, std::int64_t length, double until,
             std::atomic<bool>* round_over = nullptr)
      : budget_(budget),
        done_before_(done_before),
        length_(length),
        from_(budget.used(done_before)),
        until_(std::min(1.0, until)),
        round_over_(round_over) {}

  /// Counts iterations, and gives the share of the walk that is used.
  double advance(std::int64_t iterations) {
    done_ += iterations;
    const double used = budget_.used(done_before_ + done_);
    if (used >= until_ || (round_over_ != nullptr && *round_over_)) return 1;
    return std::max(static_cast<double>(done_) / static_cast<double>(length_), (used - from_) / (until_ - from_));
  }

  void finish() {
    if (round_over_ != nullptr) *round_over_ = true;
  }

  std::int64_t done() const { return done_; }

 private:
  const Budget& budget_;
  std::int64_t done_before_;
  std::int64_t length_;
  double from_;
  double until_;
  std::atomic<bool>* round_over_;
  std::int64_t done_ = 0;
};

}  // namespace batsched
