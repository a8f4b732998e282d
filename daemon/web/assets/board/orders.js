// The list of open orders, which sorts and filters.

import {button, byId, cells, element, fill, input, select} from '../common/dom.js';
import {dueText, timeText} from '../common/time.js';
import {counted, dataText, naturally, verdictText} from '../common/words.js';

import {board, orderLink} from './state.js';

const PAGE = 200;
const FILTERS = {
  'All open orders': () => true,
  'Late': (order) => order.tardiness > 0,
  'On time': (order) => order.end && order.tardiness === 0,
  'Not fully scheduled': (order) => !order.end,
  'On hold': (order) => order.status === 'held',
  'Rush': (order) => order.rush,
  'Running': (order) => order.rows.some((row) => row.state !== 'planned'),
};

const byNumber = (number) => (a, b) => (number(a) ?? Number.MAX_VALUE) - (number(b) ?? Number.MAX_VALUE);
const byText = (text) => (a, b) => naturally(text(a), text(b));

let gaps = new Map();
const why = (order) => order.because || (gaps.get(order.id) ?? '');

const COLUMNS = [
  {name: 'Order', compare: byText((order) => order.id), show: (order) => orderLink(order.id)},
  {
    name: 'Product',
    compare: byText((order) => order.product),
    show: (order) => [order.product, element('div', 'detail', dataText(order))]
  },
  {
    name: 'Pieces',
    compare: byNumber((order) => order.quantity),
    show: (order) => [order.quantity, order.short > 0 && ` (${order.short} short)`]
  },
  {name: 'Due', compare: byNumber((order) => order.due), show: (order) => order.due && dueText(order.due)},
  {name: 'Ends', compare: byNumber((order) => order.end), show: (order) => order.end && timeText(order.end)},
  {
    name: 'State',
    compare: byNumber((order) => -order.tardiness),
    show: (order) => element('span', order.tardiness > 0 ? 'late' : '', verdictText(order))
  },
  {name: 'Why', compare: byText(why), show: why},
];

let sorted = COLUMNS.find(({name}) => name === 'State'), isReversed = false, shown = PAGE;
const text = input('search', 'order-filter', {placeholder: 'Filter by any text', 'aria-label': 'Filter by any text'});
const kind = select('order-kind', Object.keys(FILTERS));
const count = element('span', 'fill'), list = element('div', 'scroller');
kind.setAttribute('aria-label', 'Which orders');

function heading(column) {
  const sort = () => {
    isReversed = column === sorted && !isReversed;
    sorted = column;
    show();
  };
  const way = column === sorted && (isReversed ? 'descending' : 'ascending');
  return element(
      'th', {scope: 'col', 'aria-sort': way}, button('link', sort, column.name, way && (isReversed ? ' ↑' : ' ↓')));
}

function show() {
  const {plan} = board, wanted = text.value.trim().toLowerCase();
  gaps =
      new Map([...plan.unscheduled].reverse().map((gap) => [gap.order, `operation ${gap.operation}: ${gap.reason}`]));
  const fits =
      (order) => [order.id, order.product, dataText(order), why(order)].join('\n').toLowerCase().includes(wanted);
  const orders = [...plan.orders.values()].filter(FILTERS[kind.value]).filter(fits);
  orders.sort((a, b) => (isReversed ? -1 : 1) * sorted.compare(a, b) || naturally(a.id, b.id));
  const row = (order) => element(
      'tr', {'aria-current': order.id === board.selected && 'true'},
      cells(...COLUMNS.map((column) => column.show(order))));
  const showMore = () => {
    shown += PAGE;
    show();
  };
  fill(count, `${orders.length} of ${counted(plan.orders.size, 'order')}`);
  fill(
      list,
      element(
          'table', '', element('thead', '', element('tr', '', COLUMNS.map(heading))),
          element('tbody', '', orders.slice(0, shown).map(row))),
      orders.length > shown && button('', showMore, 'Show more'));
}

text.oninput = kind.oninput = show;
byId('orders-view').append(element('div', 'controls', text, kind, count), list);

export const ordersView = {show};
