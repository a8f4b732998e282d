// Gives names to what daemon/web/board_data.cpp sends as lists.

const STATES = ['planned', 'setup', 'running'];

function orderFrom([id, due, end, because, tardiness, short, product, quantity, rush, status, data]) {
  return {id, due, end, because, tardiness, short, product, quantity, rush, status, data, rows: []};
}

function rowFrom(values, orders, machine) {
  const [order, operation, state, setup, setupStart, start, end, placedAt, quantity, pin, data, ...more] = values;
  // A plan that could not be renewed may still have rows of an order that has ended.
  if (!orders.has(order)) orders.set(order, {id: order, status: 'open', tardiness: 0, product: '', rows: []});
  const [done, scrap, overdue, setupEnd, lot, holds = [], pauses = []] = more;
  const times = {setup, setupStart, setupEnd, start, end, placedAt, overdue, pauses};
  const pieces = {quantity, done, scrap, lot};
  return {order: orders.get(order), operation, machine, state: STATES[state], pin, data, holds, ...times, ...pieces};
}

export function unpack(plan) {
  const orders = new Map(plan.orders.map((values) => [values[0], orderFrom(values)]));
  for (const machine of plan.machines) {
    machine.rows = machine.rows.map((values) => rowFrom(values, orders, machine));
    for (const row of machine.rows) row.order.rows.push(row);
  }
  for (const order of orders.values()) order.rows.sort((a, b) => a.start - b.start);
  return {...plan, orders, rows: plan.machines.flatMap((machine) => machine.rows)};
}
