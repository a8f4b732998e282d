// How a station shows one piece of work.

import {element} from '../common/dom.js';
import {dueText, durationText, now, timeText} from '../common/time.js';
import {counted, dataText, holdsText, joined, lateText, piecesText, remarkText, tidy} from '../common/words.js';

import {isBegun, keyOf} from './work.js';

const piecesLeft = (work) => Math.max(0, tidy(work.lot - work.done - work.scrap));
const STATUS_WARNINGS = {
  held: '! The order is on hold',
  cancelled: '! The order is cancelled'
};

function timing(work, machine) {
  if (isBegun(work) && (machine?.isDown || work.reason))
    return `Paused: ${machine?.isDown ? `${work.machine} is down` : work.reason}`;
  if (work.state === 'setup') return 'Being set up';
  if (work.state === 'running' && !work.end) return `▶ Running since ${timeText(work.start ?? now())}`;
  if (work.state === 'running')
    return work.end > now() && !work.overdue ? `▶ Running, ${durationText(work.end - now())} left` :
                                               '▶ Running over its time';
  if (!work.start) return remarkText(work.reason ?? '');
  if (work.overdue) return 'Waits for its workpiece, which is overdue';
  const verb = work.setup > 0 ? `Setup of ${durationText(work.setup)} begins` : 'Starts';
  return work.setupStart > now() + 1000 ? `${verb} in ${durationText(work.setupStart - now())}` : `${verb} now`;
}

function pieces(work) {
  if (work.state !== 'running') return element('p', 'pieces', piecesText({...work, quantity: piecesLeft(work)}));
  return [
    element(
        'p', 'pieces', joined(`${work.done} of ${work.lot} good`, `${work.scrap} scrap`, `${piecesLeft(work)} to go`)),
    element('progress', {max: work.lot || 1, value: work.done + work.scrap, 'aria-label': 'Pieces made'}),
  ];
}

/** `namesMachine` is for a person's station. */
export function card(work, machine, namesMachine, buttons) {
  const {order, earlier} = work;
  const line = (className, text) => text && element('p', className, text);
  return element(
      'article', {class: work.state, 'data-key': `${keyOf(work)} ${work.state}`},
      element(
          'div', 'facts', element('h3', '', order.id),
          line('operation', joined(`Operation ${work.operation}`, namesMachine && `on ${work.machine}`, order.product)),
          line('late', STATUS_WARNINGS[order.status]), pieces(work), line('timing', timing(work, machine)),
          earlier &&
              line(
                  '',
                  `Before it: operation ${earlier.operation} on ${earlier.machine}, until ${timeText(earlier.end)}`),
          line(
              order.tardiness > 0 ? 'late' : '',
              joined(order.due && `Due ${dueText(order.due)}`, order.rush && 'Rush', lateText(order))),
          line('', work.holds.length > 0 && `With ${holdsText(work)}`), line('', dataText(work))),
      buttons && element('div', 'keys', buttons));
}

export function listRow(work, namesMachine, pickButton) {
  const {order} = work;
  const cell = (first, second) => element('td', '', first, second && element('div', 'detail', second));
  return element(
      'tr', {'data-key': keyOf(work)},
      element(
          'th', {scope: 'row'}, order.id,
          element('div', 'detail', joined(`op ${work.operation}`, namesMachine && work.machine))),
      cell(joined(order.product, counted(piecesLeft(work), 'piece')), joined(holdsText(work), dataText(work))),
      cell(work.start && timeText(work.start), work.setup > 0 && `setup ${durationText(work.setup)}`),
      cell(order.due && `Due ${dueText(order.due)}`, element('span', 'late', lateText(order))),
      pickButton && element('td', 'pick', pickButton));
}
