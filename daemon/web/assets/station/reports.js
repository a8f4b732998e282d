// What each of a station's buttons asks, and the tap that it comes to.

import {durationText, HOUR, MINUTE, now} from '../common/time.js';
import {counted, tidy, workName} from '../common/words.js';

import {askChoice, askNumbers} from './pad.js';

const ESTIMATES = [15 * MINUTE, HOUR, 4 * HOUR];

const excess = (work, total) => tidy(total) > work.lot &&
    {isDoubtful: true, note: `That is ${tidy(total)} pieces, and the lot has only ${work.lot}.`};

export class Reports {
  #taps;
  #person;
  #floor;

  /** `floor` gives what the station shows now. `person` is null at a machine. */
  constructor(taps, person, floor) {
    this.#taps = taps;
    this.#person = person;
    this.#floor = floor;
  }

  #report(label, verb, work, fields, changes) {
    const event = {type: `operation.${verb}`, order: work.order.id, operation: work.operation, ...fields};
    this.#taps.add(label, event, {before: {work}, after: {work: {...work, ...changes}}});
  }

  /** `verb` is setup or start. */
  begin(verb, work) {
    const isStart = verb === 'start', name = isStart ? 'Start' : 'Set up';
    const go = () => this.#report(
        `${name} ${workName(work)}`, verb, work,
        {machine: work.machine, ...(this.#person && {resources: [this.#person]})},
        {state: isStart ? 'running' : 'setup', start: now(), end: null, reason: '', earlier: null, overdue: false});
    const {machines, begun} = this.#floor(), machine = machines.get(work.machine);
    const other = begun.find((one) => one.machine === work.machine && workName(one) !== workName(work));
    const upAndGo = () => {
      this.machineUp(machine);
      go();
    };
    if (machine?.isDown) return askChoice(`${machine.id} is down`, '', [[`It is up again. ${name}`, upAndGo]]);
    const doubt = work.order.status !== 'open' ? `The order is ${work.order.status.replace('held', 'on hold')}.` :
        other && !machine?.takesSeveral ? `${workName(other)} is not finished on ${work.machine}.` :
                                          '';
    doubt ? askChoice(`${name} ${workName(work)}?`, doubt, [[`${name} all the same`, go]]) : go();
  }

  addGood(work, count) {
    this.#report(`${count} good on ${workName(work)}`, 'progress', work, {add: count}, {done: tidy(work.done + count)});
  }

  addScrap(work, count) {
    this.#report(
        `${count} scrap on ${workName(work)}`, 'progress', work, {add_scrap: count}, {scrap: tidy(work.scrap + count)});
  }

  /** `kind` is good or scrap. */
  askCount(kind, work) {
    const soFar = kind === 'good' ? work.done : work.scrap;
    askNumbers({
      title: `${kind === 'good' ? 'Count' : 'Scrap'} on ${workName(work)}`,
      numbers: {count: {label: `More ${kind} pieces (${soFar} so far)`}},
      confirm: 'Add them',
      review: ({count}) => (count > 0 ? {...excess(work, work.done + work.scrap + count)} : {fault: ''}),
      onConfirm: ({count}) => (kind === 'good' ? this.addGood(work, count) : this.addScrap(work, count)),
    });
  }

  askFinish(work) {
    const rest = (scrap) => Math.max(work.done > work.lot ? work.done : 0, tidy(work.lot - scrap));
    const review = ({done, scrap}, typed) => {
      const good = typed.has('done') ? done : rest(scrap), lost = tidy(work.lot - good - scrap);
      if (good + scrap === 0 && work.lot > 0) return {fault: 'If nothing was made, go back and abort.'};
      const loss = `The order falls short by ${counted(lost, 'piece')}. To make them later, go back and abort.`;
      return {values: typed.has('done') ? {} : {done: good}, note: lost > 0 && loss, ...excess(work, good + scrap)};
    };
    this.#askTotals('Finish', work, rest(work.scrap), review, 'done');
  }

  askAbort(work) {
    if (work.state === 'setup')
      return this.#report(`Abort the setup of ${workName(work)}`, 'abort', work, {}, {state: 'planned', start: null});
    const review = ({done, scrap}) => ({
      note: `The other ${tidy(work.lot - done - scrap)} are planned again.`,
      ...excess(work, done + scrap),
    });
    this.#askTotals('Abort', work, work.done, review, 'planned');
  }

  #askTotals(name, work, good, review, state) {
    askNumbers({
      title: `${name} ${workName(work)}`,
      numbers: {
        done: {label: `Good pieces in all, of ${work.lot}`, value: good},
        scrap: {label: 'Scrap in all', value: work.scrap}
      },
      confirm: name,
      review,
      onConfirm: (totals) => this.#report(
          `${name} ${workName(work)} with ${totals.done} good, ${totals.scrap} scrap`, name.toLowerCase(), work, totals,
          {...totals, state, start: null, end: null}),
    });
  }

  askDown(machine) {
    const down = (length) => () => this.#setDown(machine, true, length && now() + length);
    askChoice(`${machine.id} is down`, 'For about how long?', [
      ...ESTIMATES.map((length) => [durationText(length), down(length)]),
      ['Not known', down(0)],
    ]);
  }

  machineUp(machine) {
    this.#setDown(machine, false, 0);
  }

  #setDown({id, isDown: wasDown, until: oldUntil}, isDown, until) {
    const state = isDown ? 'down' : 'up';
    this.#taps.add(
        `${id} ${state}`, {type: `machine.${state}`, machine: id, until: until || undefined},
        {before: {machine: {id, isDown: wasDown, until: oldUntil}}, after: {machine: {id, isDown, until}}});
  }
}
