// The planner's small changes: the form of each, and the events that it comes to.

import {checkbox, element, field, input, options, select} from '../common/dom.js';
import {fetchOrder} from '../common/requests.js';
import {clockText, dateValue, DAY, HOUR, MINUTE, now, roundUp, spanText, timeFromValue, timeOfDay, timeText, timeValue} from '../common/time.js';
import {workName} from '../common/words.js';

import {previewOf, propose} from './proposal.js';
import {board} from './state.js';
import {notify} from './undo.js';

/** A year that is half typed is no question to ask yet. */
const years = (clock = '') => ({min: `2000-01-01${clock}`, max: `2199-12-31${clock}`});
const timeField = (label, name, time, required, hint) =>
    field(label, input('datetime-local', name, {value: time && timeValue(time), required, ...years('T00:00')}), hint);
const ids = (all) => all.map(({id}) => id);
const plainChange = (title, event) => propose({title: `${title}?`, prepare: () => previewOf(title, [event])});

/** `verb` is hold, resume, finish or cancel. */
export const changeOrder = (verb, order) =>
    plainChange(`${verb[0].toUpperCase()}${verb.slice(1)} ${order.id}`, {type: `order.${verb}`, order: order.id});

export const setRush = (order, rush) =>
    plainChange(`${rush ? 'Rush' : 'End the rush of'} ${order.id}`, {type: 'order.update', id: order.id, rush});

export const unpin = (order, operation) =>
    plainChange(`Unpin ${workName({order, operation})}`, {type: 'operation.unpin', order: order.id, operation});

export function bringBack(one) {
  const kind = one.rows ? 'machine' : 'resource';
  plainChange(`${one.id} is back`, {type: `${kind}.up`, [kind]: one.id});
}

export function dueFields(due) {
  const endsADay = due && timeOfDay(due) === 0;
  return [
    field(
        'Due on', input('date', 'day', {value: due && dateValue(endsADay ? due - 1 : due), ...years()}),
        'Empty for no due date.'),
    field('At', input('time', 'hour', {value: due && !endsADay && clockText(due)}), 'Empty for the end of that day.')
  ];
}
export const dueIn = ({day, hour}) => (day.value ? `${day.value} ${hour.value}`.trim() : null);

export const changeDue = (order) => propose({
  title: `The due date of ${order.id}`,
  fields: dueFields(order.due),
  prepare: ({elements}) => previewOf(
      dueIn(elements) ? `${order.id} is due ${dueIn(elements)}` : `${order.id} has no due date`,
      [{type: 'order.update', id: order.id, due: dueIn(elements)}]),
});

export async function moveWork(row, machine = row.machine.id, start = Math.max(row.start, now() + MINUTE)) {
  const order = await fetchOrder(row.order.id).catch(() => null);
  const step = order?.steps.find((one) => one.operation === row.operation);
  if (!step?.machines.includes(machine)) {
    const cause = step ? `it cannot run on ${machine}` : order ? 'it is gone' : 'there is no contact with batsched';
    return notify(`${workName(row)} is not moved: ${cause}.`, {failed: true});
  }
  propose({
    title: `Pin ${workName(row)}`,
    fields: [
      field('Machine', select('machine', step.machines, machine)),
      timeField('Start of the work', 'start', roundUp(start, MINUTE), false, 'Empty to fix only the machine.')
    ],
    prepare: ({elements: {machine, start}}) => previewOf(
        `Pin ${workName(row)} to ${machine.value}${start.value && ` at ${timeText(timeFromValue(start.value))}`}`, [{
          type: 'operation.pin',
          order: row.order.id,
          operation: row.operation,
          machine: machine.value,
          start: start.value || undefined
        }]),
  });
}

const spellFields = (from, to) => [timeField('From', 'from', from, true), timeField('To', 'to', to, true)];
function spellIn({from, to}) {
  if (to.value <= from.value) throw new Error('The end must be later than the start.');
  return {from: from.value, to: to.value};
}
const spellText = ({from, to}) => spanText(timeFromValue(from.value), timeFromValue(to.value));

export function closeMachine() {
  const from = roundUp(now(), HOUR);
  propose({
    title: 'Close a machine',
    fields: [
      field('Machine', select('machine', ids(board.plan.machines))), field('Reason', input('text', 'reason')),
      ...spellFields(from, from + 2 * HOUR)
    ],
    prepare: ({elements}) => previewOf(
        `Close ${elements.machine.value}, ${spellText(elements)}`,
        [
          {type: 'machine.close', machine: elements.machine.value, reason: elements.reason.value, ...spellIn(elements)}
        ]),
  });
}

/** Overtime on a machine is of no use without its people, so several can be ticked at once. */
export function addOvertime() {
  const {machines, resources} = board.plan;
  const all = [...machines.map((one) => ['machine', one]), ...resources.map((one) => ['resource', one])];
  const closings = machines.flatMap((one) => one.closed.filter(([from, to]) => to > now() && to - from >= 2 * HOUR));
  const from = roundUp(
      closings.length > 0 ? Math.max(now(), closings.reduce((first, [at]) => Math.min(first, at), Infinity)) : now(),
      15 * MINUTE);
  const ticks = element(
      'fieldset', 'ticks', element('legend', '', 'For these machines and people'),
      all.map(([, one], index) => checkbox(`who-${index}`, one.id)));
  const prepare = async ({elements}) => {
    const chosen = all.filter((_, index) => elements[`who-${index}`].checked), usual = elements.usual.checked;
    if (chosen.length === 0)
      return {events: [], view: element('p', 'none', 'Tick a machine, and whoever is to work at it.')};
    return previewOf(
        `${usual ? 'Usual hours' : 'Overtime'} for ${chosen.map(([, one]) => one.id).join(', ')}, ${
            spellText(elements)}`,
        chosen.map(([kind, one]) => ({type: `${kind}.open`, [kind]: one.id, usual, ...spellIn(elements)})));
  };
  const usual = checkbox('usual', 'Only the usual hours: take back overtime and closings in that time');
  propose({title: 'Overtime', fields: [ticks, ...spellFields(from, from + 2 * HOUR), usual], prepare});
}

/** One of a crew is away for a time; a single person is down until someone says that they are back. */
export function markAway() {
  const {resources} = board.plan;
  const who = element('select', {name: 'who', required: true}, options([['', 'Choose…'], ...ids(resources)]));
  const count = field('How many of them', input('number', 'count', {value: 1, min: 1, step: 1}));
  const tomorrow = timeFromValue(`${dateValue(now() + DAY)}T00:00`);
  const isCrew = () => resources.find(({id}) => id === who.value)?.count > 1;
  count.hidden = true;
  who.oninput = () => void (count.hidden = !isCrew());
  const prepare = async ({elements: {until, count}}) => {
    const resource = who.value, back = until.value && ` until ${timeText(timeFromValue(until.value))}`;
    if (!isCrew())
      return previewOf(
          `${resource} is away${back}`, [{type: 'resource.down', resource, until: until.value || undefined}]);
    if (!until.value) throw new Error('For some of a crew, say until when.');
    return previewOf(`${count.value} of ${resource} away${back}`, [
      {type: 'resource.close', resource, count: count.value, from: timeValue(now()), to: until.value, reason: 'ill'}
    ]);
  };
  const hint = 'An estimate; empty if not known. A single person stays away until marked as back.';
  propose({
    title: 'Someone is ill',
    fields: [field('Who', who), timeField('Expected back', 'until', tomorrow, false, hint), count],
    prepare
  });
}
