#include "storage/learning_tables.h"

#include <cmath>

#include "scheduler/model/limits.h"
#include "scheduler/text/duration.h"
#include "storage/codec.h"

namespace batsched {
namespace {

StepKey step_in(const Query& row) { return {row.text(0), row.text(1), row.text(2)}; }

void write_step(Connection& connection, const StepKey& key, const StepEstimate& step, Age age) {
  connection.run(
      "INSERT INTO step_beliefs VALUES (?1, ?2, ?3, ?4, ?5, ?6) "
      "ON CONFLICT (product, operation_id, machine_id) DO UPDATE SET "
      "age_ms = CASE WHEN last_end_ms = ?5 THEN age_ms ELSE ?4 END, last_end_ms = ?5, body = ?6",
      key.product, key.operation, key.machine, age, step.samples.back().end, encode_state(step));
  std::optional<double> fixed;
  std::optional<double> per_piece;
  if (!step.routings.empty()) {
    const Timing& timing = step.routings[0].timing;
    fixed = std::round(timing.fixed / timing.speed) / kSecond;
    per_piece = rounded_piece_time(std::clamp<double>(timing.per_piece / timing.speed, 0, limits::kHorizon)) / kSecond;
  }
  connection.run(
      "REPLACE INTO step_factors VALUES (?1, ?2, ?3, nullif(?2, ''), ?4, ?5, "
      "round(?5 * coalesce((SELECT drift FROM machine_beliefs WHERE machine_id = ?1), 1), 3), ?6, ?7)",
      key.machine, key.product, key.operation, step.runs(), std::exp(step.error), fixed, per_piece);
}

}  // namespace

void write_learned(Connection& connection, const Changes& changes, Age age) {
  for (const auto& [key, step] : changes.estimates.steps) {
    if (step) {
      write_step(connection, key, *step, age);
    } else {
      connection.run("DELETE FROM step_beliefs WHERE product = ? AND operation_id = ? AND machine_id = ?", key.product,
                     key.operation, key.machine);
      connection.run("DELETE FROM step_factors WHERE product_key = ? AND operation_id = ? AND machine_id = ?",
                     key.product, key.operation, key.machine);
    }
  }
  for (const auto& [id, machine] : changes.estimates.machines) {
    const double drift = std::exp(machine.drift);
    connection.run("REPLACE INTO machine_beliefs VALUES (?, ?, ?)", id, drift, encode_state(machine));
    connection.run(
        "UPDATE step_factors SET factor = round(own_factor * ?2, 3) "
        "WHERE machine_id = ?1 AND factor <> round(own_factor * ?2, 3)",
        id, drift);
  }
  for (const auto& [number, forecast] : changes.forecasts) {
    forecast ? connection.run("REPLACE INTO forecasts VALUES (?, ?)", number, encode_state(*forecast))
             : connection.run("DELETE FROM forecasts WHERE number = ?", number);
  }
}

Learned read_learned(Connection& connection) {
  std::map<StepKey, StepEstimate> steps;
  for (Query row = connection.query("SELECT product, operation_id, machine_id, body FROM step_beliefs"); row.next();)
    steps[step_in(row)] = decode_state<StepEstimate>(row.text(3));
  std::map<std::string, MachineEstimate> machines;
  for (Query row = connection.query("SELECT machine_id, body FROM machine_beliefs"); row.next();)
    machines[row.text(0)] = decode_state<MachineEstimate>(row.text(1));
  std::map<std::int64_t, Forecast> forecasts;
  for (Query row = connection.query("SELECT number, body FROM forecasts"); row.next();)
    forecasts[row.integer(0)] = decode_state<Forecast>(row.text(1));
  return {{std::move(steps), std::move(machines)}, ForecastHistory(std::move(forecasts))};
}

std::vector<LearnedTime> read_learned_times(Connection& connection, const LearnedFilter& filter) {
  std::vector<LearnedTime> times;
  for (Query row =
           connection.query("SELECT coalesce(product, ''), operation_id, machine_id, runs, factor, routing_duration_s, "
                            "routing_per_piece_s FROM learned_times JOIN machines ON id = machine_id "
                            "WHERE state <> 'removed' AND (?1 = '' OR product = ?1) AND (?2 = '' OR machine_id = ?2) "
                            "ORDER BY max(factor, 1 / factor) DESC, 1, 2, 3 LIMIT ?3",
                            filter.product, filter.machine, filter.limit > 0 ? filter.limit : -1);
       row.next();) {
    LearnedTime& time = times.emplace_back(LearnedTime{step_in(row), row.integer(3), row.real(4)});
    if (!time.step.product.empty()) time.routing = Pace{row.from_seconds(5), rounded_piece_time(row.real(6) * kSecond)};
  }
  return times;
}

std::vector<StepKey> idlest_steps(Connection& connection, std::int64_t kept) {
  std::vector<StepKey> keys;
  for (Query row = connection.query("SELECT product, operation_id, machine_id FROM step_beliefs ORDER BY age_ms DESC, "
                                    "last_end_ms DESC LIMIT -1 OFFSET ?",
                                    kept);
       row.next();)
    keys.push_back(step_in(row));
  return keys;
}

}  // namespace batsched
