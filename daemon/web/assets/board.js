// The board: the lists round the chart, and what the pointer and the keys do.

import {AXIS, Gantt} from './gantt.js';
import {byId, dataText, dueText, durationText, element, follow, holdsText, HOUR, piecesText, spanText, timeText} from './live.js';
import {swatches} from './marks.js';

const LISTED = 100;
const canvas = byId('gantt'), lanes = byId('lanes'), tip = byId('tip');
const gantt = new Gantt(canvas, lanes);
let viewChosen = false;

function select(id, reveal = false) {
  gantt.selected = id;
  if (reveal) gantt.reveal(gantt.plan.orders.get(id)?.rows ?? []);
  viewChosen ||= reveal;
  showOrder();
  gantt.redraw();
}

function button(className, action, ...children) {
  return Object.assign(element('button', className, ...children), {onclick: action});
}

const entry = (title, aside, detail) =>
    [element('span', 'title', element('strong', '', title), element('span', '', aside)),
     element('span', 'detail', detail)];

function fillList(id, items, total, none, render) {
  const shown = items.slice(0, LISTED).map((item) => element('li', '', ...render(item)));
  if (total > shown.length) shown.push(element('li', 'none', `and ${total - shown.length} more`));
  byId(id).replaceChildren(...(total > 0 ? shown : [element('li', 'none', none)]));
  byId(`${id}-count`).textContent = total || '';
}

function showOrder() {
  const order = gantt.plan.orders.get(gantt.selected), panel = byId('order');
  panel.hidden = !order;
  if (!order) return void (gantt.selected = null);
  const step = (row) => element(
      'tr', '', element('td', '', row.operation), element('td', '', row.machine.id),
      element(
          'td', '', spanText(row.start, row.end), element('div', 'detail', piecesText(row)),
          element('div', 'detail', holdsText(row))));
  const verdict = order.tardiness > 0 ? `${order.end ? '' : 'At least '}${durationText(order.tardiness)} late` :
      !order.end ? 'Not fully scheduled' :
      order.due  ? 'On time' :
                   'No due date';
  panel.replaceChildren(
      element('h2', '', element('span', '', order.id), button('', () => select(null), 'Close')),
      element('p', order.because ? 'why' : '', element('strong', '', verdict), order.because && `: ${order.because}`),
      element(
          'p', 'detail',
          [
            order.due && `Due ${dueText(order.due)}`, order.end && `ends ${timeText(order.end)}`,
            order.short > 0 && `${order.short} short`, order.rows[0] && dataText(order.rows[0])
          ].filter(Boolean)
              .join(' · ')),
      element('table', '', ...order.rows.slice(0, LISTED).map(step)));
}

function showLists(plan) {
  const late =
      [...plan.orders.values()].filter((order) => order.tardiness > 0).sort((a, b) => b.tardiness - a.tardiness);
  const pick = (id, ...texts) => [button('entry', () => select(id, true), ...entry(id, ...texts))];
  fillList(
      'late', late, late.length, 'No order is late.',
      (order) => pick(order.id, `+${durationText(order.tardiness)}`, order.because));
  fillList(
      'unscheduled', plan.unscheduled, plan.unscheduledCount, 'All work is planned.',
      (gap) => pick(gap.order, `op ${gap.operation}`, gap.reason));
  fillList(
      'rejected', plan.rejected, plan.rejected.length, 'None.',
      (event) => [element(
          'div', 'entry', ...entry('', timeText(event.at), event.reason), element('code', '', event.payload))]);
  const totals = [
    ['Orders', plan.orders.size],
    ['Operations', plan.machines.reduce((sum, machine) => sum + machine.rows.length, 0)],
    ['Late', late.length, true],
    ['Unscheduled', plan.unscheduledCount, true],
    ['Machines down', plan.machines.filter((machine) => machine.isDown).length, true],
  ];
  if (plan.resources.length > 0) {
    totals.push(['Resources down', plan.resources.filter((resource) => resource.isDown).length, true]);
  }
  byId('totals').replaceChildren(...totals.map(
      ([name, count, warns]) =>
          element('div', warns && count > 0 ? 'bad' : '', element('dd', '', count), element('dt', '', name))));
}

function showLanes() {
  const all = gantt.plan.lanes;
  gantt.laneHeight = Math.min(72, Math.max(24, Math.floor((canvas.clientHeight - AXIS) / Math.max(1, all.length))));
  lanes.style.setProperty('--lane', `${gantt.laneHeight}px`);
  lanes.replaceChildren(...all.map((lane) => {
    const name = element(
        lane.isResource ? 'div' : 'a', '', element('span', '', lane.id), lane.isDown && element('b', '', 'DOWN'));
    if (!lane.isResource) name.href = `station?machine=${encodeURIComponent(lane.id)}`;
    return Object.assign(name, {title: lane.id});
  }));
  byId('empty').hidden = gantt.plan.machines.length > 0;
  gantt.redraw();
}

function search() {
  const wanted = byId('search').value.trim().toLowerCase();
  const fits = (row) =>
      `${row.order.id}\n${row.machine.id}\n${holdsText(row)}\n${dataText(row)}`.toLowerCase().includes(wanted);
  const rows = wanted && gantt.plan ? gantt.plan.machines.flatMap((machine) => machine.rows.filter(fits)) : null;
  gantt.matches = rows && new Set(rows);
  const orders = [...new Set(rows?.map((row) => row.order.id))];
  byId('found').textContent = rows ? `${orders.length} ${orders.length === 1 ? 'order' : 'orders'}` : '';
  gantt.redraw();
  return orders;
}

function showTip(event) {
  const row = gantt.rowAt(event.offsetX, event.offsetY);
  tip.hidden = !row;
  canvas.style.cursor = row ? 'pointer' : 'grab';
  if (!row) return;
  const state = row.state === 'planned' && gantt.isFrozen(row) ? 'frozen' : row.state;
  tip.replaceChildren(...[element('strong', '', `${row.order.id}, operation ${row.operation}`),
                          `${row.machine.id} · ${state} · ${piecesText(row)}`,
                          row.overdue &&
                              (row.state === 'running' ? 'Running over its time' : 'Its workpiece is overdue'),
                          spanText(row.start, row.end),
                          row.setup > 0 && `Setup ${durationText(row.setup)}`,
                          row.holds.length > 0 && `With ${holdsText(row)}`,
                          row.pin === 2 && 'Its pinned start cannot hold',
                          row.order.tardiness > 0 && `The order ends ${durationText(row.order.tardiness)} late`,
                          dataText(row),
  ].filter(Boolean).map((line) => element('div', '', line)));
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
}

/** An action of the user's on the view; after one, a new plan no longer chooses the zoom. */
const steering = (action) => (event) => {
  viewChosen = true;
  if (gantt.plan) action(event);
};

let drag = null;
canvas.onpointerdown = (event) => {
  drag = {x: event.clientX, y: event.clientY, moved: false};
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = (event) => {
  if (!drag) return showTip(event);
  if (!drag.moved && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 5) return;
  steering(() => gantt.pan(drag.x - event.clientX))();
  lanes.scrollTop += drag.y - event.clientY;
  drag = {x: event.clientX, y: event.clientY, moved: true};
};
canvas.onpointerup = (event) => {
  if (drag && !drag.moved && gantt.plan) select(gantt.rowAt(event.offsetX, event.offsetY)?.order.id ?? null);
  drag = null;
};
canvas.onpointerleave = () => (tip.hidden = true);
canvas.addEventListener(
    'wheel', steering((event) => {
      event.preventDefault();
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) return gantt.pan(event.deltaX);
      if (!event.ctrlKey && lanes.scrollHeight > lanes.clientHeight) return void (lanes.scrollTop += event.deltaY);
      gantt.zoom(event.deltaY > 0 ? 1.2 : 1 / 1.2, event.offsetX / canvas.clientWidth);
    }),
    {passive: false});
canvas.onkeydown = steering(
    (event) => ({
                 ArrowLeft: () => gantt.pan(-80),
                 ArrowRight: () => gantt.pan(80),
                 '+': () => gantt.zoom(1 / 1.5),
                 '-': () => gantt.zoom(1.5),
                 ArrowUp: () => (lanes.scrollTop -= 80),
                 ArrowDown: () => (lanes.scrollTop += 80),
                 Escape: () => select(null),
               })[event.key]
                   ?.());
byId('zoom-in').onclick = steering(() => gantt.zoom(1 / 1.5));
byId('zoom-out').onclick = steering(() => gantt.zoom(1.5));
byId('zoom-all').onclick = steering(() => gantt.viewAll());
for (const preset of document.querySelectorAll('[data-hours]'))
  preset.onclick = steering(() => gantt.view(preset.dataset.hours * HOUR));
byId('search').oninput = search;
byId('search').onkeydown = (event) => {
  const orders = event.key === 'Enter' ? search() : [];
  if (orders.length > 0) select(orders[(orders.indexOf(gantt.selected) + 1) % orders.length], true);
};
byId('legend').append(...swatches().map((parts) => element('li', '', ...parts)));
new ResizeObserver(() => gantt.plan && showLanes()).observe(canvas);

follow('', (plan) => {
  gantt.show(plan);
  const wanted = Math.min(12 * HOUR, plan.end - plan.now);
  if (!viewChosen && (wanted > 1.5 * gantt.span || wanted < gantt.span / 2 || wanted === 12 * HOUR))
    gantt.viewAll(12 * HOUR);
  showLanes();
  showLists(plan);
  showOrder();
  search();
}, () => gantt.redraw());
