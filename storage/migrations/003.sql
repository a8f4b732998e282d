-- Format 3: views for strict and typed readers, setup matrices apart from their machines, undo by topic, and the links
-- to an ERP system.
--
-- A view's column has a declared type only if it is a table's column, and a reader with `trusted_schema` off may call no
-- JSON function. So whatever can be empty or fractional is stored as its view shows it. Columns that end in `_s` are
-- seconds; NUMERIC keeps whole ones as integers. storage/upgrade.cpp then fills in `order_rows`.

DROP VIEW action_log;
DROP VIEW current_schedule;
DROP VIEW learned_times;
DROP VIEW machine_load;
DROP VIEW machine_status;
DROP VIEW operation_history;
DROP VIEW order_status;
DROP VIEW resource_schedule;
DROP VIEW resource_status;
DROP VIEW revisions;
DROP VIEW run_history;
DROP VIEW tag_status;

-- Plans

CREATE TEMP TABLE old_rows AS
SELECT
  revision, order_id, operation_id, machine_id, state, CASE pin WHEN 1 THEN 'held' WHEN 2 THEN 'missed' END AS pin,
  setup_ms / 1000.0 AS setup_s, setup_start_ms / 1000.0 AS setup_start_s, start_ms / 1000.0 AS start_s,
  end_ms / 1000.0 AS end_s, placed_ms, quantity, nullif(data, '') AS data, done, scrap, overdue,
  setup_end_ms / 1000.0 AS setup_end_s, holds, pauses, nullif(product, '') AS product, due_ms / 1000.0 AS due_s,
  work_ms / 1000.0 AS work_s,
  (
    SELECT json_group_array(json_object('id', json_extract(value, '$[0]'), 'during', json_extract(value, '$[1]')))
    FROM json_each(holds)
  ) AS resources
FROM (SELECT NULL AS revision, * FROM plan_rows UNION ALL SELECT * FROM stood_rows);
DROP TABLE plan_rows;
DROP TABLE stood_rows;

CREATE TABLE plan_rows (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  state INTEGER NOT NULL, -- 0 planned, 1 setup, 2 running
  pin TEXT,
  setup_s NUMERIC NOT NULL,
  placed_ms INTEGER NOT NULL,
  quantity NUMERIC NOT NULL,
  data TEXT,
  done NUMERIC NOT NULL,
  scrap NUMERIC NOT NULL,
  overdue INTEGER NOT NULL,
  holds TEXT, -- storage/codec.h defines this, `resources` and `pauses`
  product TEXT,
  due_s NUMERIC,
  work_s NUMERIC NOT NULL,
  resources TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO plan_rows
SELECT order_id, operation_id, machine_id, state, pin, setup_s, placed_ms, quantity, data, done, scrap, overdue, holds,
  product, due_s, work_s, resources
FROM old_rows WHERE revision IS NULL;

-- Apart from the rest, since one delay can shift every row and change nothing else.
CREATE TABLE plan_times (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  setup_start_s NUMERIC NOT NULL,
  setup_end_s NUMERIC NOT NULL,
  start_s NUMERIC NOT NULL,
  end_s NUMERIC NOT NULL,
  pauses TEXT,
  held_from_s NUMERIC NOT NULL, -- for what its setup holds
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO plan_times
SELECT order_id, operation_id, setup_start_s, setup_end_s, start_s, end_s, pauses,
  CASE WHEN setup_s = 0 THEN start_s ELSE setup_start_s END
FROM old_rows WHERE revision IS NULL;

CREATE TABLE stood_rows AS
SELECT 0 AS revision, order_id, operation_id, machine_id, state, pin, setup_s, setup_start_s, start_s, end_s, placed_ms,
  quantity, data, done, scrap, overdue, setup_end_s, holds, pauses, product, due_s, work_s, resources
FROM plan_rows NATURAL JOIN plan_times WHERE 0;
INSERT INTO stood_rows SELECT * FROM old_rows WHERE revision IS NOT NULL;
DROP TABLE old_rows;

CREATE VIEW current_schedule AS
SELECT
  (SELECT revision FROM head) AS revision,
  order_id,
  operation_id,
  machine_id,
  row_number() OVER (PARTITION BY machine_id ORDER BY state <> 2, start_s, end_s, order_id, operation_id) AS position,
  CASE state WHEN 0 THEN 'planned' WHEN 1 THEN 'setup' ELSE 'running' END AS state,
  setup_s,
  start_s,
  end_s,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', start_s, 'unixepoch'), '.000Z', 'Z') AS starts_at,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', end_s, 'unixepoch'), '.000Z', 'Z') AS ends_at,
  setup_start_s,
  quantity,
  pin,
  data,
  done,
  scrap,
  overdue,
  setup_end_s,
  resources,
  pauses,
  product,
  due_s,
  work_s
FROM plan_rows NATURAL JOIN plan_times;

CREATE TABLE plan_holds (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  number INTEGER NOT NULL, -- within its row, from 0
  resource_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  during TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id, number)
) WITHOUT ROWID;
INSERT INTO plan_holds
SELECT order_id, operation_id, key, json_extract(value, '$[0]'), machine_id, json_extract(value, '$[1]')
FROM plan_rows, json_each(holds);

-- A CASE would leave the times without a declared type.
CREATE VIEW resource_schedule AS
SELECT resource_id, order_id, operation_id, machine_id, during, start_s, end_s
FROM plan_holds NATURAL JOIN plan_times WHERE during = 'work'
UNION ALL
SELECT resource_id, order_id, operation_id, machine_id, during, held_from_s, setup_end_s
FROM plan_holds NATURAL JOIN plan_times WHERE during = 'setup'
UNION ALL
SELECT resource_id, order_id, operation_id, machine_id, during, held_from_s, end_s
FROM plan_holds NATURAL JOIN plan_times WHERE during = 'all';

-- What `orders` and `plan_orders` come to.
CREATE TABLE order_rows (
  order_id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  due_s NUMERIC,
  end_s NUMERIC,
  tardiness_s NUMERIC,
  late_because TEXT,
  short NUMERIC NOT NULL,
  product TEXT
);

CREATE VIEW order_status AS
SELECT order_id, state, due_s, end_s, tardiness_s, late_because, short, product FROM order_rows;

ALTER TABLE plan_log RENAME TO old;
CREATE TABLE plan_log (
  revision INTEGER PRIMARY KEY,
  age_ms INTEGER NOT NULL,
  now_ms INTEGER NOT NULL,
  last_seq INTEGER NOT NULL,
  cause TEXT NOT NULL,
  moved INTEGER NOT NULL,
  makespan_s NUMERIC NOT NULL,
  weighted_tardiness_s REAL NOT NULL
);
INSERT INTO plan_log
SELECT revision, age_ms, now_ms, last_seq, cause, moved, makespan_ms / 1000.0, weighted_tardiness_ms / 1000.0 FROM old;
DROP TABLE old;

CREATE VIEW revisions AS
SELECT
  revision,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', now_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS made_at,
  last_seq,
  cause,
  moved,
  makespan_s,
  weighted_tardiness_s
FROM plan_log;

ALTER TABLE loads RENAME TO old;
CREATE TABLE loads (
  machine_id TEXT NOT NULL,
  day INTEGER NOT NULL, -- the plant's date, in days since 1970
  open_s NUMERIC NOT NULL,
  setup_s NUMERIC NOT NULL,
  work_s NUMERIC NOT NULL,
  PRIMARY KEY (day, machine_id) -- today's rows change most, and so share their pages
) WITHOUT ROWID;
INSERT INTO loads SELECT machine_id, day, open_ms / 1000.0, setup_ms / 1000.0, work_ms / 1000.0 FROM old;
DROP TABLE old;

CREATE VIEW machine_load AS
SELECT machine_id, date(day * 86400, 'unixepoch') AS day, open_s, setup_s, work_s FROM loads;

-- Machines and resources

ALTER TABLE machines RENAME TO old;
CREATE TABLE machines (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  until_s NUMERIC,
  family TEXT,
  capabilities TEXT NOT NULL,
  body TEXT NOT NULL,
  removed_age_ms INTEGER
);
INSERT INTO machines SELECT id, state, until_ms / 1000.0, family, capabilities, body, removed_age_ms FROM old ORDER BY rowid;
DROP TABLE old;

CREATE VIEW machine_status AS
SELECT id AS machine_id, state, capabilities, family, until_s FROM machines WHERE state <> 'removed';

-- A machine is written at each start of work, and its matrix only when that changes. A machine that has not been
-- written in this format still has the matrix in its own body.
CREATE TABLE setup_matrices (machine_id TEXT PRIMARY KEY, digest INTEGER NOT NULL, body TEXT NOT NULL);

ALTER TABLE resources RENAME TO old;
CREATE TABLE resources (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  until_s NUMERIC,
  count INTEGER NOT NULL,
  capabilities TEXT NOT NULL,
  body TEXT NOT NULL,
  removed_age_ms INTEGER
);
INSERT INTO resources SELECT id, state, until_ms / 1000.0, count, capabilities, body, removed_age_ms FROM old ORDER BY rowid;
DROP TABLE old;

CREATE VIEW resource_status AS
SELECT id AS resource_id, state, count, capabilities, until_s FROM resources WHERE state <> 'removed';

-- History

ALTER TABLE history RENAME TO old;
CREATE TABLE history (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  start_s NUMERIC,
  end_s NUMERIC NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO history SELECT order_id, operation_id, machine_id, start_ms / 1000.0, end_ms / 1000.0 FROM old;
DROP TABLE old;

CREATE VIEW operation_history AS
SELECT order_id, operation_id, machine_id, start_s, end_s FROM history;

ALTER TABLE runs RENAME TO old;
-- A correction replaces its row, so ages rise with the rowids.
CREATE TABLE runs (
  order_id TEXT NOT NULL,
  order_arrived_ms INTEGER NOT NULL,
  operation_id TEXT NOT NULL,
  number INTEGER NOT NULL,
  age_ms INTEGER NOT NULL,
  product TEXT,
  machine_id TEXT NOT NULL,
  setup_start_s NUMERIC,
  start_s NUMERIC,
  end_s NUMERIC NOT NULL,
  work_s NUMERIC,
  planned_work_s NUMERIC NOT NULL,
  done NUMERIC NOT NULL,
  scrap NUMERIC NOT NULL,
  finished INTEGER NOT NULL,
  UNIQUE (order_id, order_arrived_ms, operation_id, number)
);
INSERT INTO runs
SELECT order_id, order_arrived_ms, operation_id, number, age_ms, nullif(product, ''), machine_id, setup_start_ms / 1000.0,
  start_ms / 1000.0, end_ms / 1000.0, work_ms / 1000.0, planned_work_ms / 1000.0, done, scrap, finished
FROM old ORDER BY rowid;
DROP TABLE old;

CREATE VIEW run_history AS
SELECT order_id, operation_id, product, machine_id, setup_start_s, start_s, end_s, work_s, planned_work_s, done, scrap,
  CASE WHEN finished THEN 'finished' ELSE 'aborted' END AS outcome
FROM runs;

-- Learning

-- Apart from the large bodies, since a machine's drift changes the `factor` of all its steps.
CREATE TABLE step_factors (
  machine_id TEXT NOT NULL,
  product_key TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  product TEXT,
  runs INTEGER NOT NULL,
  own_factor REAL NOT NULL, -- without the drift
  factor REAL NOT NULL,
  routing_duration_s REAL,
  routing_per_piece_s REAL,
  PRIMARY KEY (machine_id, product_key, operation_id)
) WITHOUT ROWID;
INSERT INTO step_factors
SELECT machine_id, product, operation_id, nullif(product, ''), runs, factor, round(factor * drift, 3), fixed_ms / 1000.0,
  per_piece_ms / 1000.0
FROM step_beliefs JOIN machine_beliefs USING (machine_id);

ALTER TABLE step_beliefs RENAME TO old;
-- The age is that of the last run that was learned from.
CREATE TABLE step_beliefs (
  product TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  age_ms INTEGER NOT NULL,
  last_end_ms INTEGER NOT NULL,
  body TEXT NOT NULL,
  PRIMARY KEY (product, operation_id, machine_id)
);
INSERT INTO step_beliefs SELECT product, operation_id, machine_id, age_ms, last_end_ms, body FROM old;
DROP TABLE old;

CREATE VIEW learned_times AS
SELECT product, operation_id, machine_id, runs, factor, routing_duration_s, routing_per_piece_s FROM step_factors
WHERE runs > 0;

-- Events and tags

ALTER TABLE actions RENAME TO old;
-- The events that came over HTTP. Each is deleted with its row in `events`.
CREATE TABLE actions (seq INTEGER PRIMARY KEY, role TEXT NOT NULL, address TEXT NOT NULL, type TEXT, payload TEXT NOT NULL);
INSERT INTO actions SELECT seq, role, address, nullif(type, ''), payload FROM old;
DROP TABLE old;

CREATE VIEW action_log AS
SELECT
  seq,
  replace(strftime('%Y-%m-%dT%H:%M:%fZ', received_ms / 1000.0, 'unixepoch'), '.000Z', 'Z') AS received_at,
  role,
  address,
  type,
  actions.payload,
  status,
  reason
FROM actions JOIN events USING (seq);

ALTER TABLE deeds RENAME TO old;
-- What undoable events did. The topic is empty where it was not noted.
CREATE TABLE deeds (id TEXT NOT NULL, topic TEXT NOT NULL, age_ms INTEGER NOT NULL, body TEXT NOT NULL, UNIQUE (id, topic));
INSERT INTO deeds SELECT id, '', age_ms, body FROM old ORDER BY rowid;
DROP TABLE old;

ALTER TABLE tags RENAME TO old;
-- A source that begins with '#' holds no live tags. `memory` is JSON; daemon/gateways/tag_memory.cpp defines it.
CREATE TABLE tags (
  source TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  at_ms INTEGER NOT NULL,
  memory TEXT NOT NULL,
  label TEXT,
  shown, -- the value as text or a number
  changed_s NUMERIC,
  note TEXT,
  PRIMARY KEY (source, name)
) WITHOUT ROWID;
INSERT INTO tags SELECT source, name, value, at_ms, memory, label, shown, changed_ms / 1000.0, note FROM old;
DROP TABLE old;

CREATE VIEW tag_status AS
SELECT
  coalesce(label, replace(source, char(10), '/')) AS source,
  name,
  CASE WHEN label IS NULL THEN value ELSE shown END AS value,
  changed_s AS at_s,
  note
FROM tags WHERE tags.source NOT GLOB '#*';

-- The ERP system

-- The overrides that the bodies of open orders hold. An order with none has its source's values.
CREATE TABLE override_rows (
  order_id TEXT NOT NULL,
  field TEXT NOT NULL,
  value TEXT,
  source_value TEXT,
  since_s NUMERIC NOT NULL,
  PRIMARY KEY (order_id, field)
) WITHOUT ROWID;

CREATE VIEW overrides AS
SELECT order_id, field, value, source_value, since_s FROM override_rows;

-- AUTOINCREMENT, so that no number comes again after all rows have been pruned.
CREATE TABLE feed (
  seq INTEGER PRIMARY KEY AUTOINCREMENT,
  age_ms INTEGER NOT NULL,
  at_s NUMERIC NOT NULL,
  kind TEXT NOT NULL,
  order_id TEXT,
  operation_id TEXT,
  machine_id TEXT,
  done NUMERIC,
  scrap NUMERIC,
  work_s NUMERIC,
  end_s NUMERIC,
  due_s NUMERIC,
  reason TEXT,
  undone_seq INTEGER
);
CREATE INDEX feed_by_order ON feed (order_id, kind);
CREATE INDEX feed_by_undone ON feed (undone_seq) WHERE undone_seq IS NOT NULL;

CREATE VIEW changes AS
SELECT seq, at_s, kind, order_id, operation_id, machine_id, done, scrap, work_s, end_s, due_s, reason, undone_seq AS "of"
FROM feed;

-- What the feed has last said of each open order; see scheduler/feed/date_watch.h.
CREATE TABLE told_dates (order_id TEXT PRIMARY KEY, state INTEGER NOT NULL, end_ms INTEGER) WITHOUT ROWID;

CREATE TABLE sync_states (
  kind TEXT NOT NULL,
  name TEXT NOT NULL,
  every_s NUMERIC NOT NULL,
  reported_s NUMERIC NOT NULL,
  succeeded_s NUMERIC,
  error TEXT,
  summary TEXT,
  summary_s NUMERIC,
  held_load TEXT,
  confirmed INTEGER NOT NULL,
  PRIMARY KEY (kind, name)
) WITHOUT ROWID;

CREATE VIEW sync_status AS
SELECT kind, name, reported_s, succeeded_s, error, summary, held_load FROM sync_states;

CREATE TABLE matched_columns (heading TEXT PRIMARY KEY, flag TEXT NOT NULL) WITHOUT ROWID;
