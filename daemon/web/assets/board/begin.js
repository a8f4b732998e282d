// What the board says while the shop has no machines.

import {button, element} from '../common/dom.js';
import {actingIsOn, signIn} from '../common/session.js';

import {isPlanner} from './state.js';
import {loadFile} from './upload.js';

const code = (text) => element('code', '', text);

function howToLoad() {
  if (isPlanner())
    return [button('primary', loadFile, 'Load a workbook'), ' You see what it holds before anything changes.'];
  if (actingIsOn()) return [button('primary', signIn, 'Sign in'), ' with the planner\'s token, and load it here.'];
  return [
    'Load it with ', code('batsched send shop.xlsx'), '. To load it here, and to act on these pages, set ',
    code('http.planner_token_file'), ' and ', code('http.operator_token_file'), ' in the settings.'
  ];
}

export const beginning = () =>
    [element('h3', '', 'No machines yet'),
     element(
         'ol', '',
         element(
             'li', '', element('a', {href: 'board/shop.xlsx', download: 'shop.xlsx'}, 'Download the example workbook'),
             ', and put in your machines, products and orders. An export of your own orders and routings will do too.'),
         element('li', '', howToLoad()),
         element(
             'li', '', 'Open ', element('a', {href: 'station'}, 'a station'),
             ' at each machine, to say what has begun and ended.')),
];
