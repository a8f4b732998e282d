// The chart's view: its lanes, search, zoom and keys.

import {byId, element, fill} from '../common/dom.js';
import {HOUR} from '../common/time.js';
import {counted, dataText, holdsText} from '../common/words.js';

import {AXIS, Gantt} from './gantt.js';
import {lanesBy} from './lanes.js';
import {swatches} from './marks.js';
import {focusOrder} from './order.js';
import {followPointer} from './pointer.js';
import {board, isPlanner, selectOrder} from './state.js';

const canvas = byId('gantt'), names = byId('lanes');
const gantt = new Gantt(canvas, names);
let viewChosen = false;

/** An action of the user's on the view; after one, a new plan no longer chooses the zoom. */
const steering = (action) => (event) => {
  viewChosen = true;
  if (gantt.plan) action(event);
};
const pointer = followPointer(gantt, steering);

function laneName(lane) {
  const label = [element('span', '', lane.id), lane.isDown && element('b', '', 'DOWN')];
  // Orders are many, and the keys reach them in the chart.
  if (lane.kind === 'order')
    return element(
        'button', {type: 'button', tabindex: -1, title: lane.id, onclick: () => selectOrder(lane.id)}, label);
  return element(
      'a', {class: lane.kind, title: lane.id, href: `station?${new URLSearchParams({[lane.kind]: lane.id})}`}, label);
}

function fitLanes() {
  gantt.laneHeight =
      Math.min(72, Math.max(30, Math.floor((canvas.clientHeight - AXIS) / Math.max(1, gantt.lanes.length))));
  names.style.setProperty('--lane', `${gantt.laneHeight}px`);
  gantt.redraw();
}

function search() {
  const wanted = byId('search').value.trim().toLowerCase();
  const fits = (row) => [row.order.id, row.order.product, row.machine.id, holdsText(row), dataText(row)]
                            .join('\n')
                            .toLowerCase()
                            .includes(wanted);
  const rows = wanted && gantt.plan ? gantt.plan.rows.filter(fits) : null;
  gantt.matches = rows && new Set(rows);
  const orders = [...new Set(rows?.map((row) => row.order.id))];
  byId('found').textContent = rows ? counted(orders.length, 'order') : '';
  gantt.redraw();
  return orders;
}

function stepThrough(orders, step) {
  const place = orders.indexOf(board.selected);
  if (orders.length > 0) selectOrder(orders.at((place < 0 ? Math.min(step, 0) : place + step) % orders.length));
}

const ordersByStart =
    () => [...new Set([...gantt.plan.rows].sort((a, b) => a.start - b.start).map((row) => row.order.id))];

const KEYS = {
  ArrowLeft: () => gantt.pan(-80),
  ArrowRight: () => gantt.pan(80),
  ArrowUp: () => (names.scrollTop -= 80),
  ArrowDown: () => (names.scrollTop += 80),
  '+': () => gantt.zoom(1 / 1.5),
  '-': () => gantt.zoom(1.5),
  n: () => stepThrough(ordersByStart(), 1),
  p: () => stepThrough(ordersByStart(), -1),
  Enter: () => board.selected && focusOrder(),
  Escape: () => selectOrder(null),
};

canvas.onkeydown = steering((event) => {
  const action = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});
byId('zoom-in').onclick = steering(KEYS['+']);
byId('zoom-out').onclick = steering(KEYS['-']);
byId('zoom-all').onclick = steering(() => gantt.viewAll());
for (const preset of document.querySelectorAll('[data-hours]'))
  preset.onclick = steering(() => gantt.view(preset.dataset.hours * HOUR));
byId('lanes-by').onchange = () => chart.show();
byId('search').oninput = search;
byId('search').onkeydown = (event) => void (event.key === 'Enter' && stepThrough(search(), 1));
const hint = element('li', '', 'Drag a bar to pin it, and the time axis to pan.');
byId('legend').append(...swatches().map((parts) => element('li', '', parts)), hint);
new ResizeObserver(fitLanes).observe(canvas);

export const chart = {
  isBusy: pointer.isDragging,
  redraw: () => gantt.redraw(),

  show() {
    const {plan} = board, kind = byId('lanes-by').value;
    gantt.selected = board.selected;
    gantt.show(plan, lanesBy(kind, plan));
    const wanted = Math.min(12 * HOUR, plan.end - plan.now);
    if (!viewChosen && (wanted > 1.5 * gantt.span || wanted < gantt.span / 2 || wanted === 12 * HOUR))
      gantt.viewAll(12 * HOUR);
    fill(names, gantt.lanes.map(laneName));
    byId('empty').hidden = gantt.lanes.length > 0;
    byId('empty').textContent = `The shop has no ${kind === 'orders' ? 'open orders' : 'people or tools'}.`;
    hint.hidden = !isPlanner();
    fitLanes();
    search();
  },

  showSelection(reveal) {
    gantt.selected = board.selected;
    const rows = reveal && board.plan.orders.get(board.selected)?.rows;
    if (rows) steering(() => gantt.reveal(rows))();
    gantt.redraw();
  },
};
