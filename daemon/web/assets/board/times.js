// The routings that are furthest from the floor's real times.

import {byId, cells, element, table} from '../common/dom.js';

import {fetchedInto} from './fetched.js';

const CLEARLY_WRONG = 1.2;

function timeText(seconds) {
  const [unit, length] = seconds < 60 ? ['s', 1] : seconds < 7200 ? ['min', 60] : ['h', 3600];
  return `${Number((seconds / length).toPrecision(3))} ${unit}`;
}

function paceText({routing_duration_s: fixed, routing_per_piece_s: perPiece}, factor) {
  const parts = [fixed > 0 && timeText(factor * fixed), perPiece > 0 && `${timeText(factor * perPiece)} a piece`];
  return parts.filter(Boolean).join(' + ') || '–';
}

function verdict({factor}) {
  const percent = Math.round(100 * Math.abs(factor - 1));
  const text = percent === 0 ? 'as routed' : factor > 1 ? `▲ ${percent}% longer` : `▼ ${percent}% shorter`;
  return element(Math.max(factor, 1 / factor) >= CLEARLY_WRONG ? 'strong' : 'span', '', text);
}

function render({applied, limit, times}) {
  if (times.length === 0)
    return element('p', 'none', 'Nothing is learned yet. That takes runs whose start and finish are both reported.');
  const row = (time) => element(
      'tr', '',
      cells(
          time.product ?? 'Orders with no product', time.operation, time.machine, paceText(time, 1),
          paceText(time, time.factor), verdict(time), time.runs));
  const headings = ['Product', 'Operation', 'Machine', 'The routing says', 'The floor takes', 'Difference', 'Runs'];
  return [
    element(
        'p', 'intro', 'The routings that are most wrong come first. ',
        applied ? 'Plans use the floor’s times.' :
                  'Plans use the routings’ times, until they are corrected or the setting learn.apply is on.'),
    table('times', headings, times.map(row)),
    times.length === limit && element('p', 'none', `Only the first ${limit} are listed.`)
  ];
}

const list = element('div', {class: 'scroller', tabindex: 0});
byId('times-view').append(list);

export const timesView = {
  show: fetchedInto(list, 'board/learned', render)
};
