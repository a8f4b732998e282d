// Asks for numbers of pieces, on keys that a glove can hit.

import {button, dialogButtons, element, field, fill, input, openDialog, submitButton} from '../common/dom.js';
import {countOnce} from '../common/presses.js';

const KEYS = ['1', '2', '3', '4', '5', '6', '7', '8', '9', '.', '0', '⌫'];

/**
 * `numbers` has a label and a first value by name. `review` gets the values and the names that were typed in. It may
 * give a `fault`, which bars the button, a `note`, other `values` to show, and `isDoubtful`.
 */
export function askNumbers({title, numbers, confirm, review, onConfirm}) {
  const inputs = Object.entries(numbers).map(
      ([name, {value}]) => input('text', name, {value: String(value ?? ''), inputmode: 'none', maxlength: 9}));
  const remark = element('p', {role: 'status'}), submit = submitButton(confirm), typed = new Set();
  let active = inputs[0], replaces = true, isDoubtful = false;
  const values = () => Object.fromEntries(inputs.map((one) => [one.name, Number(one.value.replace(',', '.'))]));

  const check = () => {
    const isNumber = (one) => /^\d*[.,]?\d*$/.test(one.value) && !Number.isNaN(values()[one.name]);
    const verdict = inputs.every(isNumber) ? review(values(), typed) : {fault: 'That is not a number.'};
    for (const one of inputs) one.value = verdict.values?.[one.name] ?? one.value;
    isDoubtful = Boolean(verdict.isDoubtful);
    submit.disabled = verdict.fault !== undefined;
    remark.className = verdict.fault ? 'fault' : verdict.note ? 'caution' : '';
    fill(remark, verdict.fault || verdict.note);
  };
  const noteTyping = () => {
    typed.add(active.name);
    replaces = false;
    check();
  };
  const choose = (chosen) => {
    [active, replaces] = [chosen, true];
    for (const one of inputs) one.classList.toggle('active', one === chosen);
    chosen.select();
  };
  const press = (key) => {
    const old = replaces ? '' : active.value;
    active.value = key === '⌫' ? old.slice(0, -1) : (old + key).slice(0, active.maxLength);
    noteTyping();
  };
  // A slow scanner's code looks like typing, so its Enter must not book thousands of pieces.
  const onkeydown = (event) => {
    if (event.key !== 'Enter' || !isDoubtful) return;
    event.preventDefault();
    submit.focus();
  };
  for (const one of inputs) Object.assign(one, {onkeydown, oninput: noteTyping, onfocus: () => choose(one)});

  const keys = KEYS.map(
      (key) => element(
          'button', {type: 'button', tabindex: -1, 'aria-label': key === '⌫' && 'Erase', onclick: () => press(key)},
          key));
  const fields = inputs.map((one) => field(numbers[one.name].label, one));
  const body = element('div', 'pad', element('div', '', fields, remark), element('div', 'keys', keys));
  openDialog(title, [body, dialogButtons(submit)], (form) => {
    countOnce();
    form.close();
    onConfirm(values());
  });
  choose(active);
  check();
}

/** Each choice is a label, and what to do. */
export function askChoice(title, text, choices) {
  const choose = (action) => () => {
    countOnce();
    form.close();
    action();
  };
  const form = openDialog(title, [
    text && element('p', '', text),
    element('div', 'choices', choices.map(([label, action]) => button('', choose(action), label))), dialogButtons()
  ]);
}
