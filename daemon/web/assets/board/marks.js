// How each thing looks on the chart. Every meaning has a shape or a pattern, and colour only repeats it.

export const INK = '#16233a', FAINT = '#5b6b82', GRID = '#e3e8ef', ALERT = '#b3261e', ACCENT = '#0b57d0';
export const FONT = 'system-ui, sans-serif';
const TINTS =
    ['#a9cdf5', '#b4dfc2', '#f5dc9c', '#d2c2f0', '#a5dde0', '#f3c9a8', '#d3e3a4', '#c2cde0', '#ecc3de', '#dcd2b8'];

function pattern(background, colour, path) {
  const tile = Object.assign(document.createElement('canvas'), {width: 8, height: 8});
  const pen = tile.getContext('2d');
  pen.fillStyle = background;
  pen.fillRect(0, 0, 8, 8);
  pen.strokeStyle = colour;
  pen.stroke(new Path2D(path));
  return pen.createPattern(tile, 'repeat');
}

export const FILLS = {
  setup: pattern('#ffffff', '#7a8799', 'M0 8L8 0M-1 5L5 -1M3 9L9 3M-1 1L1 -1M7 9L9 7'),
  closed: pattern('#e6e9ee', '#a3adbb', 'M1 1.5h1M5 5.5h1'),
  down: pattern('#fbe4e1', '#e0938c', 'M0 0L8 8M8 0L0 8'),
};

export function tintOf(id) {
  let hash = 7;
  for (let index = 0; index < id.length; ++index) hash = (hash * 31 + id.charCodeAt(index)) >>> 0;
  return TINTS[hash % TINTS.length];
}

function triangle(pen, colour, ...corners) {
  pen.fillStyle = colour;
  pen.beginPath();
  for (const [x, y] of corners) pen.lineTo(x, y);
  pen.fill();
}

function drawPin(pen, centre, middle) {
  pen.fillStyle = INK;
  pen.beginPath();
  pen.arc(centre, middle - 3, 4, 0, 2 * Math.PI);
  pen.fill();
  triangle(pen, INK, [centre - 3, middle - 1], [centre + 3, middle - 1], [centre, middle + 7]);
}

/** A flag, in an order's own lane. */
export function drawDue(pen, left, top, height) {
  pen.fillStyle = ALERT;
  pen.fillRect(left - 1, top + 1, 2, height - 2);
  triangle(pen, ALERT, [left, top + 1], [left + 9, top + 6], [left, top + 11]);
}

function writeLines(pen, lines, left, middle, room) {
  if (room < 14) return;
  lines.forEach((line, index) => {
    pen.font = index === 0 ? `600 12px ${FONT}` : `11px ${FONT}`;
    const width = pen.measureText(line).width;
    // The end of an id tells it from its neighbours.
    const kept = Math.floor(line.length * room / width) - 1;
    const text = width <= room ? line : index === 0 && kept >= 2 ? `…${line.slice(-kept)}` : '';
    pen.fillText(text, left, middle + 14 * (index - (lines.length - 1) / 2), room);
  });
}

/** One operation. `look` holds tint, running, frozen, late, pinned, lit and lines. */
export function drawBar(pen, left, top, width, height, look) {
  const gap = width > 4 ? 1 : 0;
  width = Math.max(1, width - gap);
  pen.fillStyle = look.running ? INK : look.tint;
  pen.fillRect(left, top, width, height);
  if (look.frozen) {
    pen.fillStyle = INK;
    pen.fillRect(left, top, width, Math.min(4, height / 4));
  }
  if (look.late) {
    const size = Math.min(11, width, height / 2), right = left + width, bottom = top + height;
    pen.fillStyle = ALERT;
    pen.fillRect(left, bottom - 2, width, 2);
    if (width > 4)
      triangle(
          pen, look.running ? '#ff8a80' : ALERT, [right, bottom - size - 2], [right, bottom],
          [right - size - 2, bottom]);
  }
  if (look.lit) {
    pen.strokeStyle = ACCENT;
    pen.lineWidth = 2.5;
    pen.strokeRect(left, top, width, height);
  }
  let text = Math.max(left, 0) + 4;
  const middle = top + height / 2 + 1;
  if (look.running && left + width - text > 9) {
    triangle(pen, '#ffffff', [text, middle - 6], [text + 8, middle - 1], [text, middle + 4]);
    text += 12;
  }
  if (look.pinned && !look.running) {
    drawPin(pen, Math.min(text + 4, left + width / 2), middle);
    text += 12;
  }
  pen.fillStyle = look.running ? '#ffffff' : INK;
  if (height >= 14)
    writeLines(pen, (look.lines ?? []).slice(0, height >= 34 ? 2 : 1), text, middle, left + width - text - 3);
}

/** Small canvases for the legend, by name, drawn by the same code as the chart. */
export function swatches() {
  const bar = (look) => (pen) => drawBar(pen, 0, 0, 29, 16, {tint: TINTS[0], ...look});
  const area = (fill) => (pen) => Object.assign(pen, {fillStyle: fill}).fillRect(0, 0, 28, 16);
  return Object
      .entries({
        Running: bar({running: true}),
        Frozen: bar({frozen: true}),
        Planned: bar({}),
        'Late order': bar({late: true}),
        Pinned: bar({pinned: true}),
        Due: (pen) => drawDue(pen, 12, 0, 16),
        Setup: area(FILLS.setup),
        Closed: area(FILLS.closed),
        Down: area(FILLS.down),
      })
      .map(([name, draw]) => {
        const canvas = Object.assign(document.createElement('canvas'), {width: 28, height: 16});
        draw(canvas.getContext('2d'));
        return [canvas, name];
      });
}
