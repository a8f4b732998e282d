// A shift's list for paper, with room to write in what was made.

import {button, byId, cells, checkbox, element, field, fill, input, options, table} from '../common/dom.js';
import {clockText, dayText, dueText, fullTimeText, HOUR, MINUTE, now, timeFromValue, timeValue} from '../common/time.js';
import {dataText, holdsText, joined, lateText} from '../common/words.js';

import {board} from './state.js';

const HEADINGS = ['Setup', 'Start', 'End', 'Order', 'Op', 'Product', 'Pieces', 'Due', 'With', 'Good', 'Scrap'];

const from = input('datetime-local', 'from'), to = input('datetime-local', 'to'),
      which = element('select', {name: 'which'});
const apart = checkbox('apart', 'A page for each'), sheets = element('div', {class: 'scroller', tabindex: 0});

function sheet(name, rows, span, isPerson) {
  const time = (at) => (dayText(at) === dayText(span.from) ? clockText : fullTimeText)(at);
  const line = (row) => element(
      'tr', '',
      cells(
          row.setup > 0 && time(row.setupStart), row.state === 'running' ? 'running' : time(row.start), time(row.end),
          [element('strong', '', row.order.id), row.order.rush && ' Rush'], row.operation,
          [row.order.product, element('div', 'detail', dataText(row))],
          [row.quantity, row.done > 0 && element('div', 'detail', `${row.done} done`)],
          [row.order.due && dueText(row.order.due, fullTimeText), element('div', 'late', lateText(row.order))],
          joined(isPerson && row.machine.id, holdsText(row)), '', ''));
  return element(
      'article', '', element('h3', '', name),
      element(
          'p', 'detail',
          `${fullTimeText(span.from)} to ${fullTimeText(span.to)} · revision ${board.plan.revision} of ${
              fullTimeText(board.plan.now)}`),
      rows.length > 0 ? table('', HEADINGS, rows.map(line)) : element('p', 'none', 'Nothing is planned.'));
}

function show() {
  const {machines, resources, rows, unscheduledCount} = board.plan;
  if (!from.defaultValue) {
    const start = Math.floor(now() / (15 * MINUTE)) * 15 * MINUTE;
    [from.defaultValue, to.defaultValue] = [start, start + 8 * HOUR].map(timeValue);
  }
  const choices = [
    ['machines', 'All machines'], ...(resources.length > 0 ? [['resources', 'All people and tools']] : []),
    ...machines.map(({id}) => [`machines ${id}`, id]), ...resources.map(({id}) => [`resources ${id}`, id])
  ];
  const chosen = choices.find(([value]) => value === which.value)?.[0] ?? 'machines';
  fill(which, options(choices));
  which.value = chosen;
  if (!from.value || !to.value || to.value <= from.value)
    return fill(sheets, element('p', 'fault', '✕ Give a start, and an end after it.'));

  const span = {from: timeFromValue(from.value), to: timeFromValue(to.value)};
  const inShift =
      rows.filter((row) => row.setupStart < span.to && row.end >= span.from).sort((a, b) => a.start - b.start);
  const sheetsOf = (kind, all, has) =>
      all.filter(({id}) => chosen === kind || chosen === `${kind} ${id}`)
          .map(({id}) => sheet(id, inShift.filter((row) => has(row, id)), span, kind === 'resources'));
  sheets.classList.toggle('apart', apart.firstChild.checked);
  fill(
      sheets,
      unscheduledCount > 0 &&
          element('p', 'caution', `! Operations that cannot be planned, and are on no list: ${unscheduledCount}.`),
      sheetsOf('machines', machines, (row, id) => row.machine.id === id),
      sheetsOf('resources', resources, (row, id) => row.holds.some(([held]) => held === id)));
}

const controls = element(
    'div', {class: 'controls', oninput: show}, field('From', from), field('To', to), field('For', which), apart,
    element('span', 'fill'), button('primary', () => print(), 'Print'));
byId('shift-view').append(controls, sheets);

export const shiftView = {show};
