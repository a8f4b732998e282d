// The form of a new order, which is quoted before it is entered.

import {button, checkbox, element, field, input, select} from '../common/dom.js';
import {fetchJson, fetchOrder} from '../common/requests.js';
import {postEvents} from '../common/session.js';

import {dueFields, dueIn} from './changes.js';
import {quoteView} from './outcome.js';
import {previewOf, propose} from './proposal.js';
import {board} from './state.js';

const OWN_STEPS = '';

/** For a job that no product describes. */
function stepsEditor() {
  const rows = element('div', 'steps');
  const minutes = (label, name) => field(label, input('number', name, {min: 0, step: 'any', placeholder: '0'}));
  const edited = () => rows.dispatchEvent(new Event('input', {bubbles: true}));
  const add = () => {
    const remove = () => {
      row.remove();
      more.focus();
      edited();
    };
    const row = element(
        'div', '', field('Machine', select('machine', board.plan.machines.map(({id}) => id))),
        minutes('Minutes for the lot', 'fixed'), minutes('Minutes a piece', 'each'), button('', remove, 'Remove'));
    rows.append(row);
    edited();
    return row;
  };
  const more = button('', () => add().querySelector('select').focus(), 'Add a step');
  add();
  const operations = () => [...rows.children].map((row, index) => {
    const value = (name) => row.querySelector(`[name=${name}]`).value;
    const seconds = (name) => Math.round(value(name) * 60_000) / 1000;
    return {
      id: String(10 * (index + 1)),
      machines: [value('machine')],
      duration: seconds('fixed'),
      per_piece: seconds('each')
    };
  });
  return {node: element('fieldset', '', element('legend', '', 'Its steps, in turn'), rows, more), operations};
}

export async function enterOrder() {
  const products = await fetchJson('board/products').catch(() => []);
  const product = select('product', [...products, [OWN_STEPS, 'None: it has its own steps']]), steps = stepsEditor();
  product.oninput = () => void (steps.node.hidden = steps.node.disabled = product.value !== OWN_STEPS);
  product.oninput();

  const prepare = async ({elements}) => {
    const id = elements.order.value.trim(), known = await fetchOrder(id);
    // Sent under a known id, it would amend that order.
    if (known) throw new Error(`There is an order ${known.id} already, which is ${known.status}.`);
    const routing = product.value === OWN_STEPS ? {operations: steps.operations()} : {product: product.value};
    if (routing.operations?.some((step) => step.duration + step.per_piece === 0))
      return {events: [], view: element('p', 'none', 'Give each step a time to see the quote.')};
    const order =
        {id, ...routing, quantity: Number(elements.quantity.value), due: dueIn(elements), rush: elements.rush.checked};
    const [quote] = await postEvents([{type: 'order.quote', ...order}]);
    if (quote.status !== 'applied') throw new Error(quote.reason);
    const preview = await previewOf(`Enter order ${id}`, [{type: 'order.set', ...order}]);
    return {...preview, view: [quoteView(quote), preview.view]};
  };
  const fields = [
    field('Order', input('text', 'order', {required: true})), field('Product', product),
    field('Quantity', input('number', 'quantity', {value: 1, min: 0, step: 'any', required: true})),
    checkbox('rush', 'Rush: it may displace frozen work'), ...dueFields(null), steps.node
  ];
  propose({title: 'A new order', fields, confirm: 'Enter the order', prepare});
}
