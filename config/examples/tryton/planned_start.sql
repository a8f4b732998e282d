-- Tryton's forms lock the planned start once a production is waiting, so only this keeps it true. As in Tryton itself,
-- the moves of its inputs follow. The planned date is the due date that orders.sql reads, and must stay as it is.
WITH moved AS (
  UPDATE production SET planned_start_date = plan.day, write_date = now() AT TIME ZONE 'UTC'
  FROM (SELECT CAST(CAST(:order_starts_local AS text) AS date) AS day) AS plan
  WHERE number = :order AND state IN ('waiting', 'assigned')
    AND plan.day IS NOT NULL AND planned_start_date IS DISTINCT FROM plan.day
  RETURNING id, planned_start_date
)
UPDATE stock_move SET planned_date = moved.planned_start_date, write_date = now() AT TIME ZONE 'UTC'
FROM moved WHERE production_input = moved.id AND state = 'draft'
