// What both pages share: the daemon's data, its clock, and the header. Text goes in as text, never as HTML.

export const SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR;
const STALE_AFTER = 5 * SECOND;
const STATES = ['planned', 'setup', 'running'];
const ROW_FIELDS = [
  'operation', 'state', 'setup', 'setupStart', 'start', 'end', 'placedAt', 'quantity', 'pin', 'data', 'done', 'scrap',
  'overdue', 'setupEnd', 'holds', 'pauses'
];

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

let clockOffset = 0;
/** The daemon's time, since a wall screen's own clock may be wrong. */
export const now = () => Date.now() + clockOffset;

let formats;
function useZone(timeZone) {
  const format = (options) => new Intl.DateTimeFormat('en-GB', {timeZone, hourCycle: 'h23', ...options});
  const minutes = {hour: '2-digit', minute: '2-digit'};
  formats = {
    timeZone,
    minutes: format(minutes),
    seconds: format({...minutes, second: '2-digit'}),
    day: format({weekday: 'short', day: 'numeric', month: 'short'}),
  };
}
useZone(undefined);

export const dayText = (time) => formats.day.format(time).replace(',', '');
export const clockText = (time, seconds = false) => formats[seconds ? 'seconds' : 'minutes'].format(time);
export const timeText = (time, seconds = false) =>
    (dayText(time) === dayText(now()) ? '' : `${dayText(time)} `) + clockText(time, seconds);

/** An order that is due at midnight is due on the day that ends then. */
export const dueText = (due) => (timeOfDay(due) === 0 ? dayText(due - 1) : timeText(due));

const countsText =
    (row) => [row.done > 0 && `${row.done} done`, row.scrap > 0 && `${row.scrap} scrap`].filter(Boolean).join(', ');
export const piecesText = (row) => `quantity ${row.quantity}` + (countsText(row) && ` (so far ${countsText(row)})`);

export function spanText(from, to) {
  const seconds = to - from < 5 * MINUTE;
  return `${timeText(from, seconds)} – ${(dayText(from) === dayText(to) ? clockText : timeText)(to, seconds)}`;
}

/** The time since midnight on the plant's clocks. */
export function timeOfDay(time) {
  const [hours, minutes, seconds] = clockText(time, true).split(':').map(Number);
  return hours * HOUR + minutes * MINUTE + seconds * SECOND + (time % SECOND);
}

export function durationText(length) {
  const minutes = Math.round(length / MINUTE), hours = Math.floor(minutes / 60);
  if (length < MINUTE) return `${Math.round(length / SECOND)} s`;
  if (hours === 0) return `${minutes} min`;
  if (hours < 24) return `${hours} h` + (minutes % 60 ? ` ${minutes % 60} min` : '');
  return `${Math.floor(hours / 24)} d` + (hours % 24 ? ` ${hours % 24} h` : '');
}

export const dataText = (row) =>
    Object.entries(row.data ?? {})
        .map(([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
        .join(' · ');

export const holdsText = (row) =>
    row.holds.map(([id, during]) => (during === 'all' ? id : `${id} (${during})`)).join(', ');

/** A resource's lane shows the part of each row in which the row holds it. */
function addHolds(resources, row) {
  for (const id of new Set(row.holds.map(([id]) => id))) {
    const phases = row.holds.filter((hold) => hold[0] === id).map(([, during]) => during);
    const part = {...row, whole: row};
    if (phases.every((during) => during === 'work')) Object.assign(part, {setup: 0, setupStart: row.start});
    if (phases.every((during) => during === 'setup'))
      Object.assign(part, {setup: 0, start: row.setupStart, end: row.setupEnd, setupOnly: true});
    resources.get(id)?.rows.push(part);
  }
}

/** Gives names to what daemon/web/board_data.cpp sends as lists. */
function unpack(plan) {
  const orders = new Map();
  const orderOf = (id) => orders.get(id) ?? orders.set(id, {id, rows: [], tardiness: 0}).get(id);
  for (const [id, due, end, because, tardiness, short] of plan.orders)
    Object.assign(orderOf(id), {due, end, because, tardiness, short});
  const resources = new Map(plan.resources.map((resource) => [resource.id, {...resource, isResource: true, rows: []}]));
  for (const machine of plan.machines) {
    machine.rows = machine.rows.map(([id, ...values]) => {
      const row = {order: orderOf(id), machine};
      ROW_FIELDS.forEach((name, index) => (row[name] = values[index]));
      row.state = STATES[row.state];
      row.holds ??= [];
      row.pauses ??= [];
      row.order.rows.push(row);
      addHolds(resources, row);
      return row;
    });
  }
  for (const order of orders.values()) order.rows.sort((a, b) => a.start - b.start);
  for (const resource of resources.values()) resource.rows.sort((a, b) => a.setupStart - b.setupStart);
  return {...plan, orders, lanes: [...plan.machines, ...resources.values()]};
}

async function fetchJson(url, patience) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), patience);
  try {
    return await (await fetch(url, {signal: abort.signal})).json();
  } finally {
    clearTimeout(timer);
  }
}

function trouble(health, heardAt) {
  if (Date.now() - heardAt > STALE_AFTER) {
    return `Stale: no contact with batsched since ${
        timeText(heardAt + clockOffset, true)}. This plan may be out of date.`;
  }
  if (!health) return '';
  if (!health.database.writable) return `Stale: the database cannot be written (${health.database.error}).`;
  if (!health.broker.connected)
    return `Stale: no connection to the broker, so no news from the floor (${health.broker.error}).`;
  if (health.planning === 'stuck') return 'Stale: planning does not respond.';
  if (health.plan_error) return `The plan is incomplete: ${health.plan_error}.`;
  return health.broker.subscribed ? '' : `Some news from the floor is missing: ${health.broker.warnings.join('; ')}.`;
}

function showHeader(health, heardAt) {
  const alarm = trouble(health, heardAt);
  byId('clock').textContent = `${dayText(now())}  ${clockText(now(), true)}`;
  byId('alarm').hidden = !alarm;
  if (byId('alarm').textContent !== alarm) byId('alarm').textContent = alarm;
  const known = health && Date.now() - heardAt <= STALE_AFTER;
  byId('broker').textContent = !known   ? '? Broker unknown' :
      !health.broker.connected          ? '✕ Broker lost' :
      health.broker.warnings.length > 0 ? '! Broker connected, with warnings' :
                                          '✓ Broker connected';
  byId('broker').title = health?.broker.warnings.join('\n') ?? '';
  byId('broker').className = known && health.broker.connected ? 'good' : 'bad';
}

/** Calls `onPlan` with each new version, and `onTick` every second whether the daemon answers or not. */
export function follow(query, onPlan, onTick) {
  let health, version, heardAt = Date.now();
  const poll = async () => {
    try {
      health = await fetchJson('board/pulse', STALE_AFTER);
      clockOffset = health.now_s * SECOND - Date.now();
      if (version !== `${health.pid} ${health.version}`) {
        const plan = await fetchJson(`board/data${query}`, 30 * SECOND);
        if (plan.timezone !== formats.timeZone) tryZone(plan.timezone);
        byId('revision').textContent = plan.revision ? `Revision ${plan.revision} · ${plan.cause}` : 'No plan yet';
        onPlan(unpack(plan));
        version = `${health.pid} ${health.version}`;
      }
      heardAt = Date.now();
      showHeader(health, heardAt);
    } catch (error) {
      console.warn(error);  // The alarm tells the room.
    }
    setTimeout(poll, SECOND);
  };
  poll();
  setInterval(() => {
    showHeader(health, heardAt);
    onTick();
  }, SECOND);
}

/** An old browser may not know the zone's name; its own zone is the best guess then. */
function tryZone(name) {
  try {
    useZone(name);
  } catch {
    useZone(undefined);
  }
}
