// What a mouse or a finger does on the chart. A drag pans, but for a planner one that begins on a planned bar moves it.
// A finger moves only the bars of the chosen order, since it has no wheel with which to pan a full chart.

import {byId, element, fill} from '../common/dom.js';
import {fetchOrder} from '../common/requests.js';
import {durationText, HOUR, MINUTE, now, roundUp, spanText, timeText} from '../common/time.js';
import {dataText, holdsText, joined, piecesText, workName} from '../common/words.js';

import {moveWork} from './changes.js';
import {board, isPlanner, selectOrder} from './state.js';
import {notify} from './undo.js';

const SNAPS = [MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR];
const tip = byId('tip');

function showTip(event, lines) {
  fill(tip, lines.filter(Boolean).map((line) => element('div', '', line)));
  tip.hidden = false;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${Math.min(event.clientY + 24, innerHeight - tip.offsetHeight - 8)}px`;
}

const describe = (row, isFrozen) =>
    [element('strong', '', `${row.order.id}, operation ${row.operation}`),
     joined(
         row.order.product, row.machine.id, row.state === 'planned' && isFrozen ? 'frozen' : row.state,
         piecesText(row)),
     row.overdue && (row.state === 'running' ? 'Running over its time' : 'Its workpiece is overdue'),
     spanText(row.start, row.end),
     row.setup > 0 && `Setup ${durationText(row.setup)}`,
     row.holds.length > 0 && `With ${holdsText(row)}`,
     row.pin === 2 && 'Its pinned start cannot hold',
     row.order.tardiness > 0 && `The order ends ${durationText(row.order.tardiness)} late`,
     dataText(row),
];

const isMovable = (row) => isPlanner() && row?.state === 'planned';

export function followPointer(gantt, steering) {
  const {canvas, names} = gantt;
  let drag = null;

  const hover = (event) => {
    const row = gantt.rowAt(event.offsetX, event.offsetY);
    tip.hidden = true;
    canvas.style.cursor = isMovable(row) ? 'move' : row ? 'pointer' : 'grab';
    if (row) showTip(event, describe(row, gantt.isFrozen(row)));
  };

  const lift = async (row) => {
    const ghost = gantt.ghost = {row, lane: drag.lane, start: row.start, machines: null};
    const order = await fetchOrder(row.order.id).catch(() => null);
    ghost.machines = order?.steps.find((step) => step.operation === row.operation)?.machines;
    gantt.redraw();
  };

  const carry = (event) => {
    const {ghost} = gantt, lane = gantt.laneAt(event.offsetY);
    const snap = SNAPS.find((length) => length / gantt.span * canvas.clientWidth >= 4) ?? HOUR;
    const wanted = ghost.row.start + gantt.timeAt(event.offsetX) - drag.time;
    ghost.start = Math.max(Math.round(wanted / snap) * snap, roundUp(now() + MINUTE, MINUTE));
    if (drag.lane.kind === 'machine' && lane?.kind === 'machine') ghost.lane = lane;
    const machine = machineOf(ghost);
    showTip(event, [gantt.bars(ghost.lane) ? `✕ It cannot run on ${machine}` : `${machine}, ${timeText(ghost.start)}`]);
    gantt.redraw();
  };

  const machineOf = (ghost) => (ghost.lane.kind === 'machine' ? ghost.lane : ghost.row.machine).id;

  const letGo = () => {
    drag = gantt.ghost = null;
    tip.hidden = true;
    gantt.redraw();
  };

  canvas.onpointerdown = (event) => {
    if (!gantt.plan || event.button !== 0 || !event.isPrimary) return;
    const row = gantt.rowAt(event.offsetX, event.offsetY);
    const lifts = isMovable(row) && (event.pointerType !== 'touch' || row.order.id === board.selected);
    drag = {
      x: event.clientX,
      y: event.clientY,
      time: gantt.timeAt(event.offsetX),
      lane: gantt.laneAt(event.offsetY),
      row,
      lifts
    };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!drag) return gantt.plan && hover(event);
    if (!event.isPrimary || (!drag.moved && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 6)) return;
    if (!drag.moved && drag.lifts) lift(drag.row);
    drag.moved = true;
    if (drag.lifts) return carry(event);
    tip.hidden = true;
    steering(() => gantt.pan(drag.x - event.clientX))();
    names.scrollTop += drag.y - event.clientY;
    Object.assign(drag, {x: event.clientX, y: event.clientY});
  };
  canvas.onpointerup = () => {
    const {ghost} = gantt, isBarred = ghost && gantt.bars(ghost.lane);
    if (drag && !drag.moved) selectOrder(drag.row?.order.id ?? null, false);
    letGo();
    if (isBarred) return notify(`${workName(ghost.row)} cannot run on ${machineOf(ghost)}.`, {failed: true});
    if (ghost) moveWork(ghost.row, machineOf(ghost), ghost.start);
  };
  canvas.onpointercancel = letGo;
  canvas.onpointerleave = () => (tip.hidden = true);
  addEventListener('keydown', (event) => event.key === 'Escape' && drag && letGo());
  canvas.addEventListener(
      'wheel', steering((event) => {
        event.preventDefault();
        if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) return gantt.pan(event.deltaX);
        if (!event.ctrlKey && names.scrollHeight > names.clientHeight) return void (names.scrollTop += event.deltaY);
        gantt.zoom(event.deltaY > 0 ? 1.2 : 1 / 1.2, event.offsetX / canvas.clientWidth);
      }),
      {passive: false});

  return {isDragging: () => Boolean(drag?.moved)};
}
