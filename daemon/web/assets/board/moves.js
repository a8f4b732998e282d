// What the last revisions moved, and why.

import {button, byId, cells, element, table} from '../common/dom.js';
import {dayText, durationText, fullTimeText, timeText} from '../common/time.js';
import {counted, joined} from '../common/words.js';

import {fetchedInto} from './fetched.js';
import {orderLink} from './state.js';

const AT_FIRST = 6;
const unfolded = new Set();  // revisions

const CAUSES = {
  'search': 'The search found a better plan',
  'time passed': 'The floor has fallen behind the plan',
  'restart': 'batsched was restarted',
};
/** By the event's type, or by its last word. The subject stands for the #. */
const EVENTS = {
  'order.set': 'Order # was sent',
  'order.update': 'Order # was changed',
  'order.hold': 'Order # was put on hold',
  'order.resume': 'Order # was resumed',
  'order.cancel': 'Order # was cancelled',
  'order.finish': 'Order # was declared finished',
  'operation.setup': 'The setup of # began',
  'operation.start': '# was started',
  'operation.progress': 'Progress was reported on #',
  'operation.finish': '# was finished',
  'operation.abort': '# was aborted',
  pin: '# was pinned',
  unpin: '# was unpinned',
  reopen: '# was reopened',
  undo: 'A change to # was undone',
  set: '# was defined',
  update: '# was changed',
  remove: '# was removed',
  down: '# went down',
  up: '# came back',
  close: '# was closed for a time',
  open: '# was opened for a time',
};

function causeText(cause) {
  const [, type, subject, more] = cause.match(/^(\S+) ?(.*?)(?: and (\d+) more)?$/s) ?? [];
  const sentence = [type, type?.split('.').at(-1)].map((key) => EVENTS[key]).find(Boolean);
  if (!sentence) return CAUSES[cause] ?? cause;
  return sentence.split('#').join(subject) + (more ? `, with ${counted(Number(more), 'more event')}` : '');
}

const arrow = (before, after) => (before === after ? after : `${before} → ${after}`);
/** A time of today has no day, which beside another day would mislead. */
function timesText(before, after) {
  const text = before && after && dayText(before) !== dayText(after) ? fullTimeText : timeText;
  return arrow(...[before, after].map((time) => (time ? text(time) : 'no plan')));
}
const lateness = (length) => (length > 0 ? durationText(length) : 'none');

function verdict({tardiness, oldTardiness}) {
  if (tardiness === 0) return oldTardiness > 0 && '✓ no longer late';
  return element('span', 'late', `▲ ${oldTardiness > 0 ? '' : 'now '}${durationText(tardiness)} late`);
}

function listed(headings, rows, count, isWhole) {
  const shown = rows.slice(0, isWhole ? rows.length : AT_FIRST);
  const more = count > shown.length && element('p', 'none', `and ${count - shown.length} more`);
  return rows.length > 0 &&
      element('div', '', table('', headings, shown.map((contents) => element('tr', '', cells(...contents)))), more);
}

function note(one) {
  const isWhole = unfolded.has(one.revision);
  const fold = () => {
    isWhole ? unfolded.delete(one.revision) : unfolded.add(one.revision);
    movesView.show();
  };
  const rows = one.rows.map(
      (row) => [
          [orderLink(row.order), `/${row.operation}`], arrow(row.oldMachine, row.machine),
          timesText(row.oldStart, row.start)]);
  const ends = one.ends.map((end) => [orderLink(end.order), timesText(end.oldEnd, end.end), verdict(end)]);
  return element(
      'article', '', element('h3', '', `${timeText(one.at)} ${causeText(one.cause)}`),
      one.follows && element('p', '', `It followed this: ${causeText(one.follows)}.`),
      element(
          'p', 'detail',
          joined(
              `Revision ${one.revision}`, one.role && `by the ${one.role}`,
              `${counted(one.rowCount, 'operation')} moved`,
              `weighted lateness ${arrow(lateness(one.tardinessBefore), lateness(one.tardiness))}`)),
      element(
          'div', 'pair', listed(['Moved', 'Machine', 'Start'], rows, one.rowCount, isWhole),
          listed(['Order', 'Ends', 'Late by'], ends, one.endCount, isWhole)),
      Math.max(rows.length, ends.length) > AT_FIRST && button('', fold, isWhole ? 'Show less' : 'Show more'));
}

const list = element('div', {class: 'scroller', tabindex: 0});
byId('moves-view').append(list);

const render = (notes) =>
    (notes.length > 0 ? notes.map(note) : element('p', 'none', 'Nothing has moved since batsched was started.'));
export const movesView = {
  show: fetchedInto(list, 'board/moves', render)
};
