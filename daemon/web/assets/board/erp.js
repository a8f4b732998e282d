// @ts-check
// The ERP system's side: how the sources and sinks are, the planner's overrides, and the columns that are remembered.

import {button, byId, cells, element, fill, table} from '../common/dom.js';
import {dueText, fullTimeText, SECOND, timeText} from '../common/time.js';
import {remarkText} from '../common/words.js';

import {fieldLabel} from './columns.js';
import {fetchedInto} from './fetched.js';
import {previewOf, propose} from './proposal.js';
import {isPlanner, orderLink} from './state.js';

/**
 * @typedef {{kind: string, name: string, warning: string, succeededAt: ?number, summary: string, summaryAt: ?number,
 *     heldLoad: string, confirmed: boolean}} Sync
 */
/** @typedef {{order: string, field: string, value: string, sourceValue: string, since: number}} Override */
/** @typedef {{syncs: Sync[], overrides: Override[], overrideCount: number, columns: Record<string, string>}} Data */

/** @type {(id: string) => HTMLElement} */
const part = (id) => /** @type {HTMLElement} */ (byId(id));

/** @type {(label: string, about: string, action: () => void) => HTMLElement | false} */
const key = (label, about, action) =>
    isPlanner() && element('button', {type: 'button', 'aria-label': `${label} ${about}`, onclick: action}, label);

/**
 * For an event that changes no plan by itself.
 * @type {(title: string, text: string, event: object) => void}
 */
const ask = (title, text, event) =>
    propose({title: `${title}?`, prepare: () => ({label: title, view: element('p', '', text), events: [event]})});

/** @param {Sync} sync */
function confirmLoad({name, warning, heldLoad}) {
  const text = `${remarkText(warning.replace(/, so nothing is changed.*/s, ''))}. The next load is judged afresh.`;
  ask(`Go ahead with the load of ${name}`, text, {type: 'sync.confirm', source: name, held_load: heldLoad});
}

/** @param {Sync} sync */
function syncView(sync) {
  const {kind, name, warning, succeededAt, summary, summaryAt, heldLoad, confirmed} = sync;
  const last = succeededAt ? `Last done ${timeText(succeededAt, true)}.` : 'Not done yet.';
  return element(
      'article', {'data-key': `${kind} ${name}`}, element('h3', '', `${kind === 'sink' ? 'Sink' : 'Source'} ${name}`),
      warning && element('p', 'fault', `✕ ${remarkText(warning)}`),
      element('p', 'detail', warning || !succeededAt ? last : `✓ ${last}`),
      heldLoad &&
          (confirmed ? element('p', '', 'The load is confirmed, and goes ahead at its next turn.') :
                       key('Confirm the load', `of ${name}`, () => confirmLoad(sync))),
      summary && [element('p', 'detail', `On ${fullTimeText(summaryAt)}:`), element('pre', '', summary)]);
}

/** @type {(field: string, value: string) => string} */
function valueText(field, value) {
  if (['', '[]', '{}'].includes(value)) return '–';
  if (field === 'due') return dueText(Number(value) * SECOND, fullTimeText);
  if (field === 'release') return fullTimeText(Number(value) * SECOND);
  return value === 'true' ? 'yes' : value === 'false' ? 'no' : value;
}

/** @param {Override} override */
function overrideRow({order, field, value, sourceValue, since}) {
  const title = `Drop the override of ${order}: ${fieldLabel(field).toLowerCase()}`;
  const drop = () => propose(
      {title: `${title}?`, prepare: () => previewOf(title, [{type: 'order.update', id: order, revert: [field]}])});
  return element(
      'tr', {'data-key': `${field} ${order}`},
      cells(
          orderLink(order), fieldLabel(field), valueText(field, value), valueText(field, sourceValue), timeText(since),
          key('Drop', `${field} of ${order}`, drop)));
}

/** @param {[string, string]} column */
function columnRow([heading, flag]) {
  const [, field, written] = flag.match(/^(\w+)=(.*)$/s) ?? ['', flag, heading];
  const unit = written === heading ? '' : ` ${written.replace(/^[^(]*/, '')}`;
  const forget = () =>
      ask(`Forget the column ${heading}`, 'Later files are read without it.', {type: 'column.remove', heading});
  return element('tr', {'data-key': heading}, cells(heading, fieldLabel(field) + unit, key('Forget', heading, forget)));
}

/** @param {Data} data */
function render({syncs, overrides, overrideCount, columns}) {
  const matched = Object.entries(columns);
  const section = (/** @type {string} */ title, /** @type {unknown[]} */...content) =>
      element('article', {'data-key': title}, element('h3', '', title), content);
  return [
    syncs.length > 0 ? syncs.map(syncView) :
                       section('Sources and sinks', element('p', 'none', 'The settings have none.')),
    section(
        `Overrides (${overrideCount})`,
        element('p', 'detail', 'A value that a planner has set stands until the source changes that field itself.'),
        overrides.length > 0 &&
            table(
                '', ['Order', 'Field', 'The planner says', 'The source says', 'Since', ''], overrides.map(overrideRow)),
        overrideCount > overrides.length && element('p', 'none', `Only the newest ${overrides.length} are listed.`)),
    matched.length > 0 && section('Remembered columns', table('', ['Heading', 'Means', ''], matched.map(columnRow))),
  ];
}

const list = element('div', {class: 'scroller', tabindex: 0});
part('erp-view').append(list);

export const erpView = {
  show: fetchedInto(list, 'board/erp', render)
};

let shownWarnings = '';

/**
 * A source becomes late with no new version of the plan, so these come with the daemon's health.
 * @param {{sync?: {warning: ?string}[]}} health
 */
export function showSyncWarnings({sync = []}) {
  const warnings = sync.flatMap(({warning}) => warning ?? []);
  if (warnings.join() === shownWarnings) return;
  shownWarnings = warnings.join();
  part('sync-section').hidden = warnings.length === 0;
  const open = () => void (location.hash = 'erp');
  fill(part('sync'), warnings.map((text) => element('li', '', button('entry', open, `✕ ${remarkText(text)}`))));
  if (!part('erp-view').hidden) erpView.show();
}
