// Takes what a barcode scanner or a person types, and finds the work that it stands for.

import {byId, closeDialog} from '../common/dom.js';
import {fetchOrder} from '../common/requests.js';
import {SECOND} from '../common/time.js';

import {fits, readingsOf, workWithCode} from './codes.js';
import {keyOf, workFrom} from './work.js';

const SCANNER_GAP = 40;  // ms between keys
const SHORTEST_SCAN = 4;

/** `machine` is null at a person's station. */
function openWorkOf(order, reading, machine, listed) {
  const steps = order.steps.filter((step) => step.state !== 'done' && fits(reading, step.operation));
  const here = steps.filter((step) => !machine || step.machines.includes(machine) || step.machine === machine);
  return (here.length > 0 ? here : steps).flatMap((step) => {
    const row = listed.find((work) => keyOf(work) === keyOf({order, operation: step.operation}));
    return row ?? (machine ? [machine] : step.machines).map((place) => workFrom(order, step, place));
  });
}

/** Gives the work that the code may mean, or throws why there is none. Without a network, only `listed` is searched. */
export async function findWork(code, machine, listed) {
  let fault = `No order is called “${code}”.`;
  try {
    for (const reading of readingsOf(code)) {
      const order = await fetchOrder(reading.order, 2 * SECOND);
      if (!order) continue;
      const found = openWorkOf(order, reading, machine, listed);
      if (found.length > 0) return found;
      fault = `${order.id} has no open operation${reading.operation ? ` ${reading.operation}` : ''}.`;
      throw new Error(fault);
    }
  } catch (error) {
    if (error.status === undefined) throw error;
    fault = `“${code}” is not on this station's list, and batsched cannot be asked just now.`;
  }
  const found = workWithCode(listed, code);
  if (found.length === 0) throw new Error(fault);
  return found;
}

/** A scanner types wherever the focus is. In a count, its digits must not pass for pieces. */
export function listenForScans(onScan) {
  const form = byId('scan'), code = byId('code');
  let burst = '', typedAt = 0;
  form.onsubmit = (event) => {
    event.preventDefault();
    const text = code.value.trim();
    code.value = '';
    if (text) onScan(text);
  };
  addEventListener('keydown', (event) => {
    const inDialog = document.querySelector('dialog') !== null;
    if (form.hidden || event.target.type === 'password' || event.ctrlKey || event.metaKey) return;
    if (event.key.length > 1 && event.key !== 'Enter' && event.key !== 'Tab') return;
    if (event.timeStamp - typedAt > SCANNER_GAP) burst = '';
    typedAt = event.timeStamp;
    if (event.key.length === 1) {
      burst += event.key;
      if (!inDialog && event.key !== ' ') code.focus();
    } else if (burst.length >= SHORTEST_SCAN && (inDialog || event.key === 'Tab')) {
      event.preventDefault();
      closeDialog();
      code.value = inDialog ? burst : code.value;
      form.requestSubmit();
    }
  }, true);
}
