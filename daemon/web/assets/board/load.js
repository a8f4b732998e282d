// How full each machine is, day by day.

import {button, byId, element, table} from '../common/dom.js';
import {dateValue, DAY, HOUR, now} from '../common/time.js';

import {fetchedInto} from './fetched.js';
import {board} from './state.js';

const DAYS = 14;
const NEARLY_FULL = 90;
const dayName = new Intl.DateTimeFormat('en-GB', {timeZone: 'UTC', weekday: 'short', day: 'numeric', month: 'short'});
const hours = (time) => Number((time / HOUR).toFixed(1));
let weeksAhead = 0;

function cell([open, setup, work] = []) {
  if (open === undefined) return element('td', 'none', '–');
  if (open + setup + work === 0) return element('td', 'closed', 'closed');
  const percent = open > 0 ? Math.round(100 * (setup + work) / open) : 100;
  return element(
      'td',
      {class: percent >= NEARLY_FULL ? 'full' : '', title: `${hours(work)} h of work and ${hours(setup)} h of setups`},
      element('strong', '', `${percent}%`), element('progress', {max: 100, value: percent, 'aria-hidden': 'true'}),
      element('div', 'detail', `${hours(setup + work)} of ${hours(open)} h`));
}

function render(loads) {
  const first = Date.parse(dateValue(now())) / DAY + 7 * weeksAhead;
  const days = Array.from({length: DAYS}, (_, index) => first + index);
  const byPlace = new Map(loads.map(([machine, day, ...times]) => [`${day} ${machine}`, times]));
  earlier.disabled = weeksAhead === 0;
  later.disabled = !loads.some(([, day]) => day > days.at(-1));
  const row = ({id}) =>
      element('tr', '', element('th', {scope: 'row'}, id), days.map((day) => cell(byPlace.get(`${day} ${id}`))));
  return table(
      'loads', ['Machine', ...days.map((day) => dayName.format(day * DAY).replace(',', ''))],
      board.plan.machines.map(row));
}

const grid = element('div', {class: 'scroller', tabindex: 0}), show = fetchedInto(grid, 'board/loads', render);
const shift = (weeks) => () => {
  weeksAhead = Math.max(0, weeksAhead + weeks);
  show();
};
const earlier = button('', shift(-1), '← A week earlier'), later = button('', shift(1), 'A week later →');
const caption = element('span', 'fill', 'Work and setups as a share of open time. Today counts from now.');
byId('load-view').append(element('div', 'controls', caption, earlier, later), grid);

export const loadView = {show};
