// Loading a workbook: the daemon tries it on a copy of the shop, and the planner sees the summary before it is applied.

import {checkbox, element, field, input, select} from '../common/dom.js';
import {post} from '../common/session.js';
import {remarkText} from '../common/words.js';

import {ColumnMatcher} from './columns.js';
import {propose, whatIfView} from './proposal.js';
import {board} from './state.js';

const NAMED = 50;
const KINDS = {
  order: 'Orders',
  product: 'Products',
  machine: 'Machines',
  resource: 'People and tools'
};

const some = (names) =>
    names.slice(0, NAMED).join(', ') + (names.length > NAMED ? ` and ${names.length - NAMED} more` : '');
const line = (label, names, className = '') => names.length > 0 && element('p', className, `${label}: ${some(names)}`);

function lines(className, texts) {
  const shown = [...texts.slice(0, NAMED), ...(texts.length > NAMED ? [`and ${texts.length - NAMED} more`] : [])];
  return shown.length > 0 && element('div', className, shown.map((text) => element('div', '', text)));
}

function tallyView(kind, summary) {
  const tally = summary[kind], lists = kind === 'order' && summary.listsOrders;
  if (!lists && tally.new.length + tally.changed.length + tally.unchanged === 0) return null;
  const counts = `${tally.new.length} new, ${tally.changed.length} changed, ${tally.unchanged} unchanged`;
  return [
    element('h3', '', `${KINDS[kind]}: ${counts}${lists ? `, ${summary.missing.length} missing` : ''}`),
    line('New', tally.new),
    lines('', tally.changed.map(([id, differences]) => `Changed ${id}: ${differences}`)),
    kind === 'order' &&
        [
          line('Cancelled by their status', summary.cancelled),
          line('The planner’s overrides stand', summary.overridden),
        ],
  ];
}

function decisionsView(summary, cancelsMissing) {
  const decisions = [
    lines('caution', summary.overruled.map(([id, change]) => `! Overruled ${id}: ${change}`)),
    line('! To be cancelled although work has begun', summary.begun, 'caution'),
    cancelsMissing ? line('! Missing, and to be cancelled', summary.missing, 'caution') :
                     line('Missing, and left open', summary.missing),
    line('In the file, but not planned', summary.closed.map(([id, state]) => `${id} (${state})`)),
    line('! The last step is dropped; is the file whole?', summary.shortened, 'caution'),
    line('! No such orders, so their rows are passed over', summary.unknown, 'caution'),
  ].filter(Boolean);
  return decisions.length > 0 && [element('h3', '', 'To decide'), decisions];
}

async function prepare({elements}, matcher) {
  const [file] = elements.file.files, cancels = elements.cancel.checked;
  const query = new URLSearchParams({name: file.name, ...(cancels && {cancel_missing: 1})});
  for (const name of ['date_order', 'columns', 'sheets']) query.set(name, elements[name].value);
  // A browser will not read a file again that has been saved since it was chosen.
  const bytes =
      await file.arrayBuffer().catch(() => Promise.reject(new Error('The file has changed; choose it again.')));
  if (matcher.file !== file) {
    // What is wrong with the file is told by the trial.
    matcher.show(await post(`board/columns?${query}`, bytes).catch(() => []));
    matcher.file = file;
  }
  query.set('columns', [elements.columns.value, ...matcher.flags()].join('\n'));
  const summary = await post(`board/try-file?${query}`, bytes), events = [...summary.events, ...matcher.events()];
  const noPreview = (error) => element('p', 'caution', `! The plan cannot be previewed. ${remarkText(error.message)}`);
  const effect = summary.events.length > 0 ?
      [element('h3', 'part', 'What it does to the plan'), await whatIfView(events).catch(noPreview)] :
      element('p', 'quote', 'The shop has all of this already.');
  const view = [
    lines('fault', summary.refusals.map((text) => `✕ Will not be taken: ${text}`)), decisionsView(summary, cancels),
    lines('caution', summary.warnings.map((text) => `! ${text}`)),
    Object.keys(KINDS).map((kind) => tallyView(kind, summary)), line('Other changes', summary.others),
    summary.notes.length > 0 &&
        element('details', '', element('summary', '', 'How the file was understood'), lines('detail', summary.notes)),
    effect,
    summary.events.length > 0 && element('p', 'none', 'A load has no undo. To correct one, load the corrected file.')
  ];
  return {label: `Loaded ${file.name}`, events, view};
}

export function loadFile() {
  const file = input('file', 'file', {required: true, accept: '.xlsx,.ods,.csv,.tsv,.txt,.json,.jsonl'});
  const cancel = checkbox('cancel', 'Cancel the open orders that the file lacks');
  cancel.hidden = board.plan.orders.size === 0;
  const area = (name, placeholder) => element('textarea', {name, rows: 2, placeholder});
  const help = element(
      'details', '', element('summary', '', 'For a file that cannot be guessed'),
      element(
          'div', 'fields', field('Columns, one on each line', area('columns', 'due=Wanted by')),
          field('Only these sheets, one on each line', area('sheets', 'Orders')),
          field(
              '03/04/2027 means',
              select('date_order', [['', 'What the settings say'], ['dmy', '3 April'], ['mdy', '4 March']]))));
  const matcher = new ColumnMatcher();
  propose({
    title: 'Load a workbook',
    fields: [field('A workbook, or a CSV or JSON file', file), cancel, matcher.node, help],
    confirm: 'Apply',
    prepare: (form) => prepare(form, matcher)
  });
}
