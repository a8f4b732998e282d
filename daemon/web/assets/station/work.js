// What a station shows: the plan, with the taps laid over it that the plan does not know yet.

export const keyOf = (work) => JSON.stringify([work.order.id, work.operation]);
export const isBegun = (work) => work.state === 'setup' || work.state === 'running';

/** A row that can be put on a shelf: it names its machine, and its order has no rows. */
const plain = (row, order, machine) => ({...row, machine, order: {...order, rows: undefined}});

function workIn(plan) {
  const paused = plan.paused.map((work) => {
    const order = plan.orders.get(work.order);
    return plain({...work, data: order.data}, order, work.machine);
  });
  const earlier = (row) => plan.elsewhere.findLast((other) => other.order === row.order.id && other.end <= row.start);
  const rows = plan.rows.map((row) => plain({...row, earlier: earlier(row)}, row.order, row.machine.id));
  return [...paused, ...rows.sort((a, b) => a.start - b.start)];
}

/** An effect is the whole new state of one `work`, or of one `machine`. Applying it twice does no harm. */
export function project(plan, effects) {
  let work = workIn(plan);
  const machines = new Map(plan.machines.map((machine) => [machine.id, machine]));
  for (const effect of effects) {
    if (effect.machine) machines.set(effect.machine.id, {...machines.get(effect.machine.id), ...effect.machine});
    if (!effect.work) continue;
    const place = work.findIndex((other) => keyOf(other) === keyOf(effect.work));
    work = place < 0 ? [effect.work, ...work] : work.map((other, index) => (index === place ? effect.work : other));
  }
  return {machines, begun: work.filter(isBegun), planned: work.filter((one) => one.state === 'planned')};
}

/** A step of the answer of board/order, as work to begin on that machine. */
export function workFrom(order, step, machine) {
  const {id, product, due, status} = order, {operation, lot, done, scrap, data} = step;
  const reason = isBegun(step) ? `It has begun on ${step.machine}, and a start here moves it` :
      step.machines.includes(machine) ? '' :
                                        `${machine} is not among its machines`;
  return {
    order: {id, product, due, status},
    operation,
    machine,
    state: 'planned',
    lot,
    done,
    scrap,
    data,
    holds: [],
    reason
  };
}
