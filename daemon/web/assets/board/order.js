// The panel of the chosen order: why it is late, its steps, and all that a planner can do to it.

import {button, byId, element, fill} from '../common/dom.js';
import {fetchOrder} from '../common/requests.js';
import {dueText, spanText, timeText} from '../common/time.js';
import {dataText, holdsText, joined, piecesText, verdictText} from '../common/words.js';

import {changeDue, changeOrder, moveWork, setRush, unpin} from './changes.js';
import {board, isPlanner, selectOrder} from './state.js';

const LISTED = 100;
const panel = byId('order');
let details = null, detailsAsked = {}, opener = null;

export function focusOrder() {
  if (!panel.contains(document.activeElement)) opener = document.activeElement;
  panel.focus();
}

function close() {
  selectOrder(null);
  opener?.focus();
}

function stepRow(order, step) {
  const row = order.rows.find((one) => one.operation === step.operation);
  const gap = board.plan.unscheduled.find((one) => one.order === order.id && one.operation === step.operation);
  const detail = (text) => text && element('div', 'detail', text);
  const named = (label, action) =>
      element('button', {type: 'button', 'aria-label': `${label} operation ${step.operation}`, onclick: action}, label);
  const pin = step.pin && (row?.pin === 2 ? '! pinned, but that cannot hold' : 'pinned');
  const when = row ?
      [
        spanText(row.start, row.end), detail(joined(row.state !== 'planned' && row.state, pin, piecesText(row))),
        detail(holdsText(row))
      ] :
      step.state === 'done' ? detail(joined(`✓ finished ${step.end ? timeText(step.end) : ''}`, `${step.done} good`)) :
                              detail(joined(pin, `not planned${gap ? `: ${gap.reason}` : ''}`));
  const movable = isPlanner() && (row ?? step).state === 'planned';
  return element(
      'tr', '', element('td', '', step.operation), element('td', '', row?.machine.id ?? step.machine),
      element('td', '', when),
      element(
          'td', 'step-keys', movable && row && named('Move', () => moveWork(row)),
          movable && step.pin && named('Unpin', () => unpin(order, step.operation))));
}

function orderKeys(order) {
  if (!isPlanner() || order.status === 'cancelled') return null;
  return element(
      'div', 'controls',
      order.status === 'held' ? button('', () => changeOrder('resume', order), 'Resume') :
                                button('', () => changeOrder('hold', order), 'Hold'),
      button('', () => setRush(order, !order.rush), order.rush ? 'No rush' : 'Rush'),
      button('', () => changeDue(order), 'Due date'), button('', () => changeOrder('finish', order), 'Finish order'),
      button('danger', () => changeOrder('cancel', order), 'Cancel order'));
}

async function askDetails(id) {
  const asked = detailsAsked = {id, plan: board.plan};
  const answer = await fetchOrder(id).catch(() => null);
  if (asked !== detailsAsked || !answer) return;
  details = answer;
  showOrder();
}

export function showOrder() {
  const order = board.plan.orders.get(board.selected);
  panel.hidden = !order;
  if (!order) return void (board.selected = null);
  if (detailsAsked.id !== order.id || detailsAsked.plan !== board.plan) askDetails(order.id);
  const steps = details?.id === order.id ? details.steps : order.rows.map(({operation}) => ({operation}));
  fill(
      panel, element('h2', '', element('span', '', order.id), button('', close, 'Close')),
      element(
          'p', '', element('strong', order.tardiness > 0 ? 'late' : '', verdictText(order)),
          order.because && `: ${order.because}`),
      element(
          'p', 'detail',
          joined(
              order.product, order.due && `Due ${dueText(order.due)}`, order.end && `ends ${timeText(order.end)}`,
              order.short > 0 && `${order.short} short`, dataText(order))),
      details?.id === order.id && details.overridden.length > 0 &&
          element('p', 'detail', element('a', {href: '#erp'}, `Overrides: ${details.overridden.join(', ')}`)),
      orderKeys(order), element('table', '', steps.slice(0, LISTED).map((step) => stepRow(order, step))));
}

panel.onkeydown = (event) => void (event.key === 'Escape' && close());
