-- Tryton has no field for an expected end, so that goes into a note on the production.
WITH note AS (
  SELECT 'production,' || id AS resource,
    'batsched: ' || coalesce('ends ' || left(CAST(:order_ends_local AS text), 16), 'it cannot be planned') AS message
  FROM production WHERE number = :order
), renewed AS (
  UPDATE ir_note SET message = note.message, write_date = now() AT TIME ZONE 'UTC'
  FROM note WHERE ir_note.resource = note.resource AND ir_note.message LIKE 'batsched: %'
  RETURNING 1
)
INSERT INTO ir_note (resource, message, create_uid, create_date)
SELECT resource, message, 0, now() AT TIME ZONE 'UTC' FROM note WHERE NOT EXISTS (SELECT 1 FROM renewed)
