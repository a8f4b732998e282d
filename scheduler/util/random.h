#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace batsched {

/// SplitMix64. The standard distributions differ between libraries, and a seed must mean one plan everywhere.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  int below(std::size_t count) { return static_cast<int>(((next() >> 32) * count) >> 32); }
  int between(int low, int high) { return low + below(high - low + 1); }
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  double log_uniform(double low, double high) { return low * std::pow(high / low, uniform()); }
  double exponential() { return -std::log(1 - uniform()); }
  /// The same from a table, which is quicker and never above 8.4.
  double rough_exponential() { return kExponentials[next() % kExponentials.size()]; }
  bool chance(double probability) { return uniform() < probability; }

  template <class T>
  const T& pick(const std::vector<T>& items) {
    return items[below(items.size())];
  }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t left = items.size(); left > 1; --left) std::swap(items[left - 1], items[below(left)]);
  }

 private:
  static inline const std::array<float, 2048> kExponentials = [] {
    std::array<float, 2048> draws{};
    for (std::size_t index = 0; index < draws.size(); ++index)
      draws[index] = static_cast<float>(-std::log((static_cast<double>(index) + 0.5) / draws.size()));
    return draws;
  }();

  std::uint64_t state_;
};

}  // namespace batsched
