#include "storage/run_table.h"

namespace batsched {

void write_run(Connection& connection, const RunRecord& record, Age age) {
  const Run& run = record.run;
  connection.run("REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", record.order,
                 record.order_arrived_at, record.operation, run.number, age, record.product, run.machine,
                 run.setup_start, run.start, run.end, run.work, run.planned_work, run.pieces.done, run.pieces.scrap,
                 static_cast<int>(run.finished));
}

}  // namespace batsched
