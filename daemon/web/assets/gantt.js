// The chart: one canvas that draws only the lanes and the time in view, so its cost does not grow with the plan.

import {clockText, DAY, dayText, HOUR, MINUTE, now, SECOND, timeOfDay} from './live.js';
import {ACCENT, ALERT, drawBar, FAINT, FILLS, FONT, GRID, INK, tintOf} from './marks.js';

export const AXIS = 44;
const PAST_SHARE = 0.07;
const STEPS = [
  5 * SECOND, 15 * SECOND, MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 2 * HOUR, 6 * HOUR, 12 * HOUR, DAY,
  2 * DAY, 7 * DAY, 28 * DAY, 364 * DAY
];

/** Rows that overlap, as on benches, in an oven or with a crew, each take a track of the lane. */
function stack(machine) {
  const ends = [];
  for (const row of machine.rows) {
    const free =
        row.end === row.start ? 0 : ends.findIndex((end) => end <= (machine.isResource ? row.setupStart : row.start));
    row.track = free < 0 ? ends.length : free;
    ends[row.track] = Math.max(row.end, ends[row.track] ?? 0);
    row.order.tint ??= tintOf(row.order.id);
  }
  machine.tracks = Math.max(1, ends.length);
}

export class Gantt {
  plan = null;
  selected = null;  // an order's id
  matches = null;   // rows, while a search is on
  span = 8 * HOUR;
  laneHeight = 40;
  #from = null;  // null keeps the view at the present
  #pending = false;

  /** `lanes` is the scrolling column of names beside the canvas. */
  constructor(canvas, lanes) {
    this.canvas = canvas;
    this.lanes = lanes;
    this.pen = canvas.getContext('2d');
    lanes.addEventListener('scroll', () => this.redraw());
  }

  get from() {
    return this.#from ?? now() - PAST_SHARE * this.span;
  }

  show(plan) {
    this.plan = plan;
    plan.lanes.forEach((machine, index) => stack(Object.assign(machine, {index})));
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
    this.lanes.children[rows[0].machine.index].scrollIntoView({block: 'nearest'});
  }

  rowAt(x, y) {
    const place = (y - AXIS + this.lanes.scrollTop) / this.laneHeight;
    const machine = y < AXIS ? null : this.plan?.lanes[Math.floor(place)];
    const perPixel = this.span / this.canvas.clientWidth, time = this.from + x * perPixel;
    const found = machine?.rows.find(
        (row) => row.setupStart - perPixel <= time && time <= row.end + perPixel &&
            row.track === Math.floor(place % 1 * machine.tracks));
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
      top: (machine) => AXIS + machine.index * laneHeight - this.lanes.scrollTop,
    };
    const first = Math.floor(this.lanes.scrollTop / laneHeight);
    const visible = this.plan.lanes.slice(first, first + Math.ceil(height / laneHeight) + 1);
    const ticks = this.#ticks(frame);
    pen.fillStyle = GRID;
    for (const tick of ticks) pen.fillRect(frame.x(tick.time), AXIS, 1, height);
    for (const machine of visible) this.#drawLane(frame, machine);
    this.#drawRoute(frame);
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

  #drawLane(frame, machine) {
    const {pen, laneHeight} = this, {x, from, to} = frame, top = frame.top(machine);
    const drawBreaks = () => {
      for (const kind of ['closed', 'down']) {
        pen.fillStyle = FILLS[kind];
        for (const [start, end] of machine[kind]) {
          if (end > from && start < to) pen.fillRect(x(start), top, x(end) - x(start), laneHeight);
        }
      }
    };
    drawBreaks();
    const pad = Math.round(laneHeight / 8), height = (laneHeight - 2 * pad) / machine.tracks;
    let drawnTo = -Infinity;
    for (const row of machine.rows) {
      if (row.end < from || row.setupStart > to) continue;
      const lit = row.order.id === this.selected || (this.matches?.has(row.whole ?? row) ?? false);
      const left = x(row.start), right = x(row.end), y = top + pad + row.track * height;
      if (right <= drawnTo && machine.tracks === 1 && !lit && row.end > row.start)
        continue;  // within a pixel already drawn
      drawnTo = right;
      pen.globalAlpha = lit || (this.selected === null && !this.matches) ? 1 : 0.3;
      if (row.setup > 0) {
        pen.fillStyle = FILLS.setup;
        pen.fillRect(x(row.setupStart), y + height / 5, x(row.setupEnd) - x(row.setupStart), height * 3 / 5);
      }
      const note = machine.isResource ? `${row.setupOnly ? 'set up ' : ''}${row.machine.id}` :
                                        `op ${row.operation}${row.pin ? ' · pinned' : ''}`;
      drawBar(pen, left, y, right - left, height, {
        tint: row.order.tint,
        running: row.state === 'running',
        frozen: this.isFrozen(row.whole ?? row, frame.present),
        late: row.order.tardiness > 0,
        lit,
        lines: [row.order.id, note],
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
    pen.fillStyle = GRID;
    pen.fillRect(0, top + laneHeight - 1, frame.width, 1);
  }

  #drawRoute({x, top}) {
    const {pen} = this, rows = this.plan.orders.get(this.selected)?.rows ?? [];
    const middle = (row) => top(row.machine) + this.laneHeight / 2;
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
