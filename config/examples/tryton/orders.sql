-- A production that is done stays in the list for a week, so that it counts as finished and not as missing.
-- One that is cancelled, or set back to draft, is missing and so is cancelled.
SELECT production.number AS "Order", template.name AS "Product", production.quantity AS "Quantity",
  production.planned_date AS "Due", production.state AS "Order status", production.reference AS "Reference"
FROM production
JOIN product_product AS product ON product.id = production.product
JOIN product_template AS template ON template.id = product.template
WHERE EXISTS (SELECT 1 FROM production_work AS work WHERE work.production = production.id)
  AND (production.state IN ('waiting', 'assigned', 'running')
    OR (production.state = 'done' AND production.write_date > now() - interval '7 days'))
ORDER BY production.number
