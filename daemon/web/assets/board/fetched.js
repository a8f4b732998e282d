// A view whose data is not in the plan, and is fetched only while someone looks at it.

import {element, fill} from '../common/dom.js';
import {fetchJson} from '../common/requests.js';

/** Gives the function that brings the node up to date. Of answers that overtake each other, the last asked for wins. */
export function fetchedInto(node, url, render) {
  let turn = 0, shownTurn = 0;
  return async () => {
    const own = ++turn;
    const content = await fetchJson(url).then(
        render, (error) => element('p', 'fault', `✕ This view cannot be shown: ${error.message}.`));
    if (own < shownTurn) return;
    shownTurn = own;
    fill(node, content);
  };
}
