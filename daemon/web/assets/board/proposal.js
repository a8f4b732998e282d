// The one way in which the board changes the shop: a form, what the change would do, and a button to confirm it.
// The button works only while the preview is of the form as it stands, and is fresh.

import {dialogButtons, element, fill, openDialog, submitButton} from '../common/dom.js';
import {refresh} from '../common/live.js';
import {countOnce} from '../common/presses.js';
import {newEventId} from '../common/requests.js';
import {eventsText, postEvents} from '../common/session.js';
import {MINUTE} from '../common/time.js';
import {remarkText} from '../common/words.js';

import {outcomeView} from './outcome.js';
import {notify, remember} from './undo.js';

const TYPING_PAUSE = 400;  // ms
const FRESH_FOR = 2 * MINUTE;
const EVENTS_AT_ONCE = 5000, TEXT_AT_ONCE = 2e6;

const faultView = (message) => element('p', 'fault', `✕ ${remarkText(message)}`);

/** Gives the view of a what-if, or throws why the events would not be taken. */
export async function whatIfView(events) {
  const [answer] = await postEvents([`{"type":"what_if","events":${eventsText(events)}}`]);
  if (answer.status !== 'applied') throw new Error(answer.reason);
  return outcomeView(answer);
}

/** A large workbook is more than one message holds. */
async function postInParts(events) {
  const results = [];
  for (let first = 0, last = 0; first < events.length; first = last) {
    for (let size = 0; last < events.length && last - first < EVENTS_AT_ONCE && size < TEXT_AT_ONCE; ++last)
      size += events[last].length ?? 0;
    results.push(...await postEvents(events.slice(first, last)));
  }
  return results;
}

/** For a change that can be undone. Its ids are given now, so that it counts once however often it is confirmed. */
export async function previewOf(label, events) {
  const view = await whatIfView(events);
  return {
    label,
    view,
    undoable: true,
    events: events.map((event) => ({...event, event_id: newEventId(), undoable: true}))
  };
}

function report({label, events, undoable}, results) {
  const refusals = results.filter((result) => result.status === 'rejected' || result.status === 'waiting');
  if (refusals.length === results.length) throw new Error(refusals[0].reason);
  const taken = events.filter((_, index) => !refusals.includes(results[index]));
  if (undoable) remember(label, taken.map((event) => event.event_id));
  const warnings = [...refusals.map((result) => result.reason), ...results.flatMap((result) => result.warnings)];
  notify(refusals.length > 0 ? `Only in part: ${label}` : label, {failed: refusals.length > 0, warnings});
}

/** `prepare` gets the form. It gives a `label`, `events` and their `view`, as `previewOf` does, or throws. */
export function propose({title, fields = [], confirm = 'Confirm', prepare}) {
  const outcome = element('div', {class: 'outcome', 'aria-live': 'polite'}), submit = submitButton(confirm);
  let ready = null, edits = 0, isAsking = false, timer;

  const outdate = (text) => {
    [ready, submit.disabled] = [null, true];
    ++edits;
    fill(outcome, element('p', 'none', text));
  };
  const preview = async (remark) => {
    if (isAsking || !form.isConnected) return;
    clearTimeout(timer);  // Else the same form is asked about again, and the button fails under the hand.
    if (!form.checkValidity()) return outdate('Fill in the form to see what the change would do.');
    outdate('Working out what the change would do…');
    const asked = edits;
    isAsking = true;
    const prepared =
        await Promise.resolve(form).then(prepare).catch((error) => ({view: faultView(error.message), events: []}));
    isAsking = false;
    if (asked !== edits) return preview();
    fill(outcome, remark, prepared.view);
    if (prepared.events.length > 0) [ready, submit.disabled] = [{...prepared, at: Date.now()}, false];
  };
  const send = async () => {
    if (!ready || submit.disabled) return;
    if (!ready.wasTried && Date.now() - ready.at > FRESH_FOR)
      return preview(element('p', 'caution', '! The preview was old, and is worked out anew. Confirm again.'));
    countOnce();
    const sent = Object.assign(ready, {wasTried: true});
    submit.disabled = true;
    try {
      report(sent, await postInParts(sent.events));
      form.close();
    } catch (error) {
      const unknown = error.status === 0 || error.status === 504;
      const text = unknown ? `${error.message}. It may have been taken; confirm again to make sure.` : error.message;
      form.isConnected     ? fill(outcome, faultView(text), sent.view) :
                             notify(`${sent.label}: ${error.message}`, {failed: true});
      submit.disabled = ready !== sent;
    }
    refresh();
  };

  const form =
      openDialog(title, [fields.length > 0 && element('div', 'fields', fields), outcome, dialogButtons(submit)], send);
  form.oninput = () => {
    outdate('Working out what the change would do…');
    clearTimeout(timer);
    timer = setTimeout(() => preview(), TYPING_PAUSE);
  };
  preview();
}
