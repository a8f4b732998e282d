#include "storage/run_table.h"

namespace batsched {

void write_run(Connection& connection, const RunRecord& record, Age age) {
  const Run& run = record.run;
  if (record.withdrawn) {
    return connection.run(
        "DELETE FROM runs WHERE order_id = ? AND order_arrived_ms = ? AND operation_id = ? AND number = ?",
        record.order, record.order_arrived_at, record.operation, run.number);
  }
  connection.run("REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", record.order,
                 record.order_arrived_at, record.operation, run.number, age, null_if_empty(record.product), run.machine,
                 in_seconds(run.setup_start), in_seconds(run.start), in_seconds(run.end), in_seconds(run.work),
                 in_seconds(run.planned_work), run.pieces.done, run.pieces.scrap, static_cast<int>(run.finished));
}

}  // namespace batsched
