#include "storage/learning_tables.h"

#include <cmath>

#include "storage/codec.h"

namespace batsched {
namespace {

StepKey step_in(const Query& row) { return {row.text(0), row.text(1), row.text(2)}; }

void write_step(Connection& connection, const StepKey& key, const StepBelief& step, Age age) {
  const auto routed = [&](double Timing::*part) -> std::optional<Time> {
    if (step.routings.empty()) return std::nullopt;
    return std::llround(step.routings[0].timing.*part / step.routings[0].timing.speed);
  };
  connection.run(
      "INSERT INTO step_beliefs VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10) "
      "ON CONFLICT (product, operation_id, machine_id) DO UPDATE SET "
      "age_ms = CASE WHEN last_end_ms = ?5 THEN age_ms ELSE ?4 END, last_end_ms = ?5, runs = ?6, factor = ?7, "
      "fixed_ms = ?8, per_piece_ms = ?9, body = ?10",
      key.product, key.operation, key.machine, age, step.samples.back().end, step.runs(), std::exp(step.error),
      routed(&Timing::fixed), routed(&Timing::per_piece), encode_state(step));
}

}  // namespace

void write_experience(Connection& connection, const Changes& changes, Age age) {
  for (const auto& [key, step] : changes.beliefs.steps) {
    if (step) {
      write_step(connection, key, *step, age);
    } else {
      connection.run("DELETE FROM step_beliefs WHERE product = ? AND operation_id = ? AND machine_id = ?", key.product,
                     key.operation, key.machine);
    }
  }
  for (const auto& [id, machine] : changes.beliefs.machines)
    connection.run("REPLACE INTO machine_beliefs VALUES (?, ?, ?)", id, std::exp(machine.drift), encode_state(machine));
  for (const auto& [number, forecast] : changes.forecasts) {
    forecast ? connection.run("REPLACE INTO forecasts VALUES (?, ?)", number, encode_state(*forecast))
             : connection.run("DELETE FROM forecasts WHERE number = ?", number);
  }
}

Experience read_experience(Connection& connection) {
  std::map<StepKey, StepBelief> steps;
  for (Query row = connection.query("SELECT product, operation_id, machine_id, body FROM step_beliefs"); row.next();)
    steps[step_in(row)] = decode_state<StepBelief>(row.text(3));
  std::map<std::string, MachineBelief> machines;
  for (Query row = connection.query("SELECT machine_id, body FROM machine_beliefs"); row.next();)
    machines[row.text(0)] = decode_state<MachineBelief>(row.text(1));
  std::map<std::int64_t, Forecast> forecasts;
  for (Query row = connection.query("SELECT number, body FROM forecasts"); row.next();)
    forecasts[row.integer(0)] = decode_state<Forecast>(row.text(1));
  return {{std::move(steps), std::move(machines)}, TrackRecord(std::move(forecasts))};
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
    if (!time.step.product.empty())
      time.routing = Pace{std::llround(row.real(5) * kSecond), std::llround(row.real(6) * kSecond)};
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
