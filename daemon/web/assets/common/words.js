// How both pages speak of orders and rows.

import {durationText} from './time.js';

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;
export const joined = (...parts) => parts.filter(Boolean).join(' · ');
export const workName = (row) => `${row.order.id}/${row.operation}`;

/** Without the dust of binary fractions. */
export const tidy = (number) => Number(number.toFixed(6));

const countsText =
    (row) => [row.done > 0 && `${row.done} done`, row.scrap > 0 && `${row.scrap} scrap`].filter(Boolean).join(', ');
export const piecesText = (row) => `quantity ${row.quantity}` + (countsText(row) && ` (so far ${countsText(row)})`);

export const dataText = (holder) =>
    joined(...Object.entries(holder.data ?? {})
               .map(([key, value]) => `${key}: ${typeof value === 'string' ? value : JSON.stringify(value)}`));

export const holdsText = (row) =>
    row.holds.map(([id, during]) => (during === 'all' ? id : `${id} (${during})`)).join(', ');

export const lateText = (order) =>
    order.tardiness > 0 && `▲ ${order.end ? '' : 'At least '}${durationText(order.tardiness)} late`;

export const verdictText = (order) => joined(
    {held: 'On hold', cancelled: 'Cancelled'}[order.status], order.rush && 'Rush', lateText(order),
    order.status === 'open' && !order.end && 'Not fully scheduled',
    order.end && !lateText(order) && (order.due ? 'On time' : 'No due date'));

/** The daemon begins a remark with the field that it is about, which a page's user has never seen. */
export function remarkText(text) {
  const plain = text.replace(/^events\[\d+]: /, '').replace(/^(of|at|machine|resources|from|start|done): /, '');
  return /^[a-z]+[ :]/.test(plain) ? plain[0].toUpperCase() + plain.slice(1) : plain;
}

export const naturally = new Intl.Collator('en', {numeric: true}).compare;
