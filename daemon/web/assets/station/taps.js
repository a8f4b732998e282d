// A station's taps, from the press to the daemon's answer.
//
// A tap is put on the browser's shelf first, with its own time and id, and is sent until it has an answer. The id makes
// a second arrival harmless, so it does not matter whether a request was lost on its way there or back, or whether two
// tabs send it. Each tap also says what the screen should show after it, which stands until a plan has the tap.

import {refresh} from '../common/live.js';
import {newEventId, Shelf} from '../common/requests.js';
import {onRoleChange, postEvents, role} from '../common/session.js';
import {HOUR, now, SECOND} from '../common/time.js';

const SENT_AT_ONCE = 200;
const ANSWERED_KEPT = 30;
const UNDOABLE_FOR = HOUR;

const shelf = new Shelf('localStorage', 'tap');
const allTaps = () => shelf.values().sort((a, b) => a.turn - b.turn);
const isUnsent = (tap) => !tap.result;
const isVoid = ({status, changed, warnings}) =>
    status === 'applied' ? !changed && warnings.length > 0 : status !== 'duplicate';
/**
 * Also one that newer news has left without effect, or its warning would be lost among the taps that were sent with
 * it.
 */
const isRefused = (tap) => tap.result && isVoid(tap.result);
const amend = (id, changes) => shelf.get(id) && shelf.set(id, {...shelf.get(id), ...changes});

export class Taps {
  obstacle = '';  // why the unsent ones wait
  #station;
  #onChange;
  #sending = false;

  constructor(station, onChange) {
    this.#station = station;
    this.#onChange = onChange;
    setInterval(() => this.#send(), SECOND);
    addEventListener('online', () => this.#send());
    onRoleChange(() => this.#send());
  }

  get #own() {
    return allTaps().filter((tap) => tap.station === this.#station);
  }

  /** Of every station that this browser has shown, as are the refused ones. */
  get unsent() {
    return allTaps().filter(isUnsent);
  }

  get refused() {
    return allTaps().filter(isRefused);
  }

  get last() {
    return this.#own.findLast((tap) => !isRefused(tap) && now() - tap.at < UNDOABLE_FOR);
  }

  get undoable() {
    return this.#own.findLast((tap) => tap.before && !tap.isUndone && !isRefused(tap) && now() - tap.at < UNDOABLE_FOR);
  }

  /** What the taps have done that this plan does not know yet, the oldest first. */
  effectsAfter(plan) {
    const isAhead = (tap) =>
        isUnsent(tap) || (!isRefused(tap) && tap.result.seq > plan.lastSeq && now() - tap.at < HOUR);
    return this.#own.filter(isAhead).map((tap) => tap.after);
  }

  /** `before` and `after` are effects. */
  add(label, event, {before, after}) {
    const at = this.#nextTime();
    this.#keep({label, before, after, at, event: {...event, event_id: newEventId(), at, undoable: true}});
  }

  undo() {
    const tap = this.undoable;
    if (!tap) return;
    amend(tap.event.event_id, {isUndone: true});
    const event = {type: 'operation.undo', of: tap.event.event_id, event_id: newEventId()};
    this.#keep({label: `Undo: ${tap.label}`, after: tap.before, at: this.#nextTime(), event});
  }

  dismiss(tap) {
    shelf.remove(tap.event.event_id);
    this.#onChange();
  }

  /** The clock is set at each pulse, and so may step back a little. Taps must not overtake each other for that. */
  #nextTime() {
    const last = allTaps().at(-1)?.at ?? 0;
    return last - now() < 10 * SECOND ? Math.max(now(), last + 1) : now();
  }

  #keep(tap) {
    const all = allTaps();
    shelf.set(tap.event.event_id, {...tap, station: this.#station, turn: (all.at(-1)?.turn ?? 0) + 1});
    const answered = all.filter((old) => !isUnsent(old) && !isRefused(old));
    for (const old of answered.slice(0, -ANSWERED_KEPT)) shelf.remove(old.event.event_id);
    this.#onChange();
    this.#send();
  }

  async #send() {
    const taps = this.unsent.slice(0, SENT_AT_ONCE);
    if (this.#sending || taps.length === 0) return;
    this.#sending = true;
    try {
      if (!role()) throw new Error('sign in to send them');
      const results = await postEvents(taps.map((tap) => tap.event), 10 * SECOND);
      taps.forEach((tap, index) => amend(tap.event.event_id, {result: results[index]}));
      this.obstacle = '';
      refresh();
    } catch (error) {
      this.obstacle = error.message;
    }
    this.#sending = false;
    this.#onChange();
    if (!this.obstacle) setTimeout(() => this.#send());
  }
}
