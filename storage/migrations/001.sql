-- Format 1. A released migration never changes; a new format is a new file.
-- Times are Unix milliseconds. `age_ms` is how long the daemon had run in all, which no clock step disturbs.

CREATE TABLE head (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  revision INTEGER NOT NULL,
  last_seq INTEGER NOT NULL,
  age_ms INTEGER NOT NULL,
  now_ms INTEGER NOT NULL,
  makespan_ms INTEGER NOT NULL,
  weighted_tardiness_ms REAL NOT NULL,
  cause TEXT NOT NULL,
  moved INTEGER NOT NULL,
  timezone TEXT NOT NULL
);
INSERT INTO head VALUES (1, 0, 0, 0, 0, 0, 0, '', 0, 'UTC');

-- Messages that are acknowledged and not yet applied.
CREATE TABLE inbox (
  id INTEGER PRIMARY KEY,
  received_ms INTEGER NOT NULL,
  topic TEXT NOT NULL,
  payload BLOB NOT NULL,
  retained INTEGER NOT NULL,
  refusal TEXT NOT NULL
);

-- The payload is kept only while an event waits, or if it was rejected.
CREATE TABLE events (
  seq INTEGER PRIMARY KEY,
  received_ms INTEGER NOT NULL,
  age_ms INTEGER NOT NULL,
  id_hash INTEGER NOT NULL,
  content_hash INTEGER NOT NULL,
  status TEXT NOT NULL,
  topic TEXT,
  payload TEXT,
  reason TEXT,
  awaits TEXT
);
CREATE INDEX events_by_hash ON events (id_hash, content_hash);
CREATE INDEX events_not_applied ON events (status, seq) WHERE payload IS NOT NULL;

CREATE TABLE tags (
  source TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  at_ms INTEGER NOT NULL,
  PRIMARY KEY (source, name)
) WITHOUT ROWID;

-- Each body is JSON; storage/codec.cpp defines it.
CREATE TABLE machines (id TEXT PRIMARY KEY, state TEXT NOT NULL, until_ms INTEGER, family TEXT, capabilities TEXT NOT NULL, body TEXT NOT NULL);
CREATE TABLE products (id TEXT PRIMARY KEY, body TEXT NOT NULL);
CREATE TABLE orders (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  due_ms INTEGER,
  end_ms INTEGER,
  closed_age_ms INTEGER, -- NULL while the plan needs the order
  body TEXT NOT NULL
);
CREATE INDEX orders_by_closing ON orders (closed_age_ms);

-- What retention leaves of an order.
CREATE TABLE pruned_orders (id TEXT PRIMARY KEY, cancelled INTEGER NOT NULL, closed_age_ms INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE history (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  start_ms INTEGER,
  end_ms INTEGER NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;

CREATE TABLE plan_rows (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  state INTEGER NOT NULL, -- 0 planned, 1 setup, 2 running
  pin INTEGER NOT NULL, -- 0 none, 1 held, 2 missed
  setup_ms INTEGER NOT NULL,
  setup_start_ms INTEGER NOT NULL,
  start_ms INTEGER NOT NULL,
  end_ms INTEGER NOT NULL,
  placed_ms INTEGER NOT NULL,
  quantity NUMERIC NOT NULL,
  data TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;

CREATE TABLE plan_gaps (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;

CREATE TABLE plan_orders (order_id TEXT PRIMARY KEY, due_ms INTEGER, end_ms INTEGER, late_because TEXT NOT NULL) WITHOUT ROWID;

CREATE TABLE plan_log (
  revision INTEGER PRIMARY KEY,
  age_ms INTEGER NOT NULL,
  now_ms INTEGER NOT NULL,
  last_seq INTEGER NOT NULL,
  cause TEXT NOT NULL,
  moved INTEGER NOT NULL,
  makespan_ms INTEGER NOT NULL,
  weighted_tardiness_ms REAL NOT NULL
);

-- The interface. Whole seconds come out as integers.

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
  nullif(data, '') AS data
FROM plan_rows;

CREATE VIEW unscheduled_operations AS
SELECT order_id, operation_id, reason FROM plan_gaps;

CREATE VIEW order_status AS
SELECT
  order_id,
  state,
  CASE WHEN due_ms % 1000 = 0 THEN due_ms / 1000 ELSE due_ms / 1000.0 END AS due_s,
  CASE WHEN end_ms % 1000 = 0 THEN end_ms / 1000 ELSE end_ms / 1000.0 END AS end_s,
  CASE WHEN late_ms % 1000 = 0 THEN late_ms / 1000 ELSE late_ms / 1000.0 END AS tardiness_s,
  late_because
FROM (
  SELECT *, max(0, end_ms - coalesce(due_ms, end_ms)) AS late_ms
  FROM (
    SELECT o.id AS order_id, o.state, o.due_ms, coalesce(p.end_ms, o.end_ms) AS end_ms,
      nullif(p.late_because, '') AS late_because
    FROM orders AS o LEFT JOIN plan_orders AS p ON p.order_id = o.id
  )
);

CREATE VIEW machine_status AS
SELECT
  id AS machine_id,
  state,
  capabilities,
  family,
  CASE WHEN until_ms % 1000 = 0 THEN until_ms / 1000 ELSE until_ms / 1000.0 END AS until_s
FROM machines WHERE state <> 'removed';

CREATE VIEW operation_history AS
SELECT
  order_id,
  operation_id,
  machine_id,
  CASE WHEN start_ms % 1000 = 0 THEN start_ms / 1000 ELSE start_ms / 1000.0 END AS start_s,
  CASE WHEN end_ms % 1000 = 0 THEN end_ms / 1000 ELSE end_ms / 1000.0 END AS end_s
FROM history;

CREATE VIEW rejected_events AS
SELECT
  seq,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', received_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS received_at,
  topic,
  payload,
  reason
FROM events WHERE payload IS NOT NULL AND status = 'rejected';

CREATE VIEW revisions AS
SELECT
  revision,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', now_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS made_at,
  last_seq,
  cause,
  moved,
  CASE WHEN makespan_ms % 1000 = 0 THEN makespan_ms / 1000 ELSE makespan_ms / 1000.0 END AS makespan_s,
  weighted_tardiness_ms / 1000.0 AS weighted_tardiness_s
FROM plan_log;
