// The page of one machine or one person: now, next and after, and the buttons to report with.

import {button, byId, element, fill} from '../common/dom.js';
import {follow} from '../common/live.js';
import {countOnce} from '../common/presses.js';
import {onRoleChange, role} from '../common/session.js';
import {clockText, now, timeText} from '../common/time.js';
import {counted, joined, remarkText, workName} from '../common/words.js';

import {card, listRow} from './cards.js';
import {askChoice} from './pad.js';
import {Reports} from './reports.js';
import {findWork, listenForScans} from './scanner.js';
import {Taps} from './taps.js';
import {isBegun, keyOf, project} from './work.js';

const query = new URLSearchParams(location.search);
const person = query.get('resource') || null, machineId = person ? null : query.get('machine') || null;
const address = new URLSearchParams(person ? {resource: person} : {machine: machineId ?? ''}).toString();

let plan = null, picked = null, scanRemark = '';
const taps = new Taps(address, show);
const floor = () => project(plan, taps.effectsAfter(plan));
const reports = new Reports(taps, person, floor);

function key(className, label, action) {
  return button(className, () => {
    countOnce();
    scanRemark = '';
    action();
  }, label);
}

function keysFor(work, isFree) {
  const setsUp = work.state === 'planned' && work.setup > 0;
  const start = key(isFree && !setsUp ? 'primary' : '', 'Start', () => reports.begin('start', work));
  const abort = key('', 'Abort', () => reports.askAbort(work));
  if (work.state === 'planned')
    return [key(isFree && setsUp ? 'primary' : '', 'Set up', () => reports.begin('setup', work)), start];
  if (work.state === 'setup') return [abort, start];
  return [
    key('', '+1 good', () => reports.addGood(work, 1)), key('', 'Count', () => reports.askCount('good', work)),
    key('', 'Scrap', () => reports.askCount('scrap', work)), abort,
    key('primary wide', 'Finish', () => reports.askFinish(work))
  ];
}

function pick(work) {
  picked = work && !isBegun(work) ? work : null;
  scanRemark = work && isBegun(work) ? `${workName(work)} has begun here already.` : '';
  show();
  scrollTo(0, 0);
  byId('next').querySelector('h3')?.scrollIntoView({block: 'nearest'});
}

async function scan(code) {
  try {
    const {begun, planned} = floor(), found = await findWork(code, machineId, [...begun, ...planned]);
    const choice = (work) => [joined(workName(work), `on ${work.machine}`, work.reason), () => pick(work)];
    found.length === 1 ? pick(found[0]) : askChoice('Which work?', '', found.slice(0, 12).map(choice));
  } catch (error) {
    // Else the next press would start the work that the operator takes to be the scanned one.
    askChoice('Not found', error.message, []);
  }
}

function condition(subject) {
  if (!subject) return `There is no ${person ? 'person or tool' : 'machine'} called “${person ?? machineId}”.`;
  const state = person ? 'Away' : 'Down';
  if (subject.isDown) return subject.until > now() ? `${state}, expected back ${timeText(subject.until)}` : state;
  const closed = subject.closed.find(([from, to]) => from <= now() && now() < to);
  return closed ? `${person ? 'Off shift' : 'Closed'} until ${timeText(closed[1])}` : '';
}

function showTaps(machine) {
  const {unsent, refused, last, undoable} = taps;
  const waits = unsent.length > 0 && taps.obstacle;
  fill(byId('unsent'), waits && [
    element('strong', '', `${counted(unsent.length, 'tap')} unsent: ${taps.obstacle}. `),
    'Go on working; they are kept and sent with their own times. ',
    unsent.slice(-3).map((tap) => element('div', 'detail', `${clockText(tap.at, true)} ${tap.label}`))
  ]);
  fill(
      byId('refused'),
      refused.map(
          (tap) => element(
              'li', {'data-key': tap.event.event_id},
              element(
                  'span', '',
                  `✕ Not taken: ${tap.label} (${timeText(tap.at)}). ${
                      remarkText(tap.result.reason ?? tap.result.warnings.join('; '))}.`),
              key('', 'Seen', () => taps.dismiss(tap)))));
  const state = !last ? '' : last.result ? '✓ Saved' : waits ? '! Unsent' : '… Sending';
  fill(
      byId('last-tap'),
      last && element('div', '', element('strong', '', `${state}: `), `${last.label}, ${timeText(last.at)}`),
      last?.result?.warnings.map((warning) => element('div', 'caution', `! ${remarkText(warning)}`)));
  const undo = key('', ['Undo', element('small', '', undoable?.label)], () => taps.undo());
  undo.disabled = !undoable;
  const name = person ? machine?.id : 'Machine';
  const stop = machine?.isDown ? key('primary', `${name} up`, () => reports.machineUp(machine)) :
                                 key('danger', `${name} down`, () => reports.askDown(machine));
  fill(byId('bar-keys'), undo, machine && stop);
}

function showStations() {
  const links = (kind, all) =>
      all.map(({id}) => element('li', '', element('a', {href: `station?${new URLSearchParams({[kind]: id})}`}, id)));
  byId('stations').hidden = false;
  fill(
      byId('stations'), element('h2', '', 'Machines'), element('ul', '', links('machine', plan.machines)),
      plan.machines.length === 0 && element('p', 'none', 'There are none yet. The board says how to begin.'),
      plan.resources.length > 0 &&
          [element('h2', '', 'People and tools'), element('ul', '', links('resource', plan.resources))]);
}

function show() {
  if (!plan) return;
  if (!person && !machineId) return showStations();
  const {machines, begun, planned} = floor(), subject = person ? plan.resources[0] : machines.get(machineId);
  const acts = Boolean(role() && subject), isPicked = (work) => picked && keyOf(work) === keyOf(picked);
  if (!acts || begun.some(isPicked)) picked = null;
  const next = planned.find(isPicked) ?? picked ?? planned[0];
  const cardOf = (work) =>
      card(work, machines.get(work.machine), person, acts && keysFor(work, isBegun(work) || begun.length === 0));
  const none = (text) => element('article', 'none', text);
  byId('work').hidden = false;
  fill(byId('condition'), condition(subject));
  fill(byId('now'), begun.length > 0 ? begun.map(cardOf) : none('Nothing is running.'));
  fill(
      byId('next-title'), picked && keyOf(picked) !== keyOf(planned[0] ?? {order: {}}) ? 'Picked out of turn' : 'Next');
  fill(
      byId('next'), next ? cardOf(next) : none('Nothing is planned.'),
      picked && key('', 'Back to the plan', () => pick(null)));
  const pickKey = (work) => {
    const node = key('', 'Pick', () => pick(work));
    node.setAttribute('aria-label', `Pick ${workName(work)}`);
    return node;
  };
  fill(
      byId('after'),
      planned.filter((work) => work !== next).map((work) => listRow(work, person, acts && pickKey(work))));
  fill(byId('scan-remark'), scanRemark);
  byId('scan').hidden = byId('bar').hidden = !acts;
  byId('after-title').hidden = byId('after').children.length === 0;
  const isDown = (work) => machines.get(work.machine)?.isDown;
  showTaps(machines.get(machineId ?? (begun.find(isDown) ?? begun[0] ?? next)?.machine));
}

document.title = `${person ?? machineId ?? 'Stations'} – batsched`;
byId('machine').textContent = person ?? machineId ?? 'Choose a station';
onRoleChange(show);
listenForScans(scan);
follow(`board/station?${address}`, {
  onPlan: (fresh) => {
    plan = fresh;
    show();
  },
  onTick: show,
});
