// @ts-check
// What a scanned or typed code can mean: an order, an order and its operation, or a value in `data`.

/** @typedef {{order: string, operation?: string}} Reading */
/** @typedef {{order: {id: string}, operation: string, data?: Record<string, unknown> | null}} Work */

/** @type {(id: string) => string} */
const plainId = (id) => id.replace(/^0+(?=\d+$)/, '').toLowerCase();

/** @type {(a: string, b: string) => boolean} */
const isSame = (a, b) => plainId(a) === plainId(b);

/**
 * An id may hold a separator itself, so the whole text comes first.
 * @param {string} code
 * @returns {Reading[]}
 */
export function readingsOf(code) {
  const parts = code.match(/^(.+)[-/.,;:|_ ]([^-/.,;:|_ ]+)$/);
  return parts ? [{order: code}, {order: parts[1].trim(), operation: parts[2]}] : [{order: code}];
}

/**
 * @param {Reading} reading
 * @param {string} operation
 */
export function fits(reading, operation) {
  return !reading.operation || isSame(reading.operation, operation);
}

/**
 * The listed work that the code names, or else the work that has it in its `data`.
 * @template {Work} Listed
 * @param {Listed[]} listed
 * @param {string} code
 * @returns {Listed[]}
 */
export function workWithCode(listed, code) {
  for (const reading of readingsOf(code)) {
    const named = listed.filter((work) => isSame(reading.order, work.order.id) && fits(reading, work.operation));
    if (named.length > 0) return named;
  }
  return listed.filter((work) => Object.values(work.data || {}).some((value) => isSame(String(value), code)));
}
