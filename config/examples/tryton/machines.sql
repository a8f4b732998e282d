-- A work center is a machine, and its category says what it can do.
SELECT center.name AS "Machine", category.name AS "Capabilities"
FROM production_work_center AS center
JOIN production_work_center_category AS category ON category.id = center.category
WHERE center.active
ORDER BY center.name
