// The chart: one canvas that draws only the lanes and the time in view, so its cost does not grow with the plan.

import {clockText, DAY, dayText, HOUR, MINUTE, now, SECOND, timeOfDay} from '../common/time.js';

import {ACCENT, ALERT, drawBar, drawDue, FAINT, FILLS, FONT, GRID, INK} from './marks.js';

export const AXIS = 44;
const PAST_SHARE = 0.07;
const STEPS = [
  5 * SECOND, 15 * SECOND, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 6 * HOUR, 12 * HOUR, DAY,
  2 * DAY, 7 * DAY, 28 * DAY, 364 * DAY
];

export class Gantt {
  plan = null;
  lanes = [];
  ghost = null;     // a bar that is being dragged: its row, lane and start, and the machines that can run it
  selected = null;  // an order's id
  matches = null;   // rows, while a search is on
  span = 8 * HOUR;
  laneHeight = 40;
  #from = null;  // null keeps the view at the present
  #pending = false;

  /** `names` is the scrolling column of names beside the canvas. */
  constructor(canvas, names) {
    this.canvas = canvas;
    this.names = names;
    this.pen = canvas.getContext('2d');
    names.addEventListener('scroll', () => this.redraw());
  }

  get from() {
    return this.#from ?? now() - PAST_SHARE * this.span;
  }

  show(plan, lanes) {
    this.plan = plan;
    this.lanes = lanes;
    this.redraw();
  }

  view(span, from = null) {
    this.span = Math.min(Math.max(span, 30 * SECOND), 4000 * DAY);
    this.#from = from;
    this.redraw();
  }

  viewAll(longest = Infinity) {
    this.view(Math.min(longest, Math.max(MINUTE, this.plan.end - now()) * 1.1));
  }

  zoom(factor, share = null) {
    const stays = share === null && this.#from === null;
    this.view(this.span * factor, stays ? null : this.from + (share ?? 0.5) * this.span * (1 - factor));
  }

  pan(pixels) {
    this.view(this.span, this.from + pixels * this.span / this.canvas.clientWidth);
  }

  reveal(rows) {
    if (rows.length === 0) return;
    const first = rows[0].setupStart, last = Math.max(...rows.map((row) => row.end));
    if (first < this.from || last > this.from + this.span) {
      const span = Math.max(this.span, 1.2 * (last - first));
      this.view(span, (first + last - span) / 2);
    }
    this.names.children[rows.find((row) => row.lane)?.lane.index]?.scrollIntoView({block: 'nearest'});
  }

  timeAt(x) {
    return this.from + x * this.span / this.canvas.clientWidth;
  }

  #placeAt(y) {
    return (y - AXIS + this.names.scrollTop) / this.laneHeight;
  }

  laneAt(y) {
    return y < AXIS ? undefined : this.lanes[Math.floor(this.#placeAt(y))];
  }

  /** Whether the bar that is being dragged cannot go there. */
  bars(lane) {
    return lane.kind === 'machine' && this.ghost.machines?.includes(lane.id) === false;
  }

  rowAt(x, y) {
    const place = this.#placeAt(y), lane = this.laneAt(y);
    const perPixel = this.span / this.canvas.clientWidth, time = this.timeAt(x);
    const found = lane?.rows.find(
        (row) => row.setupStart - perPixel <= time && time <= row.end + perPixel &&
            row.track === Math.floor(place % 1 * lane.tracks));
    return found?.whole ?? found;
  }

  isFrozen(row, present = now()) {
    return row.state === 'setup' ||
        (row.state === 'planned' && !row.overdue && row.start < present + this.plan.freeze &&
         present - row.placedAt >= this.plan.settle);
  }

  redraw() {
    if (this.#pending || !this.plan) return;
    this.#pending = true;
    requestAnimationFrame(() => {
      this.#pending = false;
      this.#draw();
    });
  }

  #draw() {
    const {canvas, pen, laneHeight} = this;
    const width = canvas.clientWidth, height = canvas.clientHeight, from = this.from, present = now();
    if (width === 0) return;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textBaseline = 'middle';
    const frame = {
      width,
      height,
      from,
      present,
      to: from + this.span,
      x: (time) => Math.round(Math.min(Math.max((time - from) / this.span * width, -20), width + 20)),
      top: (lane) => AXIS + lane.index * laneHeight - this.names.scrollTop,
    };
    const first = Math.floor(this.names.scrollTop / laneHeight);
    const visible = this.lanes.slice(first, first + Math.ceil(height / laneHeight) + 1);
    const ticks = this.#ticks(frame);
    pen.fillStyle = GRID;
    for (const tick of ticks) pen.fillRect(frame.x(tick.time), AXIS, 1, height);
    for (const lane of visible) this.#drawLane(frame, lane);
    this.#drawRoute(frame);
    if (this.ghost) this.#drawGhost(frame, visible);
    this.#drawAxis(frame, ticks);
    this.#drawLine(frame, present, 'now', ACCENT, []);
    const due = this.plan.orders.get(this.selected)?.due;
    if (due) this.#drawLine(frame, due, 'due', ALERT, [5, 4]);
  }

  #ticks({from, to, width}) {
    const step = STEPS.find((length) => length / this.span * width >= (length < DAY ? 64 : 84)) ?? STEPS.at(-1);
    const ticks = [];
    for (let time = Math.floor(from / step) * step - step; time < to + step; time += step) {
      // From the middle of the step, so that a change to summer time cannot skip or double a tick.
      const middle = time + step / 2;
      ticks.push({time: middle - timeOfDay(middle) % step, step});
    }
    return ticks;
  }

  #drawLane(frame, lane) {
    const {pen, laneHeight} = this, {x, from, to} = frame, top = frame.top(lane);
    const drawBreaks = () => {
      for (const kind of ['closed', 'down']) {
        pen.fillStyle = FILLS[kind];
        for (const [start, end] of lane[kind]) {
          if (end > from && start < to) pen.fillRect(x(start), top, x(end) - x(start), laneHeight);
        }
      }
    };
    drawBreaks();
    const pad = Math.round(laneHeight / 8), height = (laneHeight - 2 * pad) / lane.tracks;
    let drawnTo = -Infinity;
    for (const row of lane.rows) {
      if (row.end < from || row.setupStart > to) continue;
      const lit = row.order.id === this.selected || (this.matches?.has(row.whole ?? row) ?? false);
      const left = x(row.start), right = x(row.end), y = top + pad + row.track * height;
      if (right <= drawnTo && lane.tracks === 1 && !lit && row.end > row.start)
        continue;  // within a pixel already drawn
      drawnTo = right;
      pen.globalAlpha = lit || ((this.selected === null || lane.kind === 'order') && !this.matches) ? 1 : 0.4;
      if (row.setup > 0) {
        pen.fillStyle = FILLS.setup;
        pen.fillRect(x(row.setupStart), y + height / 5, x(row.setupEnd) - x(row.setupStart), height * 3 / 5);
      }
      const note =
          lane.kind === 'resource' ? `${row.setupOnly ? 'set up ' : ''}${row.machine.id}` : `op ${row.operation}`;
      drawBar(pen, left, y, right - left, height, {
        tint: row.order.tint,
        running: row.state === 'running',
        frozen: this.isFrozen(row.whole ?? row, frame.present),
        late: row.order.tardiness > 0,
        lit,
        pinned: row.pin > 0,
        lines: lane.kind === 'order' ? [row.machine.id, `op ${row.operation}`] : [row.order.id, note],
      });
      pen.fillStyle = FILLS.closed;
      pen.globalAlpha *= 0.7;
      for (const [start, end] of row.pauses) {
        if (end > row.setupStart && start < row.end) pen.fillRect(x(start), y, x(end) - x(start), height);
      }
    }
    // Work pauses in a break, so the break shows through its bar.
    pen.globalAlpha = 0.4;
    drawBreaks();
    pen.globalAlpha = 1;
    if (lane.due > from && lane.due < to) drawDue(pen, x(lane.due), top, laneHeight);
    pen.fillStyle = GRID;
    pen.fillRect(0, top + laneHeight - 1, frame.width, 1);
  }

  #drawRoute({x, top}) {
    const {pen} = this, rows = this.plan.orders.get(this.selected)?.rows.filter((row) => row.lane) ?? [];
    const middle = (row) => top(row.lane) + this.laneHeight / 2;
    pen.strokeStyle = ACCENT;
    pen.lineWidth = 2;
    pen.beginPath();
    rows.slice(1).forEach((row, index) => {
      const left = x(rows[index].end), right = x(row.start), bend = (left + right) / 2;
      pen.moveTo(left, middle(rows[index]));
      pen.bezierCurveTo(bend, middle(rows[index]), bend, middle(row), right, middle(row));
    });
    pen.stroke();
  }

  #drawGhost({x, top, width}, visible) {
    const {pen, laneHeight} = this, {row, lane, start} = this.ghost;
    pen.globalAlpha = 0.8;
    pen.fillStyle = FILLS.closed;
    for (const other of visible.filter((one) => this.bars(one))) pen.fillRect(0, top(other), width, laneHeight);
    const length = Math.max(6, x(start + row.end - row.start) - x(start));
    const look = {tint: row.order.tint, lit: true, pinned: true, lines: [row.order.id]};
    drawBar(pen, x(start), top(lane) + 3, length, laneHeight - 6, look);
    pen.globalAlpha = 1;
  }

  #drawAxis({x, width, from}, ticks) {
    const {pen} = this;
    pen.fillStyle = '#f7f9fb';
    pen.fillRect(0, 0, width, AXIS);
    pen.fillStyle = GRID;
    pen.fillRect(0, AXIS - 1, width, 1);
    const days = [{time: from}, ...ticks.filter((tick) => tick.time > from && timeOfDay(tick.time) === 0)];
    pen.font = `600 12px ${FONT}`;
    pen.fillStyle = INK;
    days.forEach(({time}, index) => {
      if (!days[index + 1] || x(days[index + 1].time) - x(time) >= 80) pen.fillText(dayText(time), x(time) + 5, 13);
    });
    pen.font = `12px ${FONT}`;
    pen.fillStyle = FAINT;
    for (const {time, step} of ticks) {
      pen.fillRect(x(time), AXIS - 18, 1, 18);
      if (step < DAY && time >= from) pen.fillText(clockText(time, step < MINUTE), x(time) + 5, AXIS - 11);
    }
  }

  #drawLine({x, height}, time, name, colour, dashes) {
    const {pen} = this;
    pen.strokeStyle = pen.fillStyle = colour;
    pen.lineWidth = 2;
    pen.setLineDash(dashes);
    pen.stroke(new Path2D(`M${x(time)} ${AXIS}V${height}`));
    pen.fillRect(x(time) - 18, AXIS - 19, 36, 19);
    pen.fillStyle = '#ffffff';
    pen.font = `600 11px ${FONT}`;
    pen.fillText(name, x(time) - pen.measureText(name).width / 2, AXIS - 9);
  }
}
