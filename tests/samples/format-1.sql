-- A dump of a database as release 1.0.0 wrote it. It never changes: every later build must open it whole.
PRAGMA application_id=1111577683;
PRAGMA user_version=1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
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
INSERT INTO head VALUES(1,2,23,97,1797792463000,99227500,0.0,'operation.start DONE/1 and 8 more',0,'UTC');
CREATE TABLE inbox (
  id INTEGER PRIMARY KEY,
  received_ms INTEGER NOT NULL,
  topic TEXT NOT NULL,
  payload BLOB NOT NULL,
  retained INTEGER NOT NULL,
  refusal TEXT NOT NULL
);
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
INSERT INTO events VALUES(1,1797792462493,57,-6802445969992901404,1820208507232766678,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(2,1797792462493,57,-6801320070085802565,-2285007671041426542,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(3,1797792462493,57,-6800757120132347758,-2177347160236753683,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(4,1797792462493,57,-6791749920875746271,6470911856561804409,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(5,1797792462493,57,-6791186970922291464,-3559431299406252731,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(6,1797792462493,57,6060273270182517836,-6040977647381579267,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(7,1797792462493,57,6059147370275418997,-820253922155980908,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(8,1797792462493,57,6061962120043071482,3589473932380000683,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(9,1797792462493,57,6061399170089616675,-7415949441015347045,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(10,1797792462493,57,6064213919857269160,-2975950560739086650,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(11,1797792462493,57,6063088019950170321,-4893080410320905923,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(12,1797792462508,72,6065902769717822806,7839897992230192806,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(13,1797792462508,72,6064776869810723967,-5491636412618564821,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(14,1797792462508,72,6052391970833015188,3051723675467933863,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(15,1797792462508,72,6051829020879560381,6017537151731556515,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(16,1797792462508,72,5405235919311610903,-7780607918559071175,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(17,1797792462508,72,5406361819218709742,3876619604994044000,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(18,1797792462508,72,5403547069451057257,4524019972214549294,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(19,1797792462508,72,5404672969358156096,-4716109548956819428,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(20,1797792462508,72,5401858219590503611,6731019935566101270,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(21,1797792462519,83,3007313864898619065,-4058521328901297934,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(22,1797792462525,89,0,0,'rejected','batsched/events','{oops','payload: malformed JSON at line 1, column 2: syntax error while parsing object key - invalid literal; last read: ''{o''; expected string literal','');
INSERT INTO events VALUES(23,1797792462533,97,9029704508709472387,-7499387109586992551,'waiting','batsched/events','{"order":"LATER","type":"order.hold"}','order: order ''LATER'' is not known','order LATER');
CREATE TABLE tags (
  source TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  at_ms INTEGER NOT NULL,
  PRIMARY KEY (source, name)
) WITHOUT ROWID;
CREATE TABLE machines (id TEXT PRIMARY KEY, state TEXT NOT NULL, until_ms INTEGER, family TEXT, capabilities TEXT NOT NULL, body TEXT NOT NULL);
INSERT INTO machines VALUES('OLD','removed',NULL,NULL,'{}','{"removed":true,"spec":{"id":"OLD"},"spec_stamp":{"at":1797792462493}}');
INSERT INTO machines VALUES('M1','up',NULL,'brass','{"mill":1.25}','{"family":"brass","family_stamp":{"at":1797792462508},"spec":{"capabilities":{"mill":1.25},"closed":[{"from":1829606400000,"to":1829952000000}],"default_setup":600000,"id":"M1","open":[{"from":1798876800000,"to":1798891200000}],"setups":[[["steel","brass"],1500000]],"shifts":[{"days":62,"from":79200000,"to":21600000}]},"spec_stamp":{"at":1797792462493}}');
INSERT INTO machines VALUES('M3','down',NULL,NULL,'{}','{"down":true,"down_since":1797792462508,"down_stamp":{"at":1797792462508},"spec":{"id":"M3"},"spec_stamp":{"at":1797792462493}}');
INSERT INTO machines VALUES('M2','up',NULL,'flange','{}','{"down_stamp":{"at":1797792462519},"family":"flange","family_stamp":{"at":1797792402000,"reported":true},"spec":{"id":"M2","unlimited":true},"spec_stamp":{"at":1797792462493}}');
CREATE TABLE products (id TEXT PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO products VALUES('flange','{"spec":{"id":"flange","routing":{"any_order":[["10","20"]],"operations":[{"capability":"mill","data":{"\"program\"":"7"},"duration":300000,"family":"brass","id":"10","no_pause":true,"per_piece":30000},{"id":"20","machines":[{"machine":"M2","time":3600000}],"wait_after":600000},{"after":["10"],"anywhere":true,"duration":90500,"id":"30","machines":[{"machine":"M1"},{"machine":"M2"}]}],"parallel":true}},"spec_stamp":{"at":1797792462493}}');
CREATE TABLE orders (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  due_ms INTEGER,
  end_ms INTEGER,
  closed_age_ms INTEGER, -- NULL while the plan needs the order
  body TEXT NOT NULL
);
INSERT INTO orders VALUES('A','open',1798761600000,NULL,NULL,'{"arrived_at":1797792462493,"placed_at":1797792462508,"progress":{"10":{"machine":"M1","phase":1,"phase_stamp":{"at":1797792462508},"setup_start":1797792462508},"20":{"count_stamp":{"at":1797792462508},"counted_at":1797792462508,"machine":"M2","phase":2,"phase_stamp":{"at":1797792402000,"reported":true},"pieces_done":10.0,"start":1797792402000},"30":{"pin":{"machine":"M2"},"pin_stamp":{"at":1797792462508}}},"spec":{"after_orders":["DONE"],"data":{"\"part\"":"\"Säge\""},"due":1798761600000,"id":"A","product":"flange","quantity":40.0,"release":1796083200000,"routing":{"any_order":[["10","20"]],"operations":[{"capability":"mill","data":{"\"program\"":"7"},"duration":300000,"family":"brass","id":"10","no_pause":true,"per_piece":30000},{"id":"20","machines":[{"machine":"M2","time":3600000}],"wait_after":600000},{"after":["10"],"anywhere":true,"duration":90500,"id":"30","machines":[{"machine":"M1"},{"machine":"M2"}]}],"parallel":true},"rush":true,"weight":2.0},"spec_stamp":{"at":1797792462493}}');
INSERT INTO orders VALUES('DONE','finished',NULL,1797791962000,72,'{"arrived_at":1797792462493,"placed_at":1797792462493,"progress":{"1":{"end":1797791962000,"machine":"M2","phase":3,"phase_stamp":{"at":1797791962000,"reported":true},"start":1797791862000}},"spec":{"id":"DONE","routing":{"operations":[{"id":"1","machines":[{"machine":"M2","time":60000}]}]}},"spec_stamp":{"at":1797792462493}}');
INSERT INTO orders VALUES('GONE','cancelled',NULL,NULL,72,'{"arrived_at":1797792462493,"cancel_stamp":{"at":1797792462508},"cancelled":true,"placed_at":1797792462493,"spec":{"id":"GONE","routing":{"operations":[{"id":"1","machines":[{"machine":"M1","time":60000}]}]}},"spec_stamp":{"at":1797792462493}}');
INSERT INTO orders VALUES('HELD','held',NULL,NULL,NULL,'{"arrived_at":1797792462493,"held":true,"hold_stamp":{"at":1797792462508},"placed_at":1797792462508,"spec":{"id":"HELD","routing":{"operations":[{"id":"1","machines":[{"machine":"M1","time":60000}]}]}},"spec_stamp":{"at":1797792462493}}');
INSERT INTO orders VALUES('STUCK','open',NULL,NULL,NULL,'{"arrived_at":1797792462493,"placed_at":1797792462493,"spec":{"id":"STUCK","routing":{"operations":[{"id":"1","machines":[{"machine":"M3","time":60000}]}]}},"spec_stamp":{"at":1797792462493}}');
CREATE TABLE pruned_orders (id TEXT PRIMARY KEY, cancelled INTEGER NOT NULL, closed_age_ms INTEGER NOT NULL) WITHOUT ROWID;
CREATE TABLE history (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  start_ms INTEGER,
  end_ms INTEGER NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO history VALUES('DONE','1','M2',1797791862000,1797791962000);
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
INSERT INTO plan_rows VALUES('A','10','M1',1,0,0,1797792462508,1797890400000,1797891600000,1797792463000,40,'{"part":"Säge","program":7}');
INSERT INTO plan_rows VALUES('A','20','M2',2,0,0,1797792402000,1797792402000,1797795162508,1797792402000,40,'{"part":"Säge"}');
INSERT INTO plan_rows VALUES('A','30','M2',0,1,0,1797891600000,1797891600000,1797891690500,1797792463000,40,'{"part":"Säge"}');
CREATE TABLE plan_gaps (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO plan_gaps VALUES('HELD','1','the order is on hold');
INSERT INTO plan_gaps VALUES('STUCK','1','machine M3 is down');
CREATE TABLE plan_orders (order_id TEXT PRIMARY KEY, due_ms INTEGER, end_ms INTEGER, late_because TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO plan_orders VALUES('A',1798761600000,1797891690500,'');
INSERT INTO plan_orders VALUES('HELD',NULL,NULL,'');
INSERT INTO plan_orders VALUES('STUCK',NULL,NULL,'');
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
INSERT INTO plan_log VALUES(1,57,1797792463000,11,'machine.set M1 and 9 more',0,99857000,0.0);
INSERT INTO plan_log VALUES(2,72,1797792463000,20,'operation.start DONE/1 and 8 more',0,99227500,0.0);
CREATE INDEX events_by_hash ON events (id_hash, content_hash);
CREATE INDEX events_not_applied ON events (status, seq) WHERE payload IS NOT NULL;
CREATE INDEX orders_by_closing ON orders (closed_age_ms);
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
COMMIT;
