// What the board's parts share: the plan, and the order that is chosen.

import {button} from '../common/dom.js';
import {role} from '../common/session.js';

export const board = {
  plan: null,
  selected: null,  // an order's id
  onSelect: () => {},
};

export const isPlanner = () => role() === 'planner';

/** `reveal` is for a choice that is made outside the chart. */
export function selectOrder(id, reveal = true) {
  board.selected = id;
  board.onSelect(reveal);
}

export const orderLink = (id) => (board.plan.orders.has(id) ? button('link', () => selectOrder(id), id) : id);
