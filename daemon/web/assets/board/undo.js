// What this tab has confirmed, so that it can be undone, and the line that says what came of it.

import {button, byId, element, fill} from '../common/dom.js';
import {refresh} from '../common/live.js';
import {countOnce} from '../common/presses.js';
import {newEventId, Shelf} from '../common/requests.js';
import {postEvents} from '../common/session.js';
import {remarkText} from '../common/words.js';

const KEPT = 20;
const GOOD_NEWS_STAYS = 8000;  // ms
const WARNINGS_SHOWN = 5;
const shelf = new Shelf('sessionStorage', 'undo');
let onChange = () => {}, isUndoing = false, fading;

const changes = () => shelf.get('changes') ?? [];
export const onUndoChange = (listener) => void (onChange = listener);

function keep(list) {
  shelf.set('changes', list.slice(-KEPT));
  onChange();
}

export function notify(text, {failed = false, warnings = []} = {}) {
  const notice = byId('notice'), more = warnings.length - WARNINGS_SHOWN;
  const lines = [...warnings.slice(0, WARNINGS_SHOWN).map(remarkText), more > 0 && `and ${more} more`].filter(Boolean);
  notice.className = failed ? 'fault' : warnings.length > 0 ? 'caution' : '';
  clearTimeout(fading);
  if (!notice.className) fading = setTimeout(() => fill(notice), GOOD_NEWS_STAYS);
  fill(
      notice, element('div', '', `${failed ? '✕' : '✓'} ${text}`, lines.map((line) => element('div', '', `! ${line}`))),
      button('', () => fill(notice), 'Close'));
}

/** The ids of its events, in the sequence in which they were applied. */
export const remember = (label, ids) =>
    keep([...changes(), {label, undo: [...ids].reverse().map((of) => ({type: 'undo', of, event_id: newEventId()}))}]);

async function undoLast() {
  const last = changes().at(-1);
  if (!last || isUndoing) return;
  countOnce();
  isUndoing = true;
  try {
    const results = await postEvents(last.undo), refusal = results.find((result) => result.status === 'rejected');
    keep(changes().slice(0, -1));
    refresh();
    refusal ? notify(`“${last.label}” cannot be undone. ${remarkText(refusal.reason)}.`, {failed: true}) :
              notify(`Undone: ${last.label}`, {warnings: results.flatMap((result) => result.warnings)});
  } catch (error) {
    notify(`“${last.label}” may not be undone yet: ${error.message}. Undo again to make sure.`, {failed: true});
  }
  isUndoing = false;
}

export function undoButton() {
  const last = changes().at(-1);
  return element(
      'button', {type: 'button', id: 'undo', disabled: !last, title: last?.label, onclick: undoLast}, 'Undo',
      last && `: ${last.label}`);
}
