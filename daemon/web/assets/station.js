// One machine's page: now, next, and after.

import {byId, dataText, durationText, element, follow, holdsText, now, piecesText, spanText, timeText} from './live.js';

const id = new URLSearchParams(location.search).get('machine') ?? '';
let plan = null;

const lateText = (row) => row.order.tardiness > 0 && `▲ ${durationText(row.order.tardiness)} late`;

function timing(row) {
  if (row.state === 'running')
    return row.end > now() && !row.overdue ? `Running, ${durationText(row.end - now())} left` : 'Running over its time';
  if (row.state === 'setup') return 'Being set up';
  if (row.overdue) return 'Waits for its workpiece, which is overdue';
  const verb = row.setup > 0 ? `Setup of ${durationText(row.setup)} begins` : 'Starts';
  return row.setupStart > now() ? `${verb} in ${durationText(row.setupStart - now())}` : `${verb} now`;
}

function card(row) {
  const progress = row.state === 'running' &&
      Object.assign(element('progress'), {max: Math.max(1, row.end - row.start), value: now() - row.start});
  return element(
      'article', row.state, element('h3', '', row.order.id),
      element('p', 'operation', `Operation ${row.operation} · ${piecesText(row)}`), element('p', '', dataText(row)),
      row.holds.length > 0 && element('p', '', `With ${holdsText(row)}`), progress, element('p', 'timing', timing(row)),
      element('p', '', spanText(row.start, row.end)), element('p', 'late', lateText(row)));
}

function condition(machine) {
  if (!machine) return `There is no machine called “${id}”.`;
  if (machine.isDown) return machine.until > now() ? `Down, expected back ${timeText(machine.until)}` : 'Down';
  const closed = machine.closed.find(([from, to]) => from <= now() && now() < to);
  return closed ? `Closed until ${timeText(closed[1])}` : '';
}

function show() {
  if (!plan) return;
  const machine = plan.machines[0], rows = machine?.rows ?? [];
  const begun = rows.filter((row) => row.state !== 'planned');
  const [next, ...after] = rows.filter((row) => row.state === 'planned');
  const none = (text) => element('article', 'none', text);
  byId('condition').textContent = condition(machine);
  byId('condition').hidden = !condition(machine);
  byId('now').replaceChildren(...(begun.length > 0 ? begun.map(card) : [none('Nothing is running.')]));
  byId('next').replaceChildren(next ? card(next) : none('Nothing is planned.'));
  byId('after').replaceChildren(...after.map(
      (row) => element(
          'tr', '', element('th', '', row.order.id), element('td', '', `op ${row.operation} · ${row.quantity} pc`),
          element('td', '', dataText(row)), element('td', '', row.setup > 0 && `setup ${durationText(row.setup)}`),
          element('td', '', timeText(row.start)), element('td', 'late', lateText(row)))));
}

document.title = `${id} – batsched`;
byId('machine').textContent = id;
follow(`?machine=${encodeURIComponent(id)}`, (fresh) => {
  plan = fresh;
  show();
}, show);
