// The board: it shows the view that the address names, and hands each new plan to its parts.

import {button, byId, fill} from '../common/dom.js';
import {follow} from '../common/live.js';
import {onRoleChange} from '../common/session.js';

import {beginning} from './begin.js';
import {addOvertime, closeMachine, markAway} from './changes.js';
import {chart} from './chart.js';
import {erpView, showSyncWarnings} from './erp.js';
import {showLists} from './lists.js';
import {loadView} from './load.js';
import {movesView} from './moves.js';
import {enterOrder} from './new_order.js';
import {focusOrder, showOrder} from './order.js';
import {ordersView} from './orders.js';
import {shiftView} from './shift.js';
import {board, isPlanner} from './state.js';
import {timesView} from './times.js';
import {onUndoChange, undoButton} from './undo.js';
import {loadFile} from './upload.js';

const VIEWS = {
  chart,
  orders: ordersView,
  load: loadView,
  moves: movesView,
  times: timesView,
  shift: shiftView,
  erp: erpView
};
const viewName = () => Object.keys(VIEWS).find((name) => location.hash === `#${name}`) ?? 'chart';

function showActions() {
  const {machines, resources} = board.plan;
  const changes = [
    machines.length > 0 &&
        [
          button('', enterOrder, 'New order'), button('', closeMachine, 'Close a machine'),
          button('', addOvertime, 'Overtime')
        ],
    resources.length > 0 && button('', markAway, 'Someone is ill'), button('', loadFile, 'Load a workbook'),
    undoButton()
  ];
  fill(byId('actions'), isPlanner() && changes);
}

function show() {
  if (!board.plan) return;
  const current = viewName(), isNew = board.plan.machines.length === 0 && current !== 'erp';
  byId('begin').hidden = !isNew;
  fill(byId('begin'), isNew && beginning());
  document.body.dataset.view = current;
  for (const name of Object.keys(VIEWS)) {
    byId(`${name}-view`).hidden = isNew || name !== current;
    document.querySelector(`#views [href="#${name}"]`).setAttribute('aria-current', name === current && 'page');
  }
  showActions();
  showLists();
  showOrder();
  if (!isNew) VIEWS[current].show();
}

board.onSelect = (reveal) => {
  showOrder();
  if (viewName() === 'chart') chart.showSelection(reveal);
  if (viewName() === 'orders') ordersView.show();
  // The keys go on in the panel, unless they are stepping through the chart or a search.
  if (reveal && board.selected && !['gantt', 'search'].includes(document.activeElement.id)) focusOrder();
};
addEventListener('hashchange', show);
onRoleChange(show);
onUndoChange(showActions);

follow('board/data', {
  onPlan: (plan) => {
    board.plan = plan;
    show();
  },
  onTick: () => viewName() === 'chart' && chart.redraw(),
  onHealth: showSyncWarnings,
  isBusy: chart.isBusy,
});
