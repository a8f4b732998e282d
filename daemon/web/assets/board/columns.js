// @ts-check
// Matching a sheet's columns to fields by clicks. What is matched is remembered once the file is applied.

import {element, fill, options} from '../common/dom.js';

/** @typedef {{heading: string, samples: string[], field: string, unit: string}} Column */
/** @typedef {{name: string, isTime: boolean}} Field */
/** @typedef {{name: string, columns: Column[], fields: Field[]}} Sheet */
/** @typedef {{heading: string, field: string, unit?: string}} Match */

/** @type {Record<string, string>} */
const LABELS = {
  '': 'Not known',
  data: 'Only data',
  ignore: 'Leave it out',
  duration: 'Time for the lot',
  per_piece: 'Time for each piece',
  machine_time: 'Time on the machine of this name',
  due: 'Due date',
  release: 'Earliest start',
  done: 'Pieces done',
  scrap: 'Pieces scrapped',
  remaining: 'Pieces left',
};
const UNITS = [['', 'Which unit?'], ['s', 'seconds'], ['min', 'minutes'], ['h', 'hours'], ['d', 'days']];

/** @type {(field: string) => string} */
export const fieldLabel = (field) => LABELS[field] ?? field[0].toUpperCase() + field.slice(1).replace(/_/g, ' ');

/** @type {(match: Match) => string} */
const flagOf = ({heading, field, unit}) =>
    `${field}=${unit ? `${heading.replace(/\s*[([].*/s, '')} (${unit})` : heading}`;

export class ColumnMatcher {
  node = element('div', 'matcher');
  /** @type {?File} */
  file = null;  // Whose columns are shown.
  /** @type {Map<string, Match>} */
  matches = new Map();

  /** As for `--column`. */
  flags() {
    return [...this.matches.values()].map(flagOf);
  }

  events() {
    return [...this.matches.values()].map((match) => ({type: 'column.set', ...match}));
  }

  /** @param {Sheet[]} sheets */
  show(sheets) {
    this.matches.clear();
    const rows = (/** @type {boolean} */ known) => sheets.flatMap(
        (sheet) => sheet.columns.filter((column) => Boolean(column.field) === known)
                       .map((column) => this.row(column, sheet, sheets.length > 1)));
    const unknown = rows(false), known = rows(true);
    fill(this.node);
    fill(
        this.node,
        unknown.length > 0 &&
            element(
                'fieldset', '', element('legend', '', 'Columns that are not known'),
                element('p', 'none', 'Say what a column means, if it matters. That is remembered for later files.'),
                unknown),
        known.length > 0 && element('details', '', element('summary', '', 'Columns that are known'), known));
  }

  /**
   * @param {Column} column
   * @param {Sheet} sheet
   * @param {boolean} namesSheet
   */
  row({heading, samples, field, unit}, sheet, namesSheet) {
    const own = sheet.fields.map(({name}) => name).filter((name) => name !== 'data');
    const names =
        [...(field ? [] : ['']), ...own.sort((a, b) => fieldLabel(a).localeCompare(fieldLabel(b))), 'data', 'ignore'];
    const meaning = element(
        'select', {'aria-label': `Meaning of ${heading}`},
        options(names.map((name) => [name, fieldLabel(name)]), field));
    const units = element('select', {'aria-label': `Unit of ${heading}`, hidden: true}, options(UNITS, ''));
    meaning.oninput = units.oninput = () => {
      units.hidden = Boolean(unit) || !sheet.fields.some(({name, isTime}) => isTime && name === meaning.value);
      const match = {heading, field: meaning.value, ...(!units.hidden && units.value && {unit: units.value})};
      meaning.value ? this.matches.set(heading, match) : this.matches.delete(heading);
    };
    const about = [namesSheet && `Sheet ${sheet.name}`, samples.join(', ')].filter(Boolean).join(': ');
    return element(
        'div', 'match', element('span', '', element('strong', '', heading), element('div', 'detail', about)), meaning,
        units);
  }
}
