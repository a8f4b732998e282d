-- A dump of a database as release 1.1.0 wrote it. It never changes: every later build must open it whole.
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
INSERT INTO head VALUES(1,4,65,4967,1798149924000,7519680,0.0,'operation.start DONE/1 and 9 more',0,'UTC');
CREATE TABLE inbox (
  id INTEGER PRIMARY KEY,
  received_ms INTEGER NOT NULL,
  topic TEXT NOT NULL,
  payload BLOB NOT NULL,
  retained INTEGER NOT NULL,
  refusal TEXT NOT NULL
, role TEXT NOT NULL DEFAULT '', address TEXT NOT NULL DEFAULT '', ticket INTEGER NOT NULL DEFAULT 0);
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
INSERT INTO events VALUES(1,1798149919777,912,9029704508709472387,-8036553317668942371,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(2,1798149919777,912,9029704508709472387,5063894299061406624,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(3,1798149919777,912,9029704508709472387,-1419344288872100012,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(4,1798149919777,912,9029704508709472387,70161782983539597,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(5,1798149919777,912,9029704508709472387,-7581138566995531103,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(6,1798149919777,912,9029704508709472387,-4824710856359559998,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(7,1798149919777,912,9029704508709472387,-1222484993617417907,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(8,1798149919777,912,9029704508709472387,4556346255201748517,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(9,1798149919777,912,9029704508709472387,-1261160174766159250,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(10,1798149919785,924,9029704508709472387,8031921377857671809,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(11,1798149919785,924,9029704508709472387,-5555717807822688107,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(12,1798149919785,924,9029704508709472387,357524925652530770,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(13,1798149919785,924,9029704508709472387,9066500550599927956,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(14,1798149919785,924,9029704508709472387,9110954325101809118,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(15,1798149919785,924,9029704508709472387,437966012783676119,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(16,1798149919785,924,9029704508709472387,6650123147838624779,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(17,1798149919785,924,9029704508709472387,4895171761726315583,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(18,1798149919785,924,9029704508709472387,-4876871750058977713,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(19,1798149919785,924,9029704508709472387,3249466738574750686,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(20,1798149919785,924,9029704508709472387,6707621911719191513,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(21,1798149919785,924,9029704508709472387,6916485621759452753,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(22,1798149919785,924,9029704508709472387,-7009800229595377195,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(23,1798149919785,924,9029704508709472387,-5272025424470305575,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(24,1798149919785,924,9029704508709472387,-7386425015332157650,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(25,1798149919785,924,9029704508709472387,-5207883257207710376,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(26,1798149919785,924,9029704508709472387,-994573169500931278,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(27,1798149919785,924,9029704508709472387,4036607190660183312,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(28,1798149919785,924,9029704508709472387,5988711001113360991,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(29,1798149919785,924,9029704508709472387,-1767086313673877098,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(30,1798149919785,924,9029704508709472387,5483082241612037880,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(31,1798149919785,924,9029704508709472387,-6572951106100493694,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(32,1798149919785,924,9029704508709472387,6285379876201736908,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(33,1798149919785,924,9029704508709472387,-546404179925340079,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(34,1798149919785,924,9029704508709472387,898918918697609417,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(35,1798149919785,924,9029704508709472387,-5485594800122603247,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(36,1798149919785,924,9029704508709472387,1225502027584015858,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(37,1798149919785,924,9029704508709472387,-7076511627529697252,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(38,1798149919785,924,9029704508709472387,-3960862095524950018,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(39,1798149919785,924,9029704508709472387,-2445278814483500661,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(40,1798149919785,924,9029704508709472387,2700706256502298846,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(41,1798149919785,924,9029704508709472387,1033054626828113852,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(42,1798149919785,924,9029704508709472387,3872312316367021302,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(43,1798149919785,924,9029704508709472387,6101362665766172939,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(44,1798149919785,924,9029704508709472387,-4333909715692040758,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(45,1798149919785,924,9029704508709472387,-2743782508804791368,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(46,1798149919801,933,9029704508709472387,494429194064388500,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(47,1798149919801,933,9029704508709472387,-5594518981347628498,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(48,1798149919801,933,9029704508709472387,512802264549505588,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(49,1798149919801,933,9029704508709472387,-2833338589458516668,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(50,1798149919801,933,9029704508709472387,-2909250961535607991,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(51,1798149919801,933,9029704508709472387,-8749949813546913550,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(52,1798149919801,933,9029704508709472387,-404263553188672433,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(53,1798149923808,4943,9029704508709472387,6083797408312531995,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(54,1798149923808,4943,9029704508709472387,2034538622561865440,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(55,1798149923808,4943,9029704508709472387,-7856260388754362702,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(56,1798149923808,4943,9029704508709472387,7795162416084143839,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(57,1798149923808,4943,9029704508709472387,-2498617415507625495,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(58,1798149923808,4943,9029704508709472387,-2586805798655564558,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(59,1798149923808,4943,9029704508709472387,1040978045846146115,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(60,1798149923808,4943,9029704508709472387,3895554294798127164,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(61,1798149923808,4943,9029704508709472387,-7499387109586992551,'waiting','batsched/events','{"order":"LATER","type":"order.hold"}','order: order ''LATER'' is not known','order LATER');
INSERT INTO events VALUES(62,1798149923808,4943,9029704508709472387,-4182134566562522997,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(63,1798149923808,4943,4450490889630087637,-3537968845587170561,'applied',NULL,NULL,NULL,NULL);
INSERT INTO events VALUES(64,1798149923808,4943,9029704508709472387,445574943433472137,'rejected','batsched/events','{"type":"nonsense"}','type: unknown event type ''nonsense''; the nearest known one is ''order.set''','');
INSERT INTO events VALUES(65,1798149923832,4967,3007313864898619065,-4058521328901297934,'applied',NULL,NULL,NULL,NULL);
CREATE TABLE tags (
  source TEXT NOT NULL,
  name TEXT NOT NULL,
  value TEXT NOT NULL,
  at_ms INTEGER NOT NULL, memory TEXT NOT NULL DEFAULT '', label TEXT, shown, changed_ms INTEGER, note TEXT,
  PRIMARY KEY (source, name)
) WITHOUT ROWID;
CREATE TABLE machines (id TEXT PRIMARY KEY, state TEXT NOT NULL, until_ms INTEGER, family TEXT, capabilities TEXT NOT NULL, body TEXT NOT NULL, removed_age_ms INTEGER);
INSERT INTO machines VALUES('M1','up',NULL,NULL,'{"mill":1.25}','{"spec":{"capabilities":{"mill":1.25},"closed":[{"from":1829606400000,"to":1829952000000}],"default_setup":600000,"id":"M1","open":[{"from":1798876800000,"to":1798891200000}],"setups":[[["steel","brass"],1500000]],"shifts":[{"days":62,"from":79200000,"to":21600000}]},"spec_stamp":{"at":1798149919777,"seq":1}}',NULL);
INSERT INTO machines VALUES('oven','up',NULL,NULL,'{}','{"spec":{"batch":100.0,"id":"oven"},"spec_stamp":{"at":1798149919777,"seq":5}}',NULL);
INSERT INTO machines VALUES('M3','down',NULL,NULL,'{}','{"down":true,"down_since":1798149923808,"down_stamp":{"at":1798149923808,"seq":60},"spec":{"id":"M3"},"spec_stamp":{"at":1798149919777,"seq":3}}',NULL);
INSERT INTO machines VALUES('M4','up',NULL,'bush','{}','{"changes":{"all":[{"spell":{"from":2214540000000,"to":2214568800000},"stamp":{"at":1798149923808,"seq":62}}]},"family":"bush","family_stamp":{"at":1797776959000,"reported":true,"seq":44},"spec":{"closed":[{"from":2214540000000,"to":2214568800000}],"id":"M4"},"spec_stamp":{"at":1798149919777,"seq":4},"step":"bush\u000010"}',NULL);
INSERT INTO machines VALUES('M2','up',NULL,'','{}','{"down_stamp":{"at":1798149923832,"seq":65},"family":"","family_stamp":{"at":1798149923808,"seq":53},"spec":{"id":"M2","unlimited":true},"spec_stamp":{"at":1798149919777,"seq":2},"step":"\u0000DONE\u00001"}',NULL);
CREATE TABLE products (id TEXT PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO products VALUES('bush','{"spec":{"id":"bush","routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919777,"seq":9}}');
INSERT INTO products VALUES('flange','{"spec":{"id":"flange","routing":{"any_order":[["10","20"]],"operations":[{"capability":"mill","data":{"\"program\"":"7"},"duration":300000,"family":"brass","id":"10","no_pause":true,"per_piece":30000},{"id":"20","machines":[{"machine":"M2","time":3600000}],"wait_after":600000},{"after":["10"],"anywhere":true,"duration":90500,"id":"30","machines":[{"machine":"M1"},{"machine":"M2"}]}],"parallel":true}},"spec_stamp":{"at":1798149919777,"seq":8}}');
CREATE TABLE orders (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  due_ms INTEGER,
  end_ms INTEGER,
  closed_age_ms INTEGER, -- NULL while the plan needs the order
  body TEXT NOT NULL
, short NUMERIC NOT NULL DEFAULT 0, product TEXT NOT NULL DEFAULT '');
INSERT INTO orders VALUES('B-0','finished',NULL,1797722959000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.0}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797717919000,"booked":{"done":10.0},"end":1797722959000,"holds":[{"resource":"jig"}],"last_run":{"end":1797722959000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797717919000,"work":5040000},"machine":"M4","phase":3,"phase_stamp":{"at":1797722959000,"reported":true,"seq":12},"start":1797717919000}},"spec":{"id":"B-0","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":10}}',0,'bush');
INSERT INTO orders VALUES('B-1','finished',NULL,1797728359000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.109}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797722959000,"booked":{"done":10.0},"end":1797728359000,"holds":[{"resource":"jig"}],"last_run":{"end":1797728359000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797722959000,"work":5400000},"machine":"M4","phase":3,"phase_stamp":{"at":1797728359000,"reported":true,"seq":15},"start":1797722959000}},"spec":{"id":"B-1","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":13}}',0,'bush');
INSERT INTO orders VALUES('B-10','finished',NULL,1797776959000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.474}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797771559000,"booked":{"done":10.0},"end":1797776959000,"holds":[{"resource":"jig"}],"last_run":{"end":1797776959000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797771559000,"work":5400000},"machine":"M4","phase":3,"phase_stamp":{"at":1797776959000,"reported":true,"seq":42},"start":1797771559000}},"spec":{"id":"B-10","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":40}}',0,'bush');
INSERT INTO orders VALUES('B-11','finished',NULL,1797782719000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.477}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797776959000,"booked":{"done":10.0},"end":1797782719000,"holds":[{"resource":"jig"}],"last_run":{"end":1797782719000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797776959000,"work":5760000},"machine":"M4","phase":3,"phase_stamp":{"at":1797782719000,"reported":true,"seq":45},"start":1797776959000}},"spec":{"id":"B-11","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":43}}',0,'bush');
INSERT INTO orders VALUES('B-2','finished',NULL,1797734119000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.192}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797728359000,"booked":{"done":10.0},"end":1797734119000,"holds":[{"resource":"jig"}],"last_run":{"end":1797734119000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797728359000,"work":5760000},"machine":"M4","phase":3,"phase_stamp":{"at":1797734119000,"reported":true,"seq":18},"start":1797728359000}},"spec":{"id":"B-2","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":16}}',0,'bush');
INSERT INTO orders VALUES('B-3','finished',NULL,1797739159000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.335}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797734119000,"booked":{"done":10.0},"end":1797739159000,"holds":[{"resource":"jig"}],"last_run":{"end":1797739159000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797734119000,"work":5040000},"machine":"M4","phase":3,"phase_stamp":{"at":1797739159000,"reported":true,"seq":21},"start":1797734119000}},"spec":{"id":"B-3","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":19}}',0,'bush');
INSERT INTO orders VALUES('B-4','finished',NULL,1797744559000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.379}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797739159000,"booked":{"done":10.0},"end":1797744559000,"holds":[{"resource":"jig"}],"last_run":{"end":1797744559000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797739159000,"work":5400000},"machine":"M4","phase":3,"phase_stamp":{"at":1797744559000,"reported":true,"seq":24},"start":1797739159000}},"spec":{"id":"B-4","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":22}}',0,'bush');
INSERT INTO orders VALUES('B-5','finished',NULL,1797750319000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.421}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797744559000,"booked":{"done":10.0},"end":1797750319000,"holds":[{"resource":"jig"}],"last_run":{"end":1797750319000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797744559000,"work":5760000},"machine":"M4","phase":3,"phase_stamp":{"at":1797750319000,"reported":true,"seq":27},"start":1797744559000}},"spec":{"id":"B-5","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":25}}',0,'bush');
INSERT INTO orders VALUES('B-6','finished',NULL,1797755359000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.465}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797750319000,"booked":{"done":10.0},"end":1797755359000,"holds":[{"resource":"jig"}],"last_run":{"end":1797755359000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797750319000,"work":5040000},"machine":"M4","phase":3,"phase_stamp":{"at":1797755359000,"reported":true,"seq":30},"start":1797750319000}},"spec":{"id":"B-6","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":28}}',0,'bush');
INSERT INTO orders VALUES('B-7','finished',NULL,1797760759000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.458}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797755359000,"booked":{"done":10.0},"end":1797760759000,"holds":[{"resource":"jig"}],"last_run":{"end":1797760759000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797755359000,"work":5400000},"machine":"M4","phase":3,"phase_stamp":{"at":1797760759000,"reported":true,"seq":33},"start":1797755359000}},"spec":{"id":"B-7","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":31}}',0,'bush');
INSERT INTO orders VALUES('B-8','finished',NULL,1797766519000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.466}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797760759000,"booked":{"done":10.0},"end":1797766519000,"holds":[{"resource":"jig"}],"last_run":{"end":1797766519000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797760759000,"work":5760000},"machine":"M4","phase":3,"phase_stamp":{"at":1797766519000,"reported":true,"seq":36},"start":1797760759000}},"spec":{"id":"B-8","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":34}}',0,'bush');
INSERT INTO orders VALUES('B-9','finished',NULL,1797771559000,924,'{"arrived_at":1798149919785,"factors":{"10":{"M4":1.486}},"placed_at":1798149919785,"progress":{"10":{"begun_at":1797766519000,"booked":{"done":10.0},"end":1797771559000,"holds":[{"resource":"jig"}],"last_run":{"end":1797771559000,"finished":true,"machine":"M4","number":1,"pieces":{"done":10.0},"planned_work":3600000,"start":1797766519000,"work":5040000},"machine":"M4","phase":3,"phase_stamp":{"at":1797771559000,"reported":true,"seq":39},"start":1797766519000}},"spec":{"id":"B-9","product":"bush","quantity":10.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919785,"seq":37}}',0,'bush');
INSERT INTO orders VALUES('A','open',1798761600000,NULL,NULL,'{"arrived_at":1798149919801,"factors":{"10":{"M1":1.0},"20":{"M2":1.0},"30":{"M1":1.0,"M2":1.0}},"placed_at":1798149923808,"progress":{"30":{"pin":{"machine":"M2"},"pin_stamp":{"at":1798149923808,"seq":57}}},"spec":{"after_orders":["DONE"],"data":{"\"part\"":"\"Säge\""},"due":1798761600000,"id":"A","product":"flange","quantity":40.0,"release":1796083200000,"routing":{"any_order":[["10","20"]],"operations":[{"capability":"mill","data":{"\"program\"":"7"},"duration":300000,"family":"brass","id":"10","no_pause":true,"per_piece":30000},{"id":"20","machines":[{"machine":"M2","time":3600000}],"wait_after":600000},{"after":["10"],"anywhere":true,"duration":90500,"id":"30","machines":[{"machine":"M1"},{"machine":"M2"}]}],"parallel":true},"rush":true,"weight":2.0},"spec_stamp":{"at":1798149919801,"seq":47}}',0,'flange');
INSERT INTO orders VALUES('C','open',2214950400000,NULL,NULL,'{"arrived_at":1798149919801,"factors":{"10":{"M4":1.492}},"placed_at":1798149923808,"progress":{"10":{"begun_at":1798149923808,"booked":{"done":5.0,"scrap":1.0},"count_stamp":{"at":1798149923808,"seq":56},"last_run":{"doubtful":true,"end":1798149923808,"machine":"M4","number":1,"pieces":{"done":5.0,"scrap":1.0},"planned_work":2160000,"start":1798149923808,"work":0},"phase_stamp":{"at":1798149923808,"seq":56},"pieces_done":5.0,"scrap":1.0,"scrap_at_count":1.0,"scrap_stamp":{"at":1798149923808,"seq":56}}},"spec":{"due":2214950400000,"id":"C","product":"bush","quantity":20.0,"routing":{"operations":[{"id":"10","machines":[{"machine":"M4"}],"needs":[{"resources":["jig"]}],"per_piece":360000,"setup":300000}]}},"spec_stamp":{"at":1798149919801,"seq":51}}',1,'bush');
INSERT INTO orders VALUES('D','held',NULL,NULL,NULL,'{"arrived_at":1798149919801,"factors":{"1":{"oven":1.0}},"held":true,"held_at":1798149923808,"hold_stamp":{"at":1798149923808,"seq":63},"placed_at":1798149923808,"spec":{"id":"D","routing":{"operations":[{"id":"1","machines":[{"machine":"oven","time":7200000}]}]}},"spec_stamp":{"at":1798149919801,"seq":52}}',0,'');
INSERT INTO orders VALUES('DONE','finished',NULL,1798149923808,4943,'{"arrived_at":1798149919801,"factors":{"1":{"M2":1.0}},"placed_at":1798149919801,"progress":{"1":{"begun_at":1798149923808,"booked":{"done":1.0},"end":1798149923808,"last_run":{"doubtful":true,"end":1798149923808,"finished":true,"machine":"M2","number":1,"pieces":{"done":1.0},"planned_work":60000,"start":1798149923808,"work":0},"machine":"M2","phase":3,"phase_stamp":{"at":1798149923808,"seq":54},"start":1798149923808}},"spec":{"id":"DONE","routing":{"operations":[{"id":"1","machines":[{"machine":"M2","time":60000}]}]}},"spec_stamp":{"at":1798149919801,"seq":46}}',0,'');
INSERT INTO orders VALUES('GONE','cancelled',NULL,NULL,4943,'{"arrived_at":1798149919801,"cancel_stamp":{"at":1798149923808,"seq":59},"cancelled":true,"factors":{"1":{"M1":1.0}},"placed_at":1798149919801,"spec":{"id":"GONE","routing":{"operations":[{"id":"1","machines":[{"machine":"M1","time":60000}]}]}},"spec_stamp":{"at":1798149919801,"seq":49}}',0,'');
INSERT INTO orders VALUES('HELD','held',NULL,NULL,NULL,'{"arrived_at":1798149919801,"factors":{"1":{"M1":1.0}},"held":true,"held_at":1798149923808,"hold_stamp":{"at":1798149923808,"seq":58},"placed_at":1798149923808,"spec":{"id":"HELD","routing":{"operations":[{"id":"1","machines":[{"machine":"M1","time":60000}]}]}},"spec_stamp":{"at":1798149919801,"seq":48}}',0,'');
INSERT INTO orders VALUES('STUCK','open',NULL,NULL,NULL,'{"arrived_at":1798149919801,"factors":{"1":{"M3":1.0}},"placed_at":1798149919801,"spec":{"id":"STUCK","routing":{"operations":[{"id":"1","machines":[{"machine":"M3","time":60000}]}]}},"spec_stamp":{"at":1798149919801,"seq":50}}',0,'');
CREATE TABLE pruned_orders (id TEXT PRIMARY KEY, cancelled INTEGER NOT NULL, closed_age_ms INTEGER NOT NULL) WITHOUT ROWID;
CREATE TABLE history (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  machine_id TEXT NOT NULL,
  start_ms INTEGER,
  end_ms INTEGER NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO history VALUES('B-0','10','M4',1797717919000,1797722959000);
INSERT INTO history VALUES('B-1','10','M4',1797722959000,1797728359000);
INSERT INTO history VALUES('B-10','10','M4',1797771559000,1797776959000);
INSERT INTO history VALUES('B-11','10','M4',1797776959000,1797782719000);
INSERT INTO history VALUES('B-2','10','M4',1797728359000,1797734119000);
INSERT INTO history VALUES('B-3','10','M4',1797734119000,1797739159000);
INSERT INTO history VALUES('B-4','10','M4',1797739159000,1797744559000);
INSERT INTO history VALUES('B-5','10','M4',1797744559000,1797750319000);
INSERT INTO history VALUES('B-6','10','M4',1797750319000,1797755359000);
INSERT INTO history VALUES('B-7','10','M4',1797755359000,1797760759000);
INSERT INTO history VALUES('B-8','10','M4',1797760759000,1797766519000);
INSERT INTO history VALUES('B-9','10','M4',1797766519000,1797771559000);
INSERT INTO history VALUES('DONE','1','M2',1798149923808,1798149923808);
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
INSERT INTO plan_rows VALUES('A','10','M1',0,0,0,1798149924000,1798149924000,1798151124000,1798149920000,40,'{"part":"Säge","program":7}',0,0,0,1798149924000,NULL,NULL,'flange',1798761600000,1200000);
INSERT INTO plan_rows VALUES('A','20','M2',0,0,0,1798149924000,1798149924000,1798153524000,1798149920000,40,'{"part":"Säge"}',0,0,0,1798149924000,NULL,NULL,'flange',1798761600000,3600000);
INSERT INTO plan_rows VALUES('A','30','M2',0,1,0,1798151124000,1798151124000,1798151214500,1798149920000,40,'{"part":"Säge"}',0,0,0,1798151124000,NULL,NULL,'flange',1798761600000,90500);
INSERT INTO plan_rows VALUES('C','10','M4',0,0,0,1798149924000,1798149924000,1798157443680,1798149920000,14,'',5,1,0,1798149924000,'[["jig","all",0]]',NULL,'bush',2214950400000,7519680);
CREATE TABLE plan_gaps (
  order_id TEXT NOT NULL,
  operation_id TEXT NOT NULL,
  reason TEXT NOT NULL,
  PRIMARY KEY (order_id, operation_id)
) WITHOUT ROWID;
INSERT INTO plan_gaps VALUES('D','1','the order is on hold');
INSERT INTO plan_gaps VALUES('HELD','1','the order is on hold');
INSERT INTO plan_gaps VALUES('STUCK','1','machine M3 is down');
CREATE TABLE plan_orders (order_id TEXT PRIMARY KEY, due_ms INTEGER, end_ms INTEGER, late_because TEXT NOT NULL, least_end_ms INTEGER, short NUMERIC NOT NULL DEFAULT 0) WITHOUT ROWID;
INSERT INTO plan_orders VALUES('A',1798761600000,1798153524000,'',NULL,0);
INSERT INTO plan_orders VALUES('C',2214950400000,1798157443680,'',NULL,1);
INSERT INTO plan_orders VALUES('D',NULL,NULL,'',NULL,0);
INSERT INTO plan_orders VALUES('HELD',NULL,NULL,'',NULL,0);
INSERT INTO plan_orders VALUES('STUCK',NULL,NULL,'',NULL,0);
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
INSERT INTO plan_log VALUES(1,912,1798149920000,9,'machine.set M1 and 6 more',0,0,0.0);
INSERT INTO plan_log VALUES(2,924,1798149920000,45,'order.set B-0 and 35 more',0,0,0.0);
INSERT INTO plan_log VALUES(3,933,1798149920000,52,'order.set DONE and 6 more',0,10742400,0.0);
INSERT INTO plan_log VALUES(4,4943,1798149924000,64,'operation.start DONE/1 and 9 more',0,7519680,0.0);
CREATE TABLE resources (
  id TEXT PRIMARY KEY,
  state TEXT NOT NULL,
  until_ms INTEGER,
  count INTEGER NOT NULL,
  capabilities TEXT NOT NULL,
  body TEXT NOT NULL,
  removed_age_ms INTEGER
);
INSERT INTO resources VALUES('jig','up',NULL,1,'[]','{"spec":{"id":"jig"},"spec_stamp":{"at":1798149919777,"seq":7}}',NULL);
INSERT INTO resources VALUES('setters','up',NULL,2,'["setting"]','{"spec":{"capabilities":["setting"],"count":2,"id":"setters"},"spec_stamp":{"at":1798149919777,"seq":6}}',NULL);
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
INSERT INTO runs VALUES('B-0',1798149919785,'10',1,924,'bush','M4',NULL,1797717919000,1797722959000,5040000,3600000,10,0,1);
INSERT INTO runs VALUES('B-1',1798149919785,'10',1,924,'bush','M4',NULL,1797722959000,1797728359000,5400000,3600000,10,0,1);
INSERT INTO runs VALUES('B-2',1798149919785,'10',1,924,'bush','M4',NULL,1797728359000,1797734119000,5760000,3600000,10,0,1);
INSERT INTO runs VALUES('B-3',1798149919785,'10',1,924,'bush','M4',NULL,1797734119000,1797739159000,5040000,3600000,10,0,1);
INSERT INTO runs VALUES('B-4',1798149919785,'10',1,924,'bush','M4',NULL,1797739159000,1797744559000,5400000,3600000,10,0,1);
INSERT INTO runs VALUES('B-5',1798149919785,'10',1,924,'bush','M4',NULL,1797744559000,1797750319000,5760000,3600000,10,0,1);
INSERT INTO runs VALUES('B-6',1798149919785,'10',1,924,'bush','M4',NULL,1797750319000,1797755359000,5040000,3600000,10,0,1);
INSERT INTO runs VALUES('B-7',1798149919785,'10',1,924,'bush','M4',NULL,1797755359000,1797760759000,5400000,3600000,10,0,1);
INSERT INTO runs VALUES('B-8',1798149919785,'10',1,924,'bush','M4',NULL,1797760759000,1797766519000,5760000,3600000,10,0,1);
INSERT INTO runs VALUES('B-9',1798149919785,'10',1,924,'bush','M4',NULL,1797766519000,1797771559000,5040000,3600000,10,0,1);
INSERT INTO runs VALUES('B-10',1798149919785,'10',1,924,'bush','M4',NULL,1797771559000,1797776959000,5400000,3600000,10,0,1);
INSERT INTO runs VALUES('B-11',1798149919785,'10',1,924,'bush','M4',NULL,1797776959000,1797782719000,5760000,3600000,10,0,1);
INSERT INTO runs VALUES('DONE',1798149919801,'1',1,4943,'','M2',NULL,1798149923808,1798149923808,0,60000,1,0,1);
INSERT INTO runs VALUES('C',1798149919801,'10',1,4943,'bush','M4',NULL,1798149923808,1798149923808,0,2160000,5,1,0);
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
INSERT INTO step_beliefs VALUES('bush','10','M4',924,1797782719000,12,1.491702495714204657,0,360000,'{"ballot":{"noise":{"sum":0.035674493123845574,"weight":11.0},"parts":[{"sum":7.7748789081381675,"weight":19.00205794450853},{"sum":6.748930379118464,"weight":16.494606236661397},{"sum":6.979167622711012,"weight":17.057313578527534},{"sum":7.4902197295039,"weight":18.306341616221705}],"wrongness":{"sum":0.15223279104726906,"weight":0.9173299435551133}},"doubt":0.0014267434742914773,"error":0.3999180822434559,"evidence":{"error":0.4091598357842634,"freedom":11.0,"noise":0.016197395442875847,"squares":0.035674493123845574,"worth":11.096278181044505},"quantity":10.0,"routings":[{"timing":{"per_piece":360000.0}}],"samples":[{"end":1797722959000,"error":0.3364722366212129,"run":4026737914921370298},{"end":1797728359000,"error":0.4054651081081644,"run":5617349840389945143},{"end":1797734119000,"error":0.47000362924573563,"run":6802533496872727780},{"end":1797739159000,"error":0.3364722366212129,"run":11305623690797617217},{"end":1797744559000,"error":0.4054651081081644,"run":6448660935100785518},{"end":1797750319000,"error":0.47000362924573563,"run":10913138107041197643},{"end":1797755359000,"error":0.3364722366212129,"run":13869776257309271224},{"end":1797760759000,"error":0.4054651081081644,"run":4581299947744151253},{"end":1797766519000,"error":0.47000362924573563,"run":14685067272488521778},{"end":1797771559000,"error":0.3364722366212129,"run":2014388814873278991},{"end":1797776959000,"error":0.4054651081081644,"run":1953687142928392081},{"end":1797782719000,"error":0.47000362924573563,"run":10108409251991297844}]}');
CREATE TABLE machine_beliefs (machine_id TEXT PRIMARY KEY, drift REAL NOT NULL, body TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO machine_beliefs VALUES('M4',1.0,'{"last_step":6780090796008053414,"seen_since":1797717919000}');
CREATE TABLE forecasts (number INTEGER PRIMARY KEY, body TEXT NOT NULL);
INSERT INTO forecasts VALUES(1,'{"end":1798160662400,"made_at":1798149920000,"order":"C","risks":{"clock":{"holds":[{"resource":"jig"}],"machine":"M4"},"delay":-2142.0308577269316,"exposure":6875081.523648475,"spread":1432138.4121615854},"terms":15784736561616763150}');
INSERT INTO forecasts VALUES(3,'{"end":1798153580000,"made_at":1798149920000,"order":"A","risks":{"clock":{"machine":"M1"},"exposure":4259743.138323824,"spread":1164149.6544698821},"terms":13763920953078721055}');
INSERT INTO forecasts VALUES(4,'{"end":1798149980000,"made_at":1798149920000,"order":"DONE","risks":{"clock":{"machine":"M2"},"exposure":41519.78741959967,"spread":18399.291398665562},"slip":-56192,"terms":10086075048170378848}');
INSERT INTO forecasts VALUES(7,'{"end":1798149980000,"made_at":1798149920000,"order":"STUCK","risks":{"clock":{"machine":"M3"},"exposure":41519.78741959967,"spread":18399.291398665562},"terms":10086075048170378848}');
CREATE TABLE subscriptions (filter TEXT PRIMARY KEY, session TEXT NOT NULL) WITHOUT ROWID;
INSERT INTO subscriptions VALUES('batsched/events/#','batsched at 127.0.0.1:40437');
CREATE TABLE stood_plans (
  revision INTEGER PRIMARY KEY,
  now_ms INTEGER NOT NULL,
  makespan_ms INTEGER NOT NULL,
  until_ms INTEGER NOT NULL,
  interruptions TEXT NOT NULL, -- a JSON list of those that it knew
  outdated INTEGER NOT NULL
);
INSERT INTO stood_plans VALUES(3,1798149920000,10742400,1798149924000,'[]',1);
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
INSERT INTO stood_rows VALUES(3,'A','10','M1',0,0,600000,1798150040000,1798150640000,1798151840000,1798149920000,40,'{"part":"Säge","program":7}',0,0,0,1798150640000,NULL,NULL,'flange',1798761600000,1200000);
INSERT INTO stood_rows VALUES(3,'A','20','M2',0,0,0,1798149980000,1798149980000,1798153580000,1798149920000,40,'{"part":"Säge"}',0,0,0,1798149980000,NULL,NULL,'flange',1798761600000,3600000);
INSERT INTO stood_rows VALUES(3,'A','30','M2',0,0,0,1798151840000,1798151840000,1798151930500,1798149920000,40,'{"part":"Säge"}',0,0,0,1798151840000,NULL,NULL,'flange',1798761600000,90500);
INSERT INTO stood_rows VALUES(3,'C','10','M4',0,0,0,1798149920000,1798149920000,1798160662400,1798149920000,20,'',0,0,0,1798149920000,'[["jig","all",0]]',NULL,'bush',2214950400000,10742400);
INSERT INTO stood_rows VALUES(3,'D','1','oven',0,0,0,1798149920000,1798149920000,1798157120000,1798149920000,1,'',0,0,0,1798149920000,NULL,NULL,'',NULL,7200000);
INSERT INTO stood_rows VALUES(3,'DONE','1','M2',0,0,0,1798149920000,1798149920000,1798149980000,1798149920000,1,'',0,0,0,1798149920000,NULL,NULL,'',NULL,60000);
INSERT INTO stood_rows VALUES(3,'GONE','1','M1',0,0,0,1798149920000,1798149920000,1798149980000,1798149920000,1,'',0,0,0,1798149920000,NULL,NULL,'',NULL,60000);
INSERT INTO stood_rows VALUES(3,'HELD','1','M1',0,0,0,1798149980000,1798149980000,1798150040000,1798149920000,1,'',0,0,0,1798149980000,NULL,NULL,'',NULL,60000);
INSERT INTO stood_rows VALUES(3,'STUCK','1','M3',0,0,0,1798149920000,1798149920000,1798149980000,1798149920000,1,'',0,0,0,1798149920000,NULL,NULL,'',NULL,60000);
CREATE TABLE promise (one INTEGER PRIMARY KEY CHECK (one = 1), order_id TEXT NOT NULL, end_ms INTEGER NOT NULL);
CREATE TABLE actions (
  seq INTEGER PRIMARY KEY,
  role TEXT NOT NULL,
  address TEXT NOT NULL,
  type TEXT NOT NULL,
  payload TEXT NOT NULL
);
INSERT INTO actions VALUES(1,'planner','127.0.0.1','machine.set','{"capabilities":{"mill":1.25},"closed":[["2027-12-24","2027-12-27"]],"id":"M1","open":[["2027-01-02 08:00","2027-01-02 12:00"]],"setups":{"default":"10m","pairs":[{"from":"steel","time":"25m","to":"brass"}]},"shifts":[{"days":["mon-fri"],"from":"22:00","to":"06:00"}],"type":"machine.set"}');
INSERT INTO actions VALUES(2,'planner','127.0.0.1','machine.set','{"id":"M2","type":"machine.set","unlimited":true}');
INSERT INTO actions VALUES(3,'planner','127.0.0.1','machine.set','{"id":"M3","type":"machine.set"}');
INSERT INTO actions VALUES(4,'planner','127.0.0.1','machine.set','{"id":"M4","type":"machine.set"}');
INSERT INTO actions VALUES(5,'planner','127.0.0.1','machine.set','{"batch":100,"id":"oven","type":"machine.set"}');
INSERT INTO actions VALUES(6,'planner','127.0.0.1','resource.set','{"capabilities":["setting"],"count":2,"id":"setters","type":"resource.set"}');
INSERT INTO actions VALUES(7,'planner','127.0.0.1','resource.set','{"id":"jig","type":"resource.set"}');
INSERT INTO actions VALUES(8,'planner','127.0.0.1','product.set','{"any_order":[["10","20"]],"id":"flange","operations":[{"capability":"mill","data":{"program":7},"duration":"5m","family":"brass","id":"10","no_pause":true,"per_piece":30},{"id":"20","machines":{"M2":"1h"},"wait_after":"10m"},{"after":["10"],"anywhere":true,"duration":90.5,"id":"30","machines":["M1","M2"]}],"parallel":true,"type":"product.set"}');
INSERT INTO actions VALUES(9,'planner','127.0.0.1','product.set','{"id":"bush","operations":[{"id":"10","machines":["M4"],"needs":["jig"],"per_piece":"6m","setup":"5m"}],"type":"product.set"}');
INSERT INTO actions VALUES(10,'planner','127.0.0.1','order.set','{"id":"B-0","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(11,'planner','127.0.0.1','operation.start','{"at":1797717919,"operation":"10","order":"B-0","type":"operation.start"}');
INSERT INTO actions VALUES(12,'planner','127.0.0.1','operation.finish','{"at":1797722959,"operation":"10","order":"B-0","type":"operation.finish"}');
INSERT INTO actions VALUES(13,'planner','127.0.0.1','order.set','{"id":"B-1","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(14,'planner','127.0.0.1','operation.start','{"at":1797722959,"operation":"10","order":"B-1","type":"operation.start"}');
INSERT INTO actions VALUES(15,'planner','127.0.0.1','operation.finish','{"at":1797728359,"operation":"10","order":"B-1","type":"operation.finish"}');
INSERT INTO actions VALUES(16,'planner','127.0.0.1','order.set','{"id":"B-2","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(17,'planner','127.0.0.1','operation.start','{"at":1797728359,"operation":"10","order":"B-2","type":"operation.start"}');
INSERT INTO actions VALUES(18,'planner','127.0.0.1','operation.finish','{"at":1797734119,"operation":"10","order":"B-2","type":"operation.finish"}');
INSERT INTO actions VALUES(19,'planner','127.0.0.1','order.set','{"id":"B-3","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(20,'planner','127.0.0.1','operation.start','{"at":1797734119,"operation":"10","order":"B-3","type":"operation.start"}');
INSERT INTO actions VALUES(21,'planner','127.0.0.1','operation.finish','{"at":1797739159,"operation":"10","order":"B-3","type":"operation.finish"}');
INSERT INTO actions VALUES(22,'planner','127.0.0.1','order.set','{"id":"B-4","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(23,'planner','127.0.0.1','operation.start','{"at":1797739159,"operation":"10","order":"B-4","type":"operation.start"}');
INSERT INTO actions VALUES(24,'planner','127.0.0.1','operation.finish','{"at":1797744559,"operation":"10","order":"B-4","type":"operation.finish"}');
INSERT INTO actions VALUES(25,'planner','127.0.0.1','order.set','{"id":"B-5","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(26,'planner','127.0.0.1','operation.start','{"at":1797744559,"operation":"10","order":"B-5","type":"operation.start"}');
INSERT INTO actions VALUES(27,'planner','127.0.0.1','operation.finish','{"at":1797750319,"operation":"10","order":"B-5","type":"operation.finish"}');
INSERT INTO actions VALUES(28,'planner','127.0.0.1','order.set','{"id":"B-6","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(29,'planner','127.0.0.1','operation.start','{"at":1797750319,"operation":"10","order":"B-6","type":"operation.start"}');
INSERT INTO actions VALUES(30,'planner','127.0.0.1','operation.finish','{"at":1797755359,"operation":"10","order":"B-6","type":"operation.finish"}');
INSERT INTO actions VALUES(31,'planner','127.0.0.1','order.set','{"id":"B-7","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(32,'planner','127.0.0.1','operation.start','{"at":1797755359,"operation":"10","order":"B-7","type":"operation.start"}');
INSERT INTO actions VALUES(33,'planner','127.0.0.1','operation.finish','{"at":1797760759,"operation":"10","order":"B-7","type":"operation.finish"}');
INSERT INTO actions VALUES(34,'planner','127.0.0.1','order.set','{"id":"B-8","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(35,'planner','127.0.0.1','operation.start','{"at":1797760759,"operation":"10","order":"B-8","type":"operation.start"}');
INSERT INTO actions VALUES(36,'planner','127.0.0.1','operation.finish','{"at":1797766519,"operation":"10","order":"B-8","type":"operation.finish"}');
INSERT INTO actions VALUES(37,'planner','127.0.0.1','order.set','{"id":"B-9","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(38,'planner','127.0.0.1','operation.start','{"at":1797766519,"operation":"10","order":"B-9","type":"operation.start"}');
INSERT INTO actions VALUES(39,'planner','127.0.0.1','operation.finish','{"at":1797771559,"operation":"10","order":"B-9","type":"operation.finish"}');
INSERT INTO actions VALUES(40,'planner','127.0.0.1','order.set','{"id":"B-10","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(41,'planner','127.0.0.1','operation.start','{"at":1797771559,"operation":"10","order":"B-10","type":"operation.start"}');
INSERT INTO actions VALUES(42,'planner','127.0.0.1','operation.finish','{"at":1797776959,"operation":"10","order":"B-10","type":"operation.finish"}');
INSERT INTO actions VALUES(43,'planner','127.0.0.1','order.set','{"id":"B-11","product":"bush","quantity":10,"type":"order.set"}');
INSERT INTO actions VALUES(44,'planner','127.0.0.1','operation.start','{"at":1797776959,"operation":"10","order":"B-11","type":"operation.start"}');
INSERT INTO actions VALUES(45,'planner','127.0.0.1','operation.finish','{"at":1797782719,"operation":"10","order":"B-11","type":"operation.finish"}');
INSERT INTO actions VALUES(46,'planner','127.0.0.1','order.set','{"id":"DONE","operations":[{"id":"1","machines":{"M2":60}}],"type":"order.set"}');
INSERT INTO actions VALUES(47,'planner','127.0.0.1','order.set','{"after_orders":["DONE"],"data":{"part":"Säge"},"due":"2026-12-31","id":"A","product":"flange","quantity":40,"release":"2026-12-01","rush":true,"type":"order.set","weight":2}');
INSERT INTO actions VALUES(48,'planner','127.0.0.1','order.set','{"id":"HELD","operations":[{"id":"1","machines":{"M1":60}}],"type":"order.set"}');
INSERT INTO actions VALUES(49,'planner','127.0.0.1','order.set','{"id":"GONE","operations":[{"id":"1","machines":{"M1":60}}],"type":"order.set"}');
INSERT INTO actions VALUES(50,'planner','127.0.0.1','order.set','{"id":"STUCK","operations":[{"id":"1","machines":{"M3":60}}],"type":"order.set"}');
INSERT INTO actions VALUES(51,'planner','127.0.0.1','order.set','{"due":"2040-03-09","id":"C","product":"bush","quantity":20,"type":"order.set"}');
INSERT INTO actions VALUES(52,'planner','127.0.0.1','order.set','{"id":"D","operations":[{"id":"1","machines":{"oven":"2h"}}],"type":"order.set"}');
INSERT INTO actions VALUES(53,'planner','127.0.0.1','operation.start','{"operation":"1","order":"DONE","type":"operation.start"}');
INSERT INTO actions VALUES(54,'planner','127.0.0.1','operation.finish','{"operation":"1","order":"DONE","type":"operation.finish"}');
INSERT INTO actions VALUES(55,'planner','127.0.0.1','operation.start','{"operation":"10","order":"C","type":"operation.start"}');
INSERT INTO actions VALUES(56,'planner','127.0.0.1','operation.abort','{"done":5,"operation":"10","order":"C","scrap":1,"type":"operation.abort"}');
INSERT INTO actions VALUES(57,'planner','127.0.0.1','operation.pin','{"machine":"M2","operation":"30","order":"A","type":"operation.pin"}');
INSERT INTO actions VALUES(58,'planner','127.0.0.1','order.hold','{"order":"HELD","type":"order.hold"}');
INSERT INTO actions VALUES(59,'planner','127.0.0.1','order.cancel','{"order":"GONE","type":"order.cancel"}');
INSERT INTO actions VALUES(60,'planner','127.0.0.1','machine.down','{"machine":"M3","type":"machine.down"}');
INSERT INTO actions VALUES(61,'planner','127.0.0.1','order.hold','{"order":"LATER","type":"order.hold"}');
INSERT INTO actions VALUES(62,'planner','127.0.0.1','machine.close','{"from":"2040-03-05 06:00","machine":"M4","to":"2040-03-05 14:00","type":"machine.close"}');
INSERT INTO actions VALUES(63,'planner','127.0.0.1','order.hold','{"event_id":"to-undo","order":"D","type":"order.hold","undoable":true}');
INSERT INTO actions VALUES(64,'planner','127.0.0.1','','{"type":"nonsense"}');
CREATE TABLE deeds (id TEXT PRIMARY KEY, age_ms INTEGER NOT NULL, body TEXT NOT NULL);
INSERT INTO deeds VALUES('to-undo',4943,'{"after":{"orders":{"D":{"arrived_at":1798149919801,"held":true,"held_at":1798149923808,"hold_stamp":{"at":1798149923808,"seq":63},"placed_at":1798149923808,"spec_stamp":{"at":1798149919801,"seq":52}}}},"before":{"orders":{"D":{"arrived_at":1798149919801,"placed_at":1798149919801,"spec_stamp":{"at":1798149919801,"seq":52}}}},"seq":63}');
CREATE TABLE loads (
  machine_id TEXT NOT NULL,
  day INTEGER NOT NULL, -- the plant's date, in days since 1970
  open_ms INTEGER NOT NULL,
  setup_ms INTEGER NOT NULL,
  work_ms INTEGER NOT NULL,
  PRIMARY KEY (day, machine_id) -- today's rows change most, and so share their pages
) WITHOUT ROWID;
INSERT INTO loads VALUES('M1',20811,6876000,0,1200000);
INSERT INTO loads VALUES('M2',20811,6876000,0,3690500);
INSERT INTO loads VALUES('M3',20811,0,0,0);
INSERT INTO loads VALUES('M4',20811,6876000,0,6876000);
INSERT INTO loads VALUES('oven',20811,6876000,0,0);
INSERT INTO loads VALUES('M1',20812,28800000,0,0);
INSERT INTO loads VALUES('M2',20812,86400000,0,0);
INSERT INTO loads VALUES('M3',20812,0,0,0);
INSERT INTO loads VALUES('M4',20812,86400000,0,643680);
INSERT INTO loads VALUES('oven',20812,86400000,0,0);
INSERT INTO loads VALUES('M1',20813,21600000,0,0);
INSERT INTO loads VALUES('M2',20813,86400000,0,0);
INSERT INTO loads VALUES('M3',20813,0,0,0);
INSERT INTO loads VALUES('M4',20813,86400000,0,0);
INSERT INTO loads VALUES('oven',20813,86400000,0,0);
INSERT INTO loads VALUES('M1',20814,0,0,0);
INSERT INTO loads VALUES('M2',20814,86400000,0,0);
INSERT INTO loads VALUES('M3',20814,0,0,0);
INSERT INTO loads VALUES('M4',20814,86400000,0,0);
INSERT INTO loads VALUES('oven',20814,86400000,0,0);
INSERT INTO loads VALUES('M1',20815,7200000,0,0);
INSERT INTO loads VALUES('M2',20815,86400000,0,0);
INSERT INTO loads VALUES('M3',20815,0,0,0);
INSERT INTO loads VALUES('M4',20815,86400000,0,0);
INSERT INTO loads VALUES('oven',20815,86400000,0,0);
INSERT INTO loads VALUES('M1',20816,28800000,0,0);
INSERT INTO loads VALUES('M2',20816,86400000,0,0);
INSERT INTO loads VALUES('M3',20816,0,0,0);
INSERT INTO loads VALUES('M4',20816,86400000,0,0);
INSERT INTO loads VALUES('oven',20816,86400000,0,0);
INSERT INTO loads VALUES('M1',20817,28800000,0,0);
INSERT INTO loads VALUES('M2',20817,86400000,0,0);
INSERT INTO loads VALUES('M3',20817,0,0,0);
INSERT INTO loads VALUES('M4',20817,86400000,0,0);
INSERT INTO loads VALUES('oven',20817,86400000,0,0);
INSERT INTO loads VALUES('M1',20818,28800000,0,0);
INSERT INTO loads VALUES('M2',20818,86400000,0,0);
INSERT INTO loads VALUES('M3',20818,0,0,0);
INSERT INTO loads VALUES('M4',20818,86400000,0,0);
INSERT INTO loads VALUES('oven',20818,86400000,0,0);
INSERT INTO loads VALUES('M1',20819,28800000,0,0);
INSERT INTO loads VALUES('M2',20819,86400000,0,0);
INSERT INTO loads VALUES('M3',20819,0,0,0);
INSERT INTO loads VALUES('M4',20819,86400000,0,0);
INSERT INTO loads VALUES('oven',20819,86400000,0,0);
INSERT INTO loads VALUES('M1',20820,36000000,0,0);
INSERT INTO loads VALUES('M2',20820,86400000,0,0);
INSERT INTO loads VALUES('M3',20820,0,0,0);
INSERT INTO loads VALUES('M4',20820,86400000,0,0);
INSERT INTO loads VALUES('oven',20820,86400000,0,0);
INSERT INTO loads VALUES('M1',20821,0,0,0);
INSERT INTO loads VALUES('M2',20821,86400000,0,0);
INSERT INTO loads VALUES('M3',20821,0,0,0);
INSERT INTO loads VALUES('M4',20821,86400000,0,0);
INSERT INTO loads VALUES('oven',20821,86400000,0,0);
INSERT INTO loads VALUES('M1',20822,7200000,0,0);
INSERT INTO loads VALUES('M2',20822,86400000,0,0);
INSERT INTO loads VALUES('M3',20822,0,0,0);
INSERT INTO loads VALUES('M4',20822,86400000,0,0);
INSERT INTO loads VALUES('oven',20822,86400000,0,0);
INSERT INTO loads VALUES('M1',20823,28800000,0,0);
INSERT INTO loads VALUES('M2',20823,86400000,0,0);
INSERT INTO loads VALUES('M3',20823,0,0,0);
INSERT INTO loads VALUES('M4',20823,86400000,0,0);
INSERT INTO loads VALUES('oven',20823,86400000,0,0);
INSERT INTO loads VALUES('M1',20824,28800000,0,0);
INSERT INTO loads VALUES('M2',20824,86400000,0,0);
INSERT INTO loads VALUES('M3',20824,0,0,0);
INSERT INTO loads VALUES('M4',20824,86400000,0,0);
INSERT INTO loads VALUES('oven',20824,86400000,0,0);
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
