-- The work gets the planned machine, unless it has begun. The new write_date makes a client that has it open reload.
UPDATE production_work AS work SET work_center = center.id, write_date = now() AT TIME ZONE 'UTC'
FROM production, production_work_center AS center
WHERE production.number = :order AND work.production = production.id AND work.id::text = :operation
  AND work.state IN ('request', 'draft') AND center.name = :machine AND work.work_center IS DISTINCT FROM center.id
