// What a change would do to the plan, from the results of a what-if and of a quote.

import {cells, element, table} from '../common/dom.js';
import {durationText, SECOND, timeText} from '../common/time.js';
import {remarkText} from '../common/words.js';

const LISTED = 50;

const lengthText = (seconds) => durationText(Math.abs(seconds) * SECOND);
const isLate = (order) => order.tardiness_s > 0, wasLate = (order) => order.tardiness_before_s > 0;

/** An order stands in the first group that it fits. */
const GROUPS = [
  ['✕ Cannot be planned in full', (order) => order.state === 'unscheduled'],
  ['Leave the plan', (order) => order.state === 'closed'],
  ['New', (order) => order.state === 'new'],
  ['▲ Become late', (order) => isLate(order) && !wasLate(order)],
  ['Are planned again', (order) => order.change_s === null],
  ['End later', (order) => order.change_s > 0],
  ['✓ No longer late', (order) => wasLate(order) && !isLate(order)],
  ['End earlier', (order) => order.change_s < 0],
  ['Still late', () => true],
];

function totals({before, after}) {
  const figure = (label, key, text, lessIsBetter = true) => {
    const same = text(before[key]) === text(after[key]), worse = lessIsBetter && !same && after[key] > before[key];
    return element(
        'div', worse ? 'late' : '', element('dt', '', label),
        element('dd', '', same ? `stays ${text(after[key])}` : `${text(before[key])} → ${text(after[key])}`));
  };
  const span = (seconds) => (seconds > 0 ? lengthText(seconds) : '0');
  return element(
      'dl', 'figures', figure('Late orders', 'orders_late', String),
      figure('Weighted lateness', 'weighted_tardiness_s', span), figure('Unscheduled steps', 'unscheduled', String),
      figure('All done in', 'makespan_s', span, false));
}

function group(title, orders) {
  const row = (order) => element(
      'tr', '',
      cells(
          order.order, order.end_s && timeText(order.end_s * SECOND),
          Boolean(order.change_s) && `${lengthText(order.change_s)} ${order.change_s > 0 ? 'later' : 'earlier'}`,
          isLate(order) && element('span', 'late', `▲ ${lengthText(order.tardiness_s)} late`)));
  orders.sort((a, b) => Math.abs(b.change_s) - Math.abs(a.change_s));
  return [
    element('h3', '', `${title} (${orders.length})`),
    table('shifts', ['Order', 'Would end', 'Change', 'Late by'], orders.slice(0, LISTED).map(row)),
    orders.length > LISTED && element('p', 'none', `and ${orders.length - LISTED} more`)
  ];
}

export function outcomeView(answer) {
  const groupOf = (order) => GROUPS.find(([, fits]) => fits(order));
  const groups =
      GROUPS.map((own) => [own[0], [...answer.orders, ...answer.redated].filter((order) => groupOf(order) === own)]);
  return [
    answer.warnings.slice(0, 10).map((warning) => element('p', 'caution', `! ${remarkText(warning)}`)), totals(answer),
    answer.orders.length === 0 && element('p', '', 'No order would end otherwise.'),
    groups.filter(([, orders]) => orders.length > 0).map(([title, orders]) => group(title, orders))
  ];
}

export function quoteView(quote) {
  if (!quote.end_s) return element('p', 'fault', `✕ There is no quote. ${remarkText(quote.reason)}.`);
  const verdict = quote.tardiness_s > 0 ? `, ▲ ${lengthText(quote.tardiness_s)} late` :
      quote.tardiness_s === 0 ? ', on time' :
                                '';
  return [
    element('p', 'quote', `Quote: it ends by ${timeText(quote.end_s * SECOND)}${verdict}`),
    element(
        'p', 'safe-end',
        quote.safe_end_s &&
            [
              'Safe to promise: ', element('strong', '', timeText(quote.safe_end_s * SECOND)),
              '. Nine such orders in ten are done by then. '
            ],
        quote.safe_end_note && `${remarkText(quote.safe_end_note)}.`)
  ];
}
