// Building the pages. Text goes in as text, never as HTML.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

/** `traits` is a class name, or an object of attributes and `on...` handlers. Children that are false are left out. */
export function element(tag, traits, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(typeof traits === 'object' ? traits : {class: traits})) {
    if (name.startsWith('on')) {
      node[name] = value;
    } else if (value || value === 0) {
      node.setAttribute(name, value === true ? '' : value);
    }
  }
  node.append(...present(children));
  return node;
}

export const button = (className, onclick, ...children) =>
    element('button', {type: 'button', class: className, onclick}, ...children);

export const cells = (...contents) => contents.map((content) => element('td', '', content));
export const table = (className, headings, rows) => element(
    'table', className,
    element('thead', '', element('tr', '', headings.map((heading) => element('th', {scope: 'col'}, heading)))),
    element('tbody', '', rows));

function mend(old, fresh) {
  if (old.nodeName !== fresh.nodeName || old.dataset?.key !== fresh.dataset?.key) return old.replaceWith(fresh);
  if (old.nodeType === Node.TEXT_NODE) return void (old.data !== fresh.data && (old.data = fresh.data));
  for (const {name} of [...old.attributes]) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const {name, value} of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  old.onclick = fresh.onclick;
  fill(old, [...fresh.childNodes]);
}

/**
 * Gives the parent these children, but keeps the nodes that it has, so that neither the focus nor a finger loses its
 * button. A node whose `data-key` differs is another thing, and is replaced.
 */
export function fill(parent, ...children) {
  const old = [...parent.childNodes];
  const fresh = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  fresh.forEach((node, index) => (index < old.length ? mend(old[index], node) : parent.append(node)));
  for (const node of old.slice(fresh.length)) node.remove();
}

export const field = (label, control, hint) =>
    element('label', 'field', element('span', '', label), control, hint && element('small', '', hint));
export const input = (type, name, traits = {}) => element('input', {type, name, autocomplete: 'off', ...traits});
export const checkbox = (name, label) => element('label', 'check', input('checkbox', name), label);

/** Each choice is a value, or a value and its label. */
export const options = (choices, chosen) => choices.map((choice) => {
  const [value, label] = Array.isArray(choice) ? choice : [choice, choice];
  const option = element('option', {selected: value === chosen}, label);
  option.value = value;
  return option;
});
export const select = (name, choices, chosen) => element('select', {name}, options(choices, chosen));

/** A modal form, which leaves the page when it is closed. Gives the form, with a `close` of its own. */
export function openDialog(title, children, onSubmit = () => {}) {
  const form = element('form', '', element('h2', {id: 'dialog-title'}, title), children);
  const dialog = element('dialog', {'aria-labelledby': 'dialog-title', onclose: () => dialog.remove()}, form);
  form.onsubmit = (event) => {
    event.preventDefault();
    onSubmit(form);
  };
  form.close = () => {
    dialog.close();
    dialog.remove();
  };
  closeDialog();
  document.body.append(dialog);
  dialog.showModal();
  return form;
}

export const closeDialog = () => document.querySelector('dialog form')?.close();

export const submitButton = (label) => element('button', {type: 'submit', class: 'primary'}, label);
export const dialogButtons = (...others) => element('div', 'buttons', others, button('', closeDialog, 'Back'));
