-- A work may run on any work center of its operation's category. One with no row in batsched.times has no time,
-- which fails the load and is named.
SELECT production.number AS "Order", work.id AS "Operation",
  row_number() OVER (PARTITION BY production.id ORDER BY work.sequence NULLS FIRST, work.id) AS "Sequence",
  operation.name AS "Description", category.name AS "Capability",
  CASE WHEN category.id IS NULL THEN center.name END AS "Machine",
  times.setup_min AS "Setup (min)", times.per_piece_min AS "Per piece (min)", work.state AS "Operation status"
FROM production
JOIN production_work AS work ON work.production = production.id
JOIN production_routing_operation AS operation ON operation.id = work.operation
LEFT JOIN production_work_center_category AS category ON category.id = operation.work_center_category
LEFT JOIN production_work_center AS center ON center.id = work.work_center
LEFT JOIN batsched.times AS times ON times.operation = operation.name
WHERE production.state IN ('waiting', 'assigned', 'running')
  OR (production.state = 'done' AND production.write_date > now() - interval '7 days')
ORDER BY 1, 3
