// The daemon's clock and the plant's time zone, since a screen's own may be wrong.

export const SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR;

let clockOffset = 0;
export const now = () => Date.now() + clockOffset;
export const setClock = (time) => void (clockOffset = Math.round(time) - Date.now());

let formats;
function formatsIn(timeZone) {
  const format = (options) => new Intl.DateTimeFormat('en-GB', {timeZone, hourCycle: 'h23', ...options});
  const minutes = {hour: '2-digit', minute: '2-digit'};
  return {
    minutes: format(minutes),
    seconds: format({...minutes, second: '2-digit'}),
    day: format({weekday: 'short', day: 'numeric', month: 'short'}),
    date: format({year: 'numeric', month: '2-digit', day: '2-digit'}),
  };
}

export function useZone(name) {
  if (formats && formats.name === name) return;
  try {
    formats = {name, ...formatsIn(name)};
  } catch {
    formats = {name, ...formatsIn(undefined)};  // An old browser may not know the name.
  }
}
useZone(undefined);

export const dayText = (time) => formats.day.format(time).replace(',', '');
export const clockText = (time, seconds = false) => formats[seconds ? 'seconds' : 'minutes'].format(time);
export const fullTimeText = (time) => `${dayText(time)} ${clockText(time)}`;
export const timeText = (time, seconds = false) =>
    (dayText(time) === dayText(now()) ? '' : `${dayText(time)} `) + clockText(time, seconds);

/** An order that is due at midnight is due on the day that ends then. */
export const dueText = (due, text = timeText) => (timeOfDay(due) === 0 ? dayText(due - 1) : text(due));

export function spanText(from, to) {
  const seconds = to - from < 5 * MINUTE;
  return `${timeText(from, seconds)} – ${(dayText(from) === dayText(to) ? clockText : timeText)(to, seconds)}`;
}

/** The time since midnight on the plant's clocks. */
export function timeOfDay(time) {
  const [hours, minutes, seconds] = clockText(time, true).split(':').map(Number);
  return hours * HOUR + minutes * MINUTE + seconds * SECOND + (time % SECOND);
}

export function durationText(length) {
  const minutes = Math.round(length / MINUTE), hours = Math.floor(minutes / 60);
  if (length < MINUTE) return `${Math.round(length / SECOND)} s`;
  if (hours === 0) return `${minutes} min`;
  if (hours < 24) return `${hours} h` + (minutes % 60 ? ` ${minutes % 60} min` : '');
  return `${Math.floor(hours / 24)} d` + (hours % 24 ? ` ${hours % 24} h` : '');
}

export const roundUp = (time, step) => Math.ceil(time / step) * step;

// The values of date and time fields. They are on the plant's clocks, and the daemon reads them so.
export const dateValue = (time) => formats.date.format(time).split('/').reverse().join('-');
export const timeValue = (time) => `${dateValue(time)}T${clockText(time)}`;

export function timeFromValue(value) {
  const wall = Date.parse(`${value}Z`);
  const closer = (guess) => guess + wall - Date.parse(`${timeValue(guess)}Z`);
  return closer(closer(wall));  // Twice, for a change to or from summer time between the two.
}
