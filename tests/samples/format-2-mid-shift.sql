-- A dump of release 1.1.0's database, killed in mid-shift with format-2-mid-shift.toml as its settings, and with a
-- message added to its inbox.
PRAGMA application_id=1111577683;
PRAGMA user_version=2;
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
INSERT INTO head VALUES(1,6,30,214,1798190772000,24911533,6912533.0,'machine.down Lathe',0,'UTC');
CREATE TABLE inbox (
  id INTEGER PRIMARY KEY,
  received_ms INTEGER NOT NULL,
  topic TEXT NOT NULL,
  payload BLOB NOT NULL,
  retained INTEGER NOT NULL,
  refusal TEXT NOT NULL
, role TEXT NOT NULL DEFAULT '', address TEXT NOT NULL DEFAULT '', ticket INTEGER NOT NULL DEFAULT 0);
INSERT INTO inbox VALUES(1,1798190773091,'batsched/events',X'7b2274797065223a226f726465722e686f6c64222c226f72646572223a2243227d',0,'','','',0);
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
INSERT INTO events VALUES(1,1798190771474,97,-3459535969746052619,-3346170362743878295,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(2,1798190771474,97,-2811816968271193527,-6456401202431527011,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(3,1798190771474,97,-2810691068364094688,-1024397868521234610,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(4,1798190771474,97,-2809565168456995849,2794020197015622796,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(5,1798190771474,97,-2808439268549897010,5352823855634294910,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(6,1798190771474,97,-2815194667992300819,2602288605413013470,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(7,1798190771474,97,-2814631718038846012,-277391030498695095,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(8,1798190771474,97,-2813505818131747173,6330719539196896991,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(9,1798190771474,97,-2812379918224648334,-5935241110797619991,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(10,1798190771474,97,-2803935668921690879,6009980683820404717,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(11,1798190771474,97,-2802809769014592040,9089657729662274129,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(12,1798190771474,97,-2156779617400286594,5204360360741875898,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(13,1798190771474,97,-2157905517307385433,-5594427604767183994,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(14,1798190771474,97,-2158468467260840240,1143627571911869800,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(15,1798190771474,97,-2159594367167939079,7100816264134872808,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(16,1798190771505,127,-2160720267075037918,4708407632489411370,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(17,1798190771505,127,-2161846166982136757,5479985515458204096,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(18,1798190771505,127,-2162409116935591564,1064244827125666111,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(19,1798190771505,127,-2163535016842690403,6112195702491290729,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(20,1798190771505,127,-2148898318050783946,-764417450878571768,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(21,1798190771505,127,-2150024217957882785,-3595716358004237383,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(22,1798190771505,127,-1624465356399557837,2722926707209674808,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(23,1798190771505,127,-1623339456492458998,2859324280869971217,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(24,1798190771505,127,-1626154206260111483,-4432653999829026904,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(25,1798190771533,157,6284827472281323626,4391326192795866466,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(26,1798190771561,185,7305414985740658273,-1641767367722724804,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(27,1798190771573,197,1789117323158351366,963221895364985537,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(28,1798190771583,205,-1625591256306656676,-6809512216332328669,'waiting','batsched/events','{"event_id":"1798190771455843763","id":"G","product":"gear","quantity":5,"type":"order.set"}','product: product ''gear'' is not known','product gear');
INSERT INTO events VALUES(29,1798190771583,205,-1620524706724806513,-7592483095440644561,'rejected','batsched/events','{"event_id":"1798190771455843764","type":"order.hold"}','order: it is missing','');
INSERT INTO events VALUES(30,1798190771591,214,-1619961756771351706,-4999449223400155831,'applied',NULL,NULL,NULL,NULL);
CREATE TABLE tags (
  source TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  at_ms INTEGER NOT NULL, memory TEXT NOT NULL DEFAULT '', label TEXT, shown, changed_ms INTEGER, note TEXT,
  PRIMARY KEY (source, name)
) WITHOUT ROWID;
INSERT INTO tags VALUES('plant/kepware','count','507',0,'{"buried":false,"changed_at":1798190771533,"first_heard":1798190771528,"has_first":true,"note":"fired operation.progress","values":[[500,0],[507,0]]}','plant/kepware',507,1798190771533,'fired operation.progress');
INSERT INTO tags VALUES('plant/kepware','order','"A"',0,'{"buried":false,"changed_at":1798190771528,"first_heard":1798190771528,"has_first":true,"note":"","values":[["A",0]]}','plant/kepware','A',1798190771528,NULL);
CREATE TABLE machines (id TEXT PRIMARY KEY, state TEXT NOT NULL, until_ms INTEGER, family TEXT, capabilities TEXT NOT NULL, body TEXT NOT NULL, removed_age_ms INTEGER);
INSERT INTO machines VALUES('Mill','up',NULL,'shaft','{"mill":1.25}','{"family":"shaft","family_stamp":{"at":1798188971000,"reported":true,"seq":20},"spec":{"capabilities":{"mill":1.25},"default_setup":600000,"id":"Mill","needs":[{"during":2,"resources":["crew"]}],"setups":[[["hub","shaft"],720000],[["shaft","hub"],1500000]]},"spec_stamp":{"at":1798190771474,"seq":5},"step":"shaft\u00000020"}',NULL);
INSERT INTO machines VALUES('Oven','up',NULL,NULL,'{}','{"changes":{"all":[{"reason":"relining","spell":{"from":2214540000000,"to":2214568800000},"stamp":{"at":1798190771505,"seq":23}}]},"spec":{"batch":200.0,"closed":[{"from":2214540000000,"to":2214568800000}],"id":"Oven"},"spec_stamp":{"at":1798190771474,"seq":7}}',NULL);
INSERT INTO machines VALUES('Saw','up',NULL,'hub','{}','{"family":"hub","family_stamp":{"at":1798190771561,"seq":26},"spec":{"default_setup":600000,"id":"Saw","needs":[{"capability":"setting","during":1}],"setups":[[["hub","shaft"],720000],[["shaft","hub"],1500000]]},"spec_stamp":{"at":1798190771474,"seq":4},"step":"hub\u00000010"}',NULL);
INSERT INTO machines VALUES('Lathe','down',2208988800000,'','{}','{"down":true,"down_since":1798190771591,"down_stamp":{"at":1798190771591,"seq":30},"down_until":2208988800000,"family":"","family_stamp":{"at":1798190771505,"seq":22},"spec":{"id":"Lathe","shifts":[{"days":62,"from":21600000,"to":50400000}]},"spec_stamp":{"at":1798190771474,"seq":6},"step":"\u0000F\u00001"}',NULL);
CREATE TABLE products (id TEXT PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO products VALUES('hub','{"spec":{"id":"hub","routing":{"operations":[{"id":"0010","machines":[{"machine":"Saw"}],"per_piece":30500},{"capability":"mill","id":"0020","needs":[{"resources":["jig"]}],"per_piece":60000},{"id":"0030","machines":[{"machine":"Oven","time":7200000}]}]}},"spec_stamp":{"at":1798190771474,"seq":9}}');
INSERT INTO products VALUES('shaft','{"spec":{"id":"shaft","routing":{"operations":[{"id":"0010","machines":[{"machine":"Saw"}],"per_piece":30500},{"capability":"mill","id":"0020","needs":[{"resources":["jig"]}],"per_piece":60000},{"id":"0030","machines":[{"machine":"Oven","time":7200000}]}]}},"spec_stamp":{"at":1798190771474,"seq":8}}');
CREATE TABLE orders (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  due_ms INTEGER,
  end_ms INTEGER,
  closed_age_ms INTEGER, -- NULL while the plan needs the order
  body TEXT NOT NULL
, short NUMERIC NOT NULL DEFAULT 0, product TEXT NOT NULL DEFAULT '');
INSERT INTO orders VALUES('A','open',1798194371000,NULL,NULL,'{"arrived_at":1798190771474,"factors":{"0010":{"Saw":1.08},"0020":{"Mill":1.0},"0030":{"Oven":1.0}},"placed_at":1798190771505,"progress":{"0010":{"begun_at":1798181771000,"booked":{"done":96.0,"scrap":4.0},"count_stamp":{"at":1798183571000,"reported":true,"seq":17},"end":1798186871000,"last_run":{"earliest_start":1798183571000,"end":1798186871000,"finished":true,"machine":"Saw","number":2,"pieces":{"done":51.0,"scrap":3.0},"planned_work":1647000,"start":1798184771000,"work":2100000},"machine":"Saw","phase":3,"phase_stamp":{"at":1798186871000,"reported":true,"seq":19},"pieces_done":45.0,"scrap":4.0,"scrap_at_count":1.0,"scrap_stamp":{"at":1798186871000,"reported":true,"seq":19},"start":1798184771000},"0020":{"begun_at":1798188971000,"count_stamp":{"at":1798190171000,"reported":true,"seq":21},"counted_at":1798190771533,"holds":[{"resource":"jig"},{"during":2,"resource":"crew"}],"machine":"Mill","phase":2,"phase_stamp":{"at":1798188971000,"reported":true,"seq":20},"pieces_done":27.0,"start":1798188971000}},"spec":{"data":{"\"customer\"":"\"Süd\""},"due":1798194371000,"id":"A","product":"shaft","quantity":100.0,"routing":{"operations":[{"id":"0010","machines":[{"machine":"Saw"}],"per_piece":30500},{"capability":"mill","id":"0020","needs":[{"resources":["jig"]}],"per_piece":60000},{"id":"0030","machines":[{"machine":"Oven","time":7200000}]}]}},"spec_stamp":{"at":1798190771474,"seq":10}}',4,'shaft');
INSERT INTO orders VALUES('B','open',2214950400000,NULL,NULL,'{"arrived_at":1798190771474,"factors":{"0010":{"Saw":1.0},"0020":{"Mill":1.0},"0030":{"Oven":1.0}},"placed_at":1798190771474,"progress":{"0010":{"holds":[{"during":1,"resource":"Anna"}],"machine":"Saw","phase":1,"phase_stamp":{"at":1798190771561,"seq":26},"setup":1500000,"setup_start":1798190771561}},"spec":{"due":2214950400000,"id":"B","product":"hub","quantity":40.0,"routing":{"operations":[{"id":"0010","machines":[{"machine":"Saw"}],"per_piece":30500},{"capability":"mill","id":"0020","needs":[{"resources":["jig"]}],"per_piece":60000},{"id":"0030","machines":[{"machine":"Oven","time":7200000}]}]}},"spec_stamp":{"at":1798190771474,"seq":11}}',0,'hub');
INSERT INTO orders VALUES('C','open',NULL,NULL,NULL,'{"arrived_at":1798190771474,"factors":{"0010":{"Saw":1.08},"0020":{"Mill":1.0},"0030":{"Oven":1.0}},"placed_at":1798190771474,"spec":{"after_orders":["A"],"id":"C","product":"shaft","quantity":12.5,"routing":{"operations":[{"id":"0010","machines":[{"machine":"Saw"}],"per_piece":30500},{"capability":"mill","id":"0020","needs":[{"resources":["jig"]}],"per_piece":60000},{"id":"0030","machines":[{"machine":"Oven","time":7200000}]}]}},"spec_stamp":{"at":1798190771474,"seq":12}}',0,'shaft');
INSERT INTO orders VALUES('D','open',NULL,NULL,NULL,'{"arrived_at":1798190771474,"factors":{"1":{"Lathe":1.0},"2":{"Oven":1.0}},"placed_at":1798190771474,"spec":{"id":"D","routing":{"operations":[{"id":"1","machines":[{"machine":"Lathe","time":10800000}]},{"id":"2","machines":[{"machine":"Oven","time":3600000}]}]}},"spec_stamp":{"at":1798190771474,"seq":13}}',0,'');
INSERT INTO orders VALUES('E','held',NULL,NULL,NULL,'{"arrived_at":1798190771474,"factors":{"1":{"Lathe":1.0}},"held":true,"held_at":1798190771573,"hold_stamp":{"at":1798190771573,"seq":27},"placed_at":1798190771573,"progress":{"1":{"pin":{"machine":"Lathe"},"pin_stamp":{"at":1798190771505,"seq":24}}},"spec":{"id":"E","routing":{"operations":[{"id":"1","machines":[{"machine":"Lathe","time":3600000}]}]}},"spec_stamp":{"at":1798190771474,"seq":14}}',0,'');
INSERT INTO orders VALUES('F','finished',NULL,1798190771505,127,'{"arrived_at":1798190771474,"factors":{"1":{"Lathe":1.0}},"placed_at":1798190771474,"progress":{"1":{"begun_at":1798190771505,"booked":{"done":1.0},"end":1798190771505,"last_run":{"end":1798190771505,"finished":true,"machine":"Lathe","number":1,"pieces":{"done":1.0},"planned_work":3600000},"machine":"Lathe","phase":3,"phase_stamp":{"at":1798190771505,"seq":22}}},"spec":{"id":"F","routing":{"operations":[{"id":"1","machines":[{"machine":"Lathe","time":3600000}]}]}},"spec_stamp":{"at":1798190771474,"seq":15}}',0,'');
CREATE TABLE pruned_orders (id TEXT PRIMARY KEY, cancelled INTEGER NOT NULL, closed_age_ms INTEGER NOT NULL) WITHOUT ROWID;
CREATE TABLE history (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  start_ms INTEGER,
  end_ms INTEGER NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO history VALUES('A','0010','Saw',1798184771000,1798186871000);
INSERT INTO history VALUES('F','1','Lathe',NULL,1798190771505);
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
  data TEXT NOT NULL, done NUMERIC NOT NULL DEFAULT 0, scrap NUMERIC NOT NULL DEFAULT 0, overdue INTEGER NOT NULL DEFAULT 0, setup_end_ms INTEGER NOT NULL DEFAULT 0, holds TEXT, pauses TEXT, product TEXT NOT NULL DEFAULT '', due_ms INTEGER, work_ms INTEGER NOT NULL DEFAULT 0,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO plan_rows VALUES('A','0020','Mill',2,0,0,1798188971000,1798188971000,1798194083533,1798188971000,96,'{"customer":"Süd"}',27,0,0,1798188971000,'[["jig","all",0],["crew","work",0]]',NULL,'shaft',1798194371000,5112533);
INSERT INTO plan_rows VALUES('A','0030','Oven',0,0,0,1798194083533,1798194083533,1798201283533,1798190772000,96,'{"customer":"Süd"}',0,0,0,1798194083533,NULL,NULL,'shaft',1798194371000,7200000);
INSERT INTO plan_rows VALUES('B','0010','Saw',1,0,1500000,1798190771561,1798192271561,1798193491561,1798190772000,40,'',0,0,0,1798192271561,'[["Anna","setup",0]]',NULL,'hub',2214950400000,1220000);
INSERT INTO plan_rows VALUES('B','0020','Mill',0,0,1500000,1798194083533,1798195583533,1798197503533,1798190772000,40,'',0,0,0,1798195583533,'[["jig","all",0],["crew","work",0]]',NULL,'hub',2214950400000,1920000);
INSERT INTO plan_rows VALUES('B','0030','Oven',0,0,0,1798201283533,1798201283533,1798208483533,1798190772000,40,'',0,0,0,1798201283533,NULL,NULL,'hub',2214950400000,7200000);
INSERT INTO plan_rows VALUES('C','0010','Saw',0,0,720000,1798200563533,1798201283533,1798201695283,1798190772000,12.5,'',0,0,0,1798201283533,'[["Anna","setup",0]]',NULL,'shaft',NULL,411750);
INSERT INTO plan_rows VALUES('C','0020','Mill',0,0,720000,1798200975283,1798201695283,1798202295283,1798190772000,12.5,'',0,0,0,1798201695283,'[["jig","all",0],["crew","work",0]]',NULL,'shaft',NULL,600000);
INSERT INTO plan_rows VALUES('C','0030','Oven',0,0,0,1798208483533,1798208483533,1798215683533,1798190772000,12.5,'',0,0,0,1798208483533,NULL,NULL,'shaft',NULL,7200000);
CREATE TABLE plan_gaps (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO plan_gaps VALUES('D','1','machine Lathe has no open time for it within the planning horizon');
INSERT INTO plan_gaps VALUES('D','2','it follows operation 1, which is unscheduled');
INSERT INTO plan_gaps VALUES('E','1','the order is on hold');
CREATE TABLE plan_orders (order_id TEXT PRIMARY KEY, due_ms INTEGER, end_ms INTEGER, late_because TEXT NOT NULL, least_end_ms INTEGER, short NUMERIC NOT NULL DEFAULT 0) WITHOUT ROWID;
INSERT INTO plan_orders VALUES('A',1798194371000,1798201283533,'even without waiting, its work up to operation 0030 on Oven would end 1 h 55 min late',NULL,4);
INSERT INTO plan_orders VALUES('B',2214950400000,1798208483533,'',NULL,0);
INSERT INTO plan_orders VALUES('C',NULL,1798215683533,'',NULL,0);
INSERT INTO plan_orders VALUES('D',NULL,NULL,'',NULL,0);
INSERT INTO plan_orders VALUES('E',NULL,NULL,'',NULL,0);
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
INSERT INTO plan_log VALUES(1,97,1798190772000,15,'resource.set Anna and 12 more',0,248400000,11451000.0);
INSERT INTO plan_log VALUES(2,127,1798190772000,24,'operation.start A/0010 and 8 more',0,28800000,6648000.0);
INSERT INTO plan_log VALUES(3,157,1798190772000,25,'operation.progress A/20',0,28800000,6912533.0);
INSERT INTO plan_log VALUES(4,185,1798190772000,26,'operation.setup B/0010',0,28800000,6912533.0);
INSERT INTO plan_log VALUES(5,197,1798190772000,27,'order.hold E',0,28800000,6912533.0);
INSERT INTO plan_log VALUES(6,214,1798190772000,30,'machine.down Lathe',0,24911533,6912533.0);
CREATE TABLE resources (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  until_ms INTEGER,
  count INTEGER NOT NULL,
  capabilities TEXT NOT NULL,
  body TEXT NOT NULL,
  removed_age_ms INTEGER
);
INSERT INTO resources VALUES('Anna','up',NULL,1,'["setting"]','{"spec":{"capabilities":["setting"],"id":"Anna"},"spec_stamp":{"at":1798190771474,"seq":1}}',NULL);
INSERT INTO resources VALUES('crew','up',NULL,2,'[]','{"spec":{"count":2,"id":"crew"},"spec_stamp":{"at":1798190771474,"seq":2}}',NULL);
INSERT INTO resources VALUES('jig','up',NULL,1,'[]','{"spec":{"id":"jig"},"spec_stamp":{"at":1798190771474,"seq":3}}',NULL);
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
INSERT INTO runs VALUES('A',1798190771474,'0010',1,127,'shaft','Saw',NULL,1798181771000,1798183571000,1800000,1403000,45,1,0);
INSERT INTO runs VALUES('A',1798190771474,'0010',2,127,'shaft','Saw',NULL,1798184771000,1798186871000,2100000,1647000,51,3,1);
INSERT INTO runs VALUES('F',1798190771474,'1',1,127,'','Lathe',NULL,NULL,1798190771505,NULL,3600000,1,0,1);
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
INSERT INTO step_beliefs VALUES('shaft','0010','Saw',127,1798186871000,2,1.1225878686755770274,0,30500,'{"ballot":{"noise":{"sum":1.9170247775569476e-05,"weight":1.0},"parts":[{"sum":3.3656263611447526,"weight":13.683985460765447},{"sum":3.0335391194977857,"weight":12.3337830025053},{"sum":3.1102617054088144,"weight":12.645722189290654},{"sum":3.2759697171850175,"weight":13.319458896982312}],"wrongness":{"sum":0.01027077612859012,"weight":0.6662810873337188}},"doubt":0.02119375573921029,"error":0.1156366170143178,"evidence":{"error":0.2459536639230314,"freedom":1.0,"noise":0.09,"squares":1.9170247775569476e-05,"worth":1.996533795493934},"quantity":100.0,"routings":[{"timing":{"per_piece":30500.0}}],"samples":[{"end":1798183571000,"error":0.24917386378179507,"run":14850825112459934303},{"end":1798186871000,"error":0.24298189353387406,"run":14849699212552835464}]}');
CREATE TABLE machine_beliefs (machine_id TEXT PRIMARY KEY, drift REAL NOT NULL, body TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO machine_beliefs VALUES('Saw',1.0,'{"last_step":10020045682681789570,"seen_since":1798181771000}');
CREATE TABLE forecasts (number INTEGER PRIMARY KEY, body TEXT NOT NULL);
CREATE TABLE subscriptions (filter TEXT PRIMARY KEY, session TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO subscriptions VALUES('batsched/events/#','batsched at 127.0.0.1:45297');
INSERT INTO subscriptions VALUES('plant/kepware','batsched at 127.0.0.1:45297');
CREATE TABLE stood_plans (
  revision INTEGER PRIMARY KEY,
  now_ms INTEGER NOT NULL,
  makespan_ms INTEGER NOT NULL,
  until_ms INTEGER NOT NULL,
  interruptions TEXT NOT NULL, -- a JSON list of those that it knew
  outdated INTEGER NOT NULL
);
INSERT INTO stood_plans VALUES(4,1798190772000,28800000,1798190772000,'[]',0);
INSERT INTO stood_plans VALUES(5,1798190772000,28800000,1798190772000,'["order E"]',0);
CREATE TABLE stood_rows(
  revision,
  order_id TEXT,
  operation_id TEXT,
  machine_id TEXT,
  state INT,
  pin INT,
  setup_ms INT,
  setup_start_ms INT,
  start_ms INT,
  end_ms INT,
  placed_ms INT,
  quantity NUM,
  data TEXT,
  done NUM,
  scrap NUM,
  overdue INT,
  setup_end_ms INT,
  holds TEXT,
  pauses TEXT,
  product TEXT,
  due_ms INT,
  work_ms INT
);
INSERT INTO stood_rows VALUES(4,'A','0020','Mill',2,0,0,1798188971000,1798188971000,1798194083533,1798188971000,96,'{"customer":"Süd"}',27,0,0,1798188971000,'[["jig","all",0],["crew","work",0]]',NULL,'shaft',1798194371000,5112533);
INSERT INTO stood_rows VALUES(4,'A','0030','Oven',0,0,0,1798194083533,1798194083533,1798201283533,1798190772000,96,'{"customer":"Süd"}',0,0,0,1798194083533,NULL,NULL,'shaft',1798194371000,7200000);
INSERT INTO stood_rows VALUES(4,'B','0010','Saw',1,0,1500000,1798190771561,1798192271561,1798193491561,1798190772000,40,'',0,0,0,1798192271561,'[["Anna","setup",0]]',NULL,'hub',2214950400000,1220000);
INSERT INTO stood_rows VALUES(4,'B','0020','Mill',0,0,1500000,1798194083533,1798195583533,1798197503533,1798190772000,40,'',0,0,0,1798195583533,'[["jig","all",0],["crew","work",0]]',NULL,'hub',2214950400000,1920000);
INSERT INTO stood_rows VALUES(4,'B','0030','Oven',0,0,0,1798205172000,1798205172000,1798212372000,1798190772000,40,'',0,0,0,1798205172000,NULL,NULL,'hub',2214950400000,7200000);
INSERT INTO stood_rows VALUES(4,'C','0010','Saw',0,0,720000,1798200563533,1798201283533,1798201695283,1798190772000,12.5,'',0,0,0,1798201283533,'[["Anna","setup",0]]',NULL,'shaft',NULL,411750);
INSERT INTO stood_rows VALUES(4,'C','0020','Mill',0,0,720000,1798200975283,1798201695283,1798202295283,1798190772000,12.5,'',0,0,0,1798201695283,'[["jig","all",0],["crew","work",0]]',NULL,'shaft',NULL,600000);
INSERT INTO stood_rows VALUES(4,'C','0030','Oven',0,0,0,1798212372000,1798212372000,1798219572000,1798190772000,12.5,'',0,0,0,1798212372000,NULL,NULL,'shaft',NULL,7200000);
INSERT INTO stood_rows VALUES(4,'D','1','Lathe',0,0,0,1798190772000,1798190772000,1798201572000,1798190772000,1,'',0,0,0,1798190772000,NULL,NULL,'',NULL,10800000);
INSERT INTO stood_rows VALUES(4,'D','2','Oven',0,0,0,1798201572000,1798201572000,1798205172000,1798190772000,1,'',0,0,0,1798201572000,NULL,NULL,'',NULL,3600000);
INSERT INTO stood_rows VALUES(4,'E','1','Lathe',0,1,0,1798201572000,1798201572000,1798205172000,1798190772000,1,'',0,0,0,1798201572000,NULL,NULL,'',NULL,3600000);
INSERT INTO stood_rows VALUES(5,'A','0020','Mill',2,0,0,1798188971000,1798188971000,1798194083533,1798188971000,96,'{"customer":"Süd"}',27,0,0,1798188971000,'[["jig","all",0],["crew","work",0]]',NULL,'shaft',1798194371000,5112533);
INSERT INTO stood_rows VALUES(5,'A','0030','Oven',0,0,0,1798194083533,1798194083533,1798201283533,1798190772000,96,'{"customer":"Süd"}',0,0,0,1798194083533,NULL,NULL,'shaft',1798194371000,7200000);
INSERT INTO stood_rows VALUES(5,'B','0010','Saw',1,0,1500000,1798190771561,1798192271561,1798193491561,1798190772000,40,'',0,0,0,1798192271561,'[["Anna","setup",0]]',NULL,'hub',2214950400000,1220000);
INSERT INTO stood_rows VALUES(5,'B','0020','Mill',0,0,1500000,1798194083533,1798195583533,1798197503533,1798190772000,40,'',0,0,0,1798195583533,'[["jig","all",0],["crew","work",0]]',NULL,'hub',2214950400000,1920000);
INSERT INTO stood_rows VALUES(5,'B','0030','Oven',0,0,0,1798205172000,1798205172000,1798212372000,1798190772000,40,'',0,0,0,1798205172000,NULL,NULL,'hub',2214950400000,7200000);
INSERT INTO stood_rows VALUES(5,'C','0010','Saw',0,0,720000,1798200563533,1798201283533,1798201695283,1798190772000,12.5,'',0,0,0,1798201283533,'[["Anna","setup",0]]',NULL,'shaft',NULL,411750);
INSERT INTO stood_rows VALUES(5,'C','0020','Mill',0,0,720000,1798200975283,1798201695283,1798202295283,1798190772000,12.5,'',0,0,0,1798201695283,'[["jig","all",0],["crew","work",0]]',NULL,'shaft',NULL,600000);
INSERT INTO stood_rows VALUES(5,'C','0030','Oven',0,0,0,1798212372000,1798212372000,1798219572000,1798190772000,12.5,'',0,0,0,1798212372000,NULL,NULL,'shaft',NULL,7200000);
INSERT INTO stood_rows VALUES(5,'D','1','Lathe',0,0,0,1798190772000,1798190772000,1798201572000,1798190772000,1,'',0,0,0,1798190772000,NULL,NULL,'',NULL,10800000);
INSERT INTO stood_rows VALUES(5,'D','2','Oven',0,0,0,1798201572000,1798201572000,1798205172000,1798190772000,1,'',0,0,0,1798201572000,NULL,NULL,'',NULL,3600000);
CREATE TABLE promise (one INTEGER PRIMARY KEY CHECK (one = 1), order_id TEXT NOT NULL, end_ms INTEGER NOT NULL);
CREATE TABLE actions (
  seq INTEGER PRIMARY KEY,
  role TEXT NOT NULL,
  address TEXT NOT NULL,
  type TEXT NOT NULL,
  payload TEXT NOT NULL
);
INSERT INTO actions VALUES(26,'operator','127.0.0.1','operation.setup','{"event_id":"tab1-7","machine":"Saw","operation":"0010","order":"B","type":"operation.setup","undoable":true}');
INSERT INTO actions VALUES(27,'planner','127.0.0.1','order.hold','{"event_id":"desk-1","order":"E","type":"order.hold","undoable":true}');
CREATE TABLE deeds (id TEXT PRIMARY KEY, age_ms INTEGER NOT NULL, body TEXT NOT NULL);
INSERT INTO deeds VALUES('tab1-7',185,'{"after":{"machines":{"Saw":{"family":"hub","family_stamp":{"at":1798190771561,"seq":26},"spec":{"default_setup":600000,"id":"Saw","needs":[{"capability":"setting","during":1}],"setups":[[["hub","shaft"],720000],[["shaft","hub"],1500000]]},"spec_stamp":{"at":1798190771474,"seq":4},"step":"hub\u00000010"}},"orders":{"B":{"arrived_at":1798190771474,"placed_at":1798190771474,"progress":{"0010":{"holds":[{"during":1,"resource":"Anna"}],"machine":"Saw","phase":1,"phase_stamp":{"at":1798190771561,"seq":26},"setup":1500000,"setup_start":1798190771561}},"spec_stamp":{"at":1798190771474,"seq":11}}}},"before":{"machines":{"Saw":{"family":"shaft","family_stamp":{"at":1798190771474,"seq":4},"spec":{"default_setup":600000,"id":"Saw","needs":[{"capability":"setting","during":1}],"setups":[[["hub","shaft"],720000],[["shaft","hub"],1500000]]},"spec_stamp":{"at":1798190771474,"seq":4}}},"orders":{"B":{"arrived_at":1798190771474,"placed_at":1798190771474,"progress":{"0010":{}},"spec_stamp":{"at":1798190771474,"seq":11}}}},"from_the_floor":true,"operation":"0010","order":"B","seq":26}');
INSERT INTO deeds VALUES('desk-1',197,'{"after":{"orders":{"E":{"arrived_at":1798190771474,"held":true,"held_at":1798190771573,"hold_stamp":{"at":1798190771573,"seq":27},"placed_at":1798190771573,"spec_stamp":{"at":1798190771474,"seq":14}}}},"before":{"orders":{"E":{"arrived_at":1798190771474,"placed_at":1798190771505,"spec_stamp":{"at":1798190771474,"seq":14}}}},"seq":27}');
CREATE TABLE loads (
  machine_id TEXT NOT NULL,
  day INTEGER NOT NULL, -- the plant's date, in days since 1970
  open_ms INTEGER NOT NULL,
  setup_ms INTEGER NOT NULL,
  work_ms INTEGER NOT NULL,
  PRIMARY KEY (day, machine_id) -- today's rows change most, and so share their pages
) WITHOUT ROWID;
INSERT INTO loads VALUES('Lathe',20812,0,0,0);
INSERT INTO loads VALUES('Mill',20812,52428000,2220000,5831533);
INSERT INTO loads VALUES('Oven',20812,52428000,0,21600000);
INSERT INTO loads VALUES('Saw',20812,52428000,2219561,1631750);
INSERT INTO loads VALUES('Lathe',20813,0,0,0);
INSERT INTO loads VALUES('Mill',20813,86400000,0,0);
INSERT INTO loads VALUES('Oven',20813,86400000,0,0);
INSERT INTO loads VALUES('Saw',20813,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20814,0,0,0);
INSERT INTO loads VALUES('Mill',20814,86400000,0,0);
INSERT INTO loads VALUES('Oven',20814,86400000,0,0);
INSERT INTO loads VALUES('Saw',20814,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20815,0,0,0);
INSERT INTO loads VALUES('Mill',20815,86400000,0,0);
INSERT INTO loads VALUES('Oven',20815,86400000,0,0);
INSERT INTO loads VALUES('Saw',20815,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20816,0,0,0);
INSERT INTO loads VALUES('Mill',20816,86400000,0,0);
INSERT INTO loads VALUES('Oven',20816,86400000,0,0);
INSERT INTO loads VALUES('Saw',20816,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20817,0,0,0);
INSERT INTO loads VALUES('Mill',20817,86400000,0,0);
INSERT INTO loads VALUES('Oven',20817,86400000,0,0);
INSERT INTO loads VALUES('Saw',20817,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20818,0,0,0);
INSERT INTO loads VALUES('Mill',20818,86400000,0,0);
INSERT INTO loads VALUES('Oven',20818,86400000,0,0);
INSERT INTO loads VALUES('Saw',20818,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20819,0,0,0);
INSERT INTO loads VALUES('Mill',20819,86400000,0,0);
INSERT INTO loads VALUES('Oven',20819,86400000,0,0);
INSERT INTO loads VALUES('Saw',20819,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20820,0,0,0);
INSERT INTO loads VALUES('Mill',20820,86400000,0,0);
INSERT INTO loads VALUES('Oven',20820,86400000,0,0);
INSERT INTO loads VALUES('Saw',20820,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20821,0,0,0);
INSERT INTO loads VALUES('Mill',20821,86400000,0,0);
INSERT INTO loads VALUES('Oven',20821,86400000,0,0);
INSERT INTO loads VALUES('Saw',20821,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20822,0,0,0);
INSERT INTO loads VALUES('Mill',20822,86400000,0,0);
INSERT INTO loads VALUES('Oven',20822,86400000,0,0);
INSERT INTO loads VALUES('Saw',20822,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20823,0,0,0);
INSERT INTO loads VALUES('Mill',20823,86400000,0,0);
INSERT INTO loads VALUES('Oven',20823,86400000,0,0);
INSERT INTO loads VALUES('Saw',20823,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20824,0,0,0);
INSERT INTO loads VALUES('Mill',20824,86400000,0,0);
INSERT INTO loads VALUES('Oven',20824,86400000,0,0);
INSERT INTO loads VALUES('Saw',20824,86400000,0,0);
INSERT INTO loads VALUES('Lathe',20825,0,0,0);
INSERT INTO loads VALUES('Mill',20825,86400000,0,0);
INSERT INTO loads VALUES('Oven',20825,86400000,0,0);
INSERT INTO loads VALUES('Saw',20825,86400000,0,0);
CREATE INDEX events_by_hash ON events (id_hash, content_hash);
CREATE INDEX events_not_applied ON events (status, seq) WHERE payload IS NOT NULL;
CREATE INDEX orders_by_closing ON orders (closed_age_ms);
CREATE VIEW unscheduled_operations AS
SELECT order_id, operation_id, reason FROM plan_gaps;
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
CREATE INDEX orders_by_number ON orders (ltrim(id, '0')) WHERE id GLOB '0*';
CREATE INDEX pruned_orders_by_number ON pruned_orders (ltrim(id, '0')) WHERE id GLOB '0*';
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
COMMIT;
