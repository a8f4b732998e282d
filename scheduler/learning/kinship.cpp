#include "scheduler/learning/kinship.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "scheduler/util/fingerprint.h"

namespace batsched {
namespace {

/// Of the variance of routings' errors: the machine's, like work's, the product's, the operation's and the rest.
constexpr std::array<double, kKindsOfKin + 1> kShares{0.3, 0.1, 0.15, 0.25, 0.2};

// What holds until the plant has shown otherwise, as variances of logarithms, with their worth in steps or runs.
constexpr Vote kFirstWrongness{4, 4 * 0.2 * 0.2};
constexpr Vote kFirstNoise{4, 4 * 0.3 * 0.3};
constexpr double kLeastWrongness = 0.08 * 0.08;
constexpr double kLeastNoise = 0.05 * 0.05;

double mean_of(Vote some, Vote others) { return (some.sum + others.sum) / (some.weight + others.weight); }

Normal sum_of(std::span<const Normal> parts) { return std::accumulate(parts.begin(), parts.end(), Normal()); }

Normal combined(Normal expected, Normal seen) {
  const double trust = expected.variance / (expected.variance + seen.variance);
  return {std::lerp(expected.mean, seen.mean, trust), trust * seen.variance};
}

}  // namespace

Kinship::Kin Kinship::kin_of(const StepKey& key, std::uint64_t like) {
  const std::uint64_t product = key.product.empty() ? 0 : fingerprint(key.product, fingerprint("product"));
  return {fingerprint(key.machine), like, product, product == 0 ? 0 : fingerprint(key.operation, product)};
}

void Kinship::count(const Kin& kin, const Ballot& ballot, int sign) {
  const auto add_to = [sign](Vote& sum, Vote vote) {
    sum = {sum.weight + sign * vote.weight, sum.sum + sign * vote.sum};
  };
  add_to(wrongness_, ballot.wrongness);
  add_to(noise_, ballot.noise);
  for (std::size_t kind = 0; kind < std::min(kin.size(), ballot.parts.size()); ++kind) {
    if (kin[kind] == 0) continue;
    Group& group = groups_[kin[kind]];
    add_to(group.part, ballot.parts[kind]);
    add_to(group.noise, ballot.noise);
    if ((group.steps += sign) == 0) groups_.erase(kin[kind]);
  }
}

std::array<Normal, kKindsOfKin + 1> Kinship::parts_for(const Kin& kin) const {
  const double wrongness = std::max(kLeastWrongness, mean_of(wrongness_, kFirstWrongness));
  std::array<Normal, kKindsOfKin + 1> parts;
  for (std::size_t kind = 0; kind < parts.size(); ++kind) {
    const auto group = kind < kin.size() ? groups_.find(kin[kind]) : groups_.end();
    const Vote votes = group != groups_.end() ? group->second.part : Vote();
    const double weight = votes.weight + 1 / (kShares[kind] * wrongness);
    parts[kind] = {votes.sum / weight, 1 / weight};
  }
  return parts;
}

Normal Kinship::expected(const Kin& kin) const { return sum_of(parts_for(kin)); }

double Kinship::noise(const Kin& kin) const {
  const auto machine = groups_.find(kin[0]);
  const Vote of_plant{kFirstNoise.weight, kFirstNoise.weight * mean_of(noise_, kFirstNoise)};
  return std::max(kLeastNoise, mean_of(of_plant, machine != groups_.end() ? machine->second.noise : Vote()));
}

std::pair<Normal, Ballot> Kinship::weigh(const Kin& kin, const Evidence& evidence) const {
  constexpr double kCaution = 0.5;
  constexpr double kTailWorth = 4;
  constexpr double kMostSquaredError = 1;
  const auto parts = parts_for(kin);
  Normal expected = sum_of(parts);
  if (evidence.worth == 0) return {expected, {}};
  const Normal seen{evidence.error, evidence.noise / evidence.worth};
  // A step that is far from its kin is more its own, as with a Student's t distribution.
  const double surprise = std::pow(combined(expected, seen).mean - expected.mean, 2);
  expected.variance += std::max(0.0, surprise - expected.variance) / (kTailWorth + 1);

  const double wrongness = std::min(kMostSquaredError, seen.mean * seen.mean) - seen.variance;
  const double weight = evidence.worth / (evidence.worth + 1);
  Ballot ballot{{}, {weight, weight * wrongness}, {evidence.freedom, evidence.squares}};
  for (const Normal& part : std::span(parts).first(kKindsOfKin)) {
    const double variance = seen.variance + expected.variance - part.variance;
    ballot.parts.push_back({1 / variance, (seen.mean - expected.mean + part.mean) / variance});
  }
  // However exact the plant's runs are, one alone may be a slip.
  const double least_variance = kCaution * expected.variance / (evidence.worth * evidence.worth);
  return {combined(expected, {seen.mean, std::max(seen.variance, least_variance)}), std::move(ballot)};
}

}  // namespace batsched
