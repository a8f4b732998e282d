-- Format 2: pieces, runs and what they teach, resources, loads, actions, what became of each tag, and the broker's subscriptions.
-- storage/upgrade.cpp then fills in what follows from the bodies.

ALTER TABLE plan_rows ADD done NUMERIC NOT NULL DEFAULT 0;
ALTER TABLE plan_rows ADD scrap NUMERIC NOT NULL DEFAULT 0;
ALTER TABLE plan_rows ADD overdue INTEGER NOT NULL DEFAULT 0;
ALTER TABLE plan_rows ADD setup_end_ms INTEGER NOT NULL DEFAULT 0;
UPDATE plan_rows SET setup_end_ms = start_ms;
ALTER TABLE plan_rows ADD holds TEXT; -- storage/codec.h defines these two
ALTER TABLE plan_rows ADD pauses TEXT;
ALTER TABLE plan_rows ADD product TEXT NOT NULL DEFAULT '';
ALTER TABLE plan_rows ADD due_ms INTEGER;
ALTER TABLE plan_rows ADD work_ms INTEGER NOT NULL DEFAULT 0;
ALTER TABLE plan_orders ADD least_end_ms INTEGER; -- of a late order that is not fully planned
ALTER TABLE plan_orders ADD short NUMERIC NOT NULL DEFAULT 0;
ALTER TABLE orders ADD short NUMERIC NOT NULL DEFAULT 0;
ALTER TABLE orders ADD product TEXT NOT NULL DEFAULT '';

ALTER TABLE machines ADD removed_age_ms INTEGER;
UPDATE machines SET removed_age_ms = (SELECT age_ms FROM head) WHERE state = 'removed';

CREATE TABLE resources (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  until_ms INTEGER,
  count INTEGER NOT NULL,
  capabilities TEXT NOT NULL,
  body TEXT NOT NULL,
  removed_age_ms INTEGER
);

-- For ids that come back without their leading zeros.
CREATE INDEX orders_by_number ON orders (ltrim(id, '0')) WHERE id GLOB '0*';
CREATE INDEX pruned_orders_by_number ON pruned_orders (ltrim(id, '0')) WHERE id GLOB '0*';

-- A correction replaces its row, so ages rise with the rowids.
CREATE TABLE runs (
  order_id TEXT NOT NULL,
  order_arrived_ms INTEGER NOT NULL,
  operation_id TEXT NOT NULL,
  number INTEGER NOT NULL,
  age_ms INTEGER NOT NULL,
  product TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  setup_start_ms INTEGER,
  start_ms INTEGER,
  end_ms INTEGER NOT NULL,
  work_ms INTEGER,
  planned_work_ms INTEGER NOT NULL,
  done NUMERIC NOT NULL,
  scrap NUMERIC NOT NULL,
  finished INTEGER NOT NULL,
  UNIQUE (order_id, order_arrived_ms, operation_id, number)
);

-- What is believed of real times. `factor` and `drift` multiply. The age is that of the last run that was learned from.
CREATE TABLE step_beliefs (
  product TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  age_ms INTEGER NOT NULL,
  last_end_ms INTEGER NOT NULL,
  runs INTEGER NOT NULL,
  factor REAL NOT NULL,
  fixed_ms INTEGER, -- the present routing's times
  per_piece_ms INTEGER,
  body TEXT NOT NULL,
  PRIMARY KEY (product, operation_id, machine_id)
);
CREATE TABLE machine_beliefs (machine_id TEXT PRIMARY KEY, drift REAL NOT NULL, body TEXT NOT NULL) WITHOUT ROWID;

-- What the plan said of an order when it was new, and for the last ones to finish what came of it.
CREATE TABLE forecasts (number INTEGER PRIMARY KEY, body TEXT NOT NULL);

-- A source that begins with '#' holds no live tags. `memory` is JSON; daemon/gateways/tag_memory.cpp defines it.
ALTER TABLE tags ADD memory TEXT NOT NULL DEFAULT '';
ALTER TABLE tags ADD label TEXT;
ALTER TABLE tags ADD shown; -- the value as text or a number
ALTER TABLE tags ADD changed_ms INTEGER;
ALTER TABLE tags ADD note TEXT;

-- What the broker's persistent session holds. Format 1 did not note it, but had a session if it had any event.
CREATE TABLE subscriptions (filter TEXT PRIMARY KEY, session TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO subscriptions SELECT '', '' FROM head WHERE last_seq > 0;

-- Plans to give back when a stop or a hold ends. Their rows are copies of plan_rows, with the revision in front.
CREATE TABLE stood_plans (
  revision INTEGER PRIMARY KEY,
  now_ms INTEGER NOT NULL,
  makespan_ms INTEGER NOT NULL,
  until_ms INTEGER NOT NULL,
  interruptions TEXT NOT NULL, -- a JSON list of those that it knew
  outdated INTEGER NOT NULL
);
CREATE TABLE stood_rows AS SELECT 0 AS revision, * FROM plan_rows WHERE 0;
-- The order that was sent after its quote, if it is still the last one placed.
CREATE TABLE promise (one INTEGER PRIMARY KEY CHECK (one = 1), order_id TEXT NOT NULL, end_ms INTEGER NOT NULL);

ALTER TABLE inbox ADD role TEXT NOT NULL DEFAULT '';
ALTER TABLE inbox ADD address TEXT NOT NULL DEFAULT '';
ALTER TABLE inbox ADD ticket INTEGER NOT NULL DEFAULT 0;

-- The events that came over HTTP. Each is deleted with its row in `events`.
CREATE TABLE actions (
  seq INTEGER PRIMARY KEY,
  role TEXT NOT NULL,
  address TEXT NOT NULL,
  type TEXT NOT NULL,
  payload TEXT NOT NULL
);

-- What undoable events did, by their event_id. storage/codec.cpp defines the body.
CREATE TABLE deeds (id TEXT PRIMARY KEY, age_ms INTEGER NOT NULL, body TEXT NOT NULL);

CREATE TABLE loads (
  machine_id TEXT NOT NULL,
  day INTEGER NOT NULL, -- the plant's date, in days since 1970
  open_ms INTEGER NOT NULL,
  setup_ms INTEGER NOT NULL,
  work_ms INTEGER NOT NULL,
  PRIMARY KEY (day, machine_id) -- today's rows change most, and so share their pages
) WITHOUT ROWID;

CREATE VIEW action_log AS
SELECT
  seq,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', received_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS received_at,
  role,
  address,
  nullif(type, '') AS type,
  actions.payload,
  status,
  reason
FROM actions JOIN events USING (seq);

CREATE VIEW machine_load AS
SELECT
  machine_id,
  date(day * 86400, 'unixepoch') AS day,
  CASE WHEN open_ms % 1000 = 0 THEN open_ms / 1000 ELSE open_ms / 1000.0 END AS open_s,
  CASE WHEN setup_ms % 1000 = 0 THEN setup_ms / 1000 ELSE setup_ms / 1000.0 END AS setup_s,
  CASE WHEN work_ms % 1000 = 0 THEN work_ms / 1000 ELSE work_ms / 1000.0 END AS work_s
FROM loads;

DROP VIEW current_schedule;
CREATE VIEW current_schedule AS
SELECT
  (SELECT revision FROM head) AS revision,
  order_id,
  operation_id,
  machine_id,
  row_number() OVER (PARTITION BY machine_id ORDER BY state <> 2, start_ms, end_ms, order_id, operation_id) AS position,
  CASE state WHEN 0 THEN 'planned' WHEN 1 THEN 'setup' ELSE 'running' END AS state,
  CASE WHEN setup_ms % 1000 = 0 THEN setup_ms / 1000 ELSE setup_ms / 1000.0 END AS setup_s,
  CASE WHEN start_ms % 1000 = 0 THEN start_ms / 1000 ELSE start_ms / 1000.0 END AS start_s,
  CASE WHEN end_ms % 1000 = 0 THEN end_ms / 1000 ELSE end_ms / 1000.0 END AS end_s,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', start_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS starts_at,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', end_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS ends_at,
  CASE WHEN setup_start_ms % 1000 = 0 THEN setup_start_ms / 1000 ELSE setup_start_ms / 1000.0 END AS setup_start_s,
  quantity,
  CASE pin WHEN 1 THEN 'held' WHEN 2 THEN 'missed' END AS pin,
  nullif(data, '') AS data,
  done,
  scrap,
  overdue,
  CASE WHEN setup_end_ms % 1000 = 0 THEN setup_end_ms / 1000 ELSE setup_end_ms / 1000.0 END AS setup_end_s,
  (
    SELECT json_group_array(json_object('id', json_extract(value, '$[0]'), 'during', json_extract(value, '$[1]')))
    FROM json_each(holds)
  ) AS resources,
  pauses,
  nullif(product, '') AS product,
  CASE WHEN due_ms % 1000 = 0 THEN due_ms / 1000 ELSE due_ms / 1000.0 END AS due_s,
  CASE WHEN work_ms % 1000 = 0 THEN work_ms / 1000 ELSE work_ms / 1000.0 END AS work_s
FROM plan_rows;

CREATE VIEW resource_schedule AS
SELECT
  resource_id,
  order_id,
  operation_id,
  machine_id,
  during,
  CASE WHEN from_ms % 1000 = 0 THEN from_ms / 1000 ELSE from_ms / 1000.0 END AS start_s,
  CASE WHEN to_ms % 1000 = 0 THEN to_ms / 1000 ELSE to_ms / 1000.0 END AS end_s
FROM (
  SELECT *,
    CASE WHEN during = 'work' OR setup_ms = 0 THEN start_ms ELSE setup_start_ms END AS from_ms,
    CASE WHEN during = 'setup' THEN setup_end_ms ELSE end_ms END AS to_ms
  FROM (
    SELECT plan_rows.*, json_extract(value, '$[0]') AS resource_id, json_extract(value, '$[1]') AS during
    FROM plan_rows, json_each(holds)
  )
);

CREATE VIEW resource_status AS
SELECT
  id AS resource_id,
  state,
  count,
  capabilities,
  CASE WHEN until_ms % 1000 = 0 THEN until_ms / 1000 ELSE until_ms / 1000.0 END AS until_s
FROM resources WHERE state <> 'removed';

DROP VIEW order_status;
CREATE VIEW order_status AS
SELECT
  order_id,
  state,
  CASE WHEN due_ms % 1000 = 0 THEN due_ms / 1000 ELSE due_ms / 1000.0 END AS due_s,
  CASE WHEN end_ms % 1000 = 0 THEN end_ms / 1000 ELSE end_ms / 1000.0 END AS end_s,
  CASE WHEN late_ms % 1000 = 0 THEN late_ms / 1000 ELSE late_ms / 1000.0 END AS tardiness_s,
  late_because,
  short,
  nullif(product, '') AS product
FROM (
  SELECT *, max(0, coalesce(end_ms, least_end_ms) - coalesce(due_ms, end_ms)) AS late_ms
  FROM (
    SELECT o.id AS order_id, o.state, o.due_ms, coalesce(p.end_ms, o.end_ms) AS end_ms, p.least_end_ms,
      nullif(p.late_because, '') AS late_because, o.short, o.product
    FROM orders AS o LEFT JOIN plan_orders AS p ON p.order_id = o.id
  )
);

CREATE VIEW run_history AS
SELECT
  order_id,
  operation_id,
  nullif(product, '') AS product,
  machine_id,
  CASE WHEN setup_start_ms % 1000 = 0 THEN setup_start_ms / 1000 ELSE setup_start_ms / 1000.0 END AS setup_start_s,
  CASE WHEN start_ms % 1000 = 0 THEN start_ms / 1000 ELSE start_ms / 1000.0 END AS start_s,
  CASE WHEN end_ms % 1000 = 0 THEN end_ms / 1000 ELSE end_ms / 1000.0 END AS end_s,
  CASE WHEN work_ms % 1000 = 0 THEN work_ms / 1000 ELSE work_ms / 1000.0 END AS work_s,
  CASE WHEN planned_work_ms % 1000 = 0 THEN planned_work_ms / 1000 ELSE planned_work_ms / 1000.0 END AS planned_work_s,
  done,
  scrap,
  CASE WHEN finished THEN 'finished' ELSE 'aborted' END AS outcome
FROM runs;

CREATE VIEW learned_times AS
SELECT
  nullif(product, '') AS product,
  operation_id,
  machine_id,
  runs,
  round(factor * drift, 3) AS factor,
  fixed_ms / 1000.0 AS routing_duration_s,
  per_piece_ms / 1000.0 AS routing_per_piece_s
FROM step_beliefs JOIN machine_beliefs USING (machine_id)
WHERE runs > 0;

CREATE VIEW tag_status AS
SELECT
  coalesce(label, replace(source, char(10), '/')) AS source,
  name,
  CASE WHEN label IS NULL THEN value ELSE shown END AS value,
  CASE WHEN changed_ms % 1000 = 0 THEN changed_ms / 1000 ELSE changed_ms / 1000.0 END AS at_s,
  note
FROM tags WHERE tags.source NOT GLOB '#*';
