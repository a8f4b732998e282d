#include "daemon/reports/learned_times.h"

#include <fmt/format.h>

#include <cmath>

#include "daemon/reports/table.h"

namespace batsched {
namespace {

/// To three digits, and in the form that a routing takes.
std::string short_time(double time) {
  if (time < kMinute) return fmt::format("{:.3g}s", time / kSecond);
  return time < 1000 * kMinute ? fmt::format("{:.3g}m", time / kMinute) : fmt::format("{:.1f}h", time / kHour);
}

std::string pace_text(const std::optional<Pace>& pace, double factor) {
  if (!pace) return "-";
  const std::string fixed = short_time(factor * static_cast<double>(pace->fixed));
  const std::string per_piece = short_time(factor * pace->per_piece) + " a piece";
  return pace->per_piece == 0 ? fixed : pace->fixed == 0 ? per_piece : fixed + " + " + per_piece;
}

}  // namespace

Json learned_json(const std::vector<LearnedTime>& times) {
  Json list = Json::array();
  for (const auto& [step, runs, factor, routing] : times) {
    list.push_back({{"product", text_or_null(step.product)},
                    {"operation", step.operation},
                    {"machine", step.machine},
                    {"runs", runs},
                    {"factor", factor},
                    {"routing_duration_s", routing ? json_seconds(routing->fixed) : Json()},
                    {"routing_per_piece_s", routing ? json_number(routing->per_piece / kSecond) : Json()}});
  }
  return list;
}

std::string learned_text(const std::vector<LearnedTime>& times) {
  std::vector<std::vector<std::string>> rows{
      {"PRODUCT", "OPERATION", "MACHINE", "RUNS", "FACTOR", "THE ROUTING SAYS", "THE FLOOR TAKES"}};
  for (const auto& [step, runs, factor, routing] : times) {
    rows.push_back({step.product.empty() ? "-" : step.product, step.operation, step.machine, std::to_string(runs),
                    fmt::format("{:.2f}", factor), pace_text(routing, 1), pace_text(routing, factor)});
  }
  return table_text(std::move(rows), {3, 4});
}

}  // namespace batsched
