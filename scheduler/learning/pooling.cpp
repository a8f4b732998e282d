#include "scheduler/learning/pooling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

/// Of the variance of routings' errors: the machine's, like work's, the product's, the operation's and the rest.
constexpr std::array<double, kKindsOfGroup + 1> kShares{0.3, 0.1, 0.15, 0.25, 0.2};

// What holds until the plant has shown otherwise, as variances of logarithms, with their worth in steps or runs.
constexpr WeightedSum kFirstWrongness{4, 4 * 0.2 * 0.2};
constexpr WeightedSum kFirstNoise{4, 4 * 0.3 * 0.3};
constexpr double kLeastWrongness = 0.08 * 0.08;
constexpr double kLeastNoise = 0.05 * 0.05;

double mean_of(WeightedSum some, WeightedSum others) { return (some.sum + others.sum) / (some.weight + others.weight); }

Normal sum_of(std::span<const Normal> parts) { return std::accumulate(parts.begin(), parts.end(), Normal()); }

Normal combined(Normal expected, Normal seen) {
  const double trust = expected.variance / (expected.variance + seen.variance);
  return {std::lerp(expected.mean, seen.mean, trust), trust * seen.variance};
}

}  // namespace

Pooling::Groups Pooling::groups_of(const StepKey& key, std::uint64_t like) {
  const std::uint64_t product = key.product.empty() ? 0 : fingerprint(key.product, fingerprint("product"));
  return {fingerprint(key.machine), like, product, product == 0 ? 0 : fingerprint(key.operation, product)};
}

void Pooling::count(const Groups& groups, const Contribution& contribution, int sign) {
  const auto add_to = [sign](WeightedSum& sum, WeightedSum share) {
    sum = {sum.weight + sign * share.weight, sum.sum + sign * share.sum};
  };
  add_to(wrongness_, contribution.wrongness);
  add_to(noise_, contribution.noise);
  for (std::size_t kind = 0; kind < std::min(groups.size(), contribution.parts.size()); ++kind) {
    if (groups[kind] == 0) continue;
    GroupSums& group = sums_[groups[kind]];
    add_to(group.part, contribution.parts[kind]);
    add_to(group.noise, contribution.noise);
    if ((group.steps += sign) == 0) sums_.erase(groups[kind]);
  }
}

std::array<Normal, kKindsOfGroup + 1> Pooling::parts_for(const Groups& groups) const {
  const double wrongness = std::max(kLeastWrongness, mean_of(wrongness_, kFirstWrongness));
  std::array<Normal, kKindsOfGroup + 1> parts;
  for (std::size_t kind = 0; kind < parts.size(); ++kind) {
    const auto group = kind < groups.size() ? sums_.find(groups[kind]) : sums_.end();
    const WeightedSum shares = group != sums_.end() ? group->second.part : WeightedSum();
    const double weight = shares.weight + 1 / (kShares[kind] * wrongness);
    parts[kind] = {shares.sum / weight, 1 / weight};
  }
  return parts;
}

Normal Pooling::expected(const Groups& groups) const { return sum_of(parts_for(groups)); }

double Pooling::noise(const Groups& groups) const {
  const auto machine = sums_.find(groups[0]);
  const WeightedSum of_plant{kFirstNoise.weight, kFirstNoise.weight * mean_of(noise_, kFirstNoise)};
  return std::max(kLeastNoise, mean_of(of_plant, machine != sums_.end() ? machine->second.noise : WeightedSum()));
}

std::pair<Normal, Contribution> Pooling::weigh(const Groups& groups, const Evidence& evidence) const {
  constexpr double kCaution = 0.5;
  constexpr double kTailWorth = 4;
  constexpr double kMostSquaredError = 1;
  const auto parts = parts_for(groups);
  Normal expected = sum_of(parts);
  if (evidence.worth == 0) return {expected, {}};
  const Normal seen{evidence.error, evidence.noise / evidence.worth};
  // A step that is far from its groups is more its own, as with a Student's t distribution.
  const double surprise = std::pow(combined(expected, seen).mean - expected.mean, 2);
  expected.variance += std::max(0.0, surprise - expected.variance) / (kTailWorth + 1);

  const double wrongness = std::min(kMostSquaredError, seen.mean * seen.mean) - seen.variance;
  const double weight = evidence.worth / (evidence.worth + 1);
  Contribution contribution{{}, {weight, weight * wrongness}, {evidence.freedom, evidence.squares}};
  for (const Normal& part : std::span(parts).first(kKindsOfGroup)) {
    const double variance = seen.variance + expected.variance - part.variance;
    contribution.parts.push_back({1 / variance, (seen.mean - expected.mean + part.mean) / variance});
  }
  // However exact the plant's runs are, one alone may be a slip.
  const double least_variance = kCaution * expected.variance / (evidence.worth * evidence.worth);
  return {combined(expected, {seen.mean, std::max(seen.variance, least_variance)}), std::move(contribution)};
}

}  // namespace batsched
