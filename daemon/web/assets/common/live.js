// Follows the daemon, and keeps the header true.
//
// A screen names the version that it shows, and the daemon answers as soon as there is another, or after two seconds.

import {byId, fill} from './dom.js';
import {unpack} from './plan.js';
import {fetchJson} from './requests.js';
import {offerActing} from './session.js';
import {clockText, dayText, now, SECOND, setClock, timeText, useZone} from './time.js';

/** However fast the plan changes, a screen fetches it no more often than this. */
const BETWEEN_PLANS = SECOND / 4;
const BETWEEN_TRIES = SECOND / 2;
const STALE_AFTER = 5 * SECOND;

let health, heardAt = Date.now();
let wake = () => {};

function trouble() {
  if (Date.now() - heardAt > STALE_AFTER) {
    const since = timeText(now() - (Date.now() - heardAt), true);
    return `Stale: no contact with batsched since ${since}. This plan may be out of date.`;
  }
  if (!health) return '';
  if (!health.database.writable) return `Stale: the database cannot be written (${health.database.error}).`;
  if (!health.broker.connected)
    return `Stale: no connection to the broker, so no news from gateways (${health.broker.error}).`;
  if (health.planning === 'stuck') return 'Stale: planning does not respond.';
  if (health.plan_error) return `The plan is incomplete: ${health.plan_error}.`;
  return health.broker.subscribed ? '' : `Some news from the floor is missing: ${health.broker.warnings.join('; ')}.`;
}

function showHeader() {
  const alarm = trouble();
  fill(byId('clock'), `${dayText(now())}  ${clockText(now(), true)}`);
  byId('alarm').hidden = !alarm;
  fill(byId('alarm'), alarm);
  const known = health && Date.now() - heardAt <= STALE_AFTER;
  byId('broker').textContent = !known   ? '? Broker unknown' :
      !health.broker.connected          ? '✕ Broker lost' :
      health.broker.warnings.length > 0 ? '! Broker connected, with warnings' :
                                          '✓ Broker connected';
  byId('broker').title = health?.broker.warnings.join('\n') ?? '';
  byId('broker').className = known && health.broker.connected ? 'good' : 'bad';
}

/** Ends the pause between two requests. */
export const refresh = () => wake();

/**
 * Calls `onPlan` with each new version, `onHealth` with each answer, and `onTick` every second whether the daemon
 * answers or not. While `isBusy`, as in a drag, new versions wait.
 */
export async function follow(url, {onPlan, onTick, onHealth = () => {}, isBusy = () => false}) {
  setInterval(() => {
    showHeader();
    onTick();
  }, SECOND);
  for (let version = '';;) {
    // A browser has only six connections to a host, and its tabs in the background must leave them free.
    const waits = !document.hidden && !isBusy();
    let pause = waits ? 0 : BETWEEN_TRIES;
    try {
      health = await fetchJson(`board/pulse?after=${waits ? version : ''}`, STALE_AFTER);
      const latest = `${health.pid}-${health.version}`;
      setClock(health.now_s * SECOND);
      offerActing(health.acting);
      if (version !== latest && !isBusy()) {
        const began = performance.now();
        const plan = await fetchJson(url);
        useZone(plan.timezone);
        byId('revision').textContent = plan.revision ? `Revision ${plan.revision} · ${plan.cause}` : 'No plan yet';
        onPlan(unpack(plan));
        version = latest;
        const taken = performance.now() - began;
        pause = Math.max(BETWEEN_PLANS - taken, Math.min(taken, BETWEEN_TRIES));
      }
      heardAt = Date.now();
      onHealth(health);
      showHeader();
    } catch (error) {
      console.warn(error);  // The alarm tells the room.
      pause = BETWEEN_TRIES;
    }
    await new Promise((resolve) => setTimeout(wake = resolve, pause));
  }
}
