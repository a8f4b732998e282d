// The totals in the header, and the lists of what needs attention.

import {button, byId, element, fill} from '../common/dom.js';
import {durationText, now, timeText} from '../common/time.js';

import {bringBack} from './changes.js';
import {board, isPlanner, selectOrder} from './state.js';

const LISTED = 100;

const entry = (title, aside, detail) =>
    [element('span', 'title', element('strong', '', title), element('span', '', aside)),
     element('span', 'detail', detail)];

function fillList(id, items, total, none, render) {
  const shown = items.slice(0, LISTED).map((item) => element('li', '', render(item)));
  if (total > shown.length) shown.push(element('li', 'none', `and ${total - shown.length} more`));
  fill(byId(id), total > 0 ? shown : element('li', 'none', none));
  byId(`${id}-count`).textContent = total || '';
}

function showTotals(plan, late) {
  const down = (all) => all.filter((one) => one.isDown).length;
  const totals = [
    ['Orders', plan.orders.size],
    ['Operations', plan.rows.length],
    ['Late', late.length, true],
    ['Unscheduled', plan.unscheduledCount, true],
    ['Machines down', down(plan.machines), true],
    ...(plan.resources.length > 0 ? [['Resources down', down(plan.resources), true]] : []),
  ];
  fill(
      byId('totals'),
      totals.map(
          ([name, count, warns]) =>
              element('div', warns && count > 0 ? 'bad' : '', element('dd', '', count), element('dt', '', name))));
}

export function showLists() {
  const {plan} = board;
  const late =
      [...plan.orders.values()].filter((order) => order.tardiness > 0).sort((a, b) => b.tardiness - a.tardiness);
  const pick = (id, ...texts) => button('entry', () => selectOrder(id), entry(id, ...texts));
  fillList(
      'late', late, late.length, 'No order is late.',
      (order) => pick(order.id, `+${durationText(order.tardiness)}`, order.because));
  fillList(
      'unscheduled', plan.unscheduled, plan.unscheduledCount, 'All work is planned.',
      (gap) => pick(gap.order, `op ${gap.operation}`, gap.reason));
  fillList(
      'rejected', plan.rejected, plan.rejected.length, 'None.',
      (event) =>
          element('div', 'entry', entry('', timeText(event.at), event.reason), element('code', '', event.payload)));
  const down = [...plan.machines, ...plan.resources].filter((one) => one.isDown);
  const estimate = (one) => (one.until > now() ? `expected back ${timeText(one.until)}` : 'with no estimate');
  byId('down-section').hidden = down.length === 0;
  fillList(
      'down', down, down.length, '',
      (one) => element(
          'div', 'entry', entry(one.id, isPlanner() && button('', () => bringBack(one), 'Is back'), estimate(one))));
  showTotals(plan, late);
}
