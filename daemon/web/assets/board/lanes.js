// The chart's lanes: by machine, by resource or by order. A lane's bars are rows, or parts of rows with their `whole`.

import {naturally} from '../common/words.js';

import {tintOf} from './marks.js';

/** A resource's lane shows the part of each row in which the row holds it. */
function resourceLanes(plan) {
  const lanes = new Map(plan.resources.map((resource) => [resource.id, {...resource, kind: 'resource', rows: []}]));
  for (const row of plan.rows) {
    for (const id of new Set(row.holds.map(([id]) => id))) {
      const phases = row.holds.filter((hold) => hold[0] === id).map(([, during]) => during);
      const part = {...row, whole: row};
      if (phases.every((during) => during === 'work')) Object.assign(part, {setup: 0, setupStart: row.start});
      if (phases.every((during) => during === 'setup'))
        Object.assign(part, {setup: 0, start: row.setupStart, end: row.setupEnd, setupOnly: true});
      lanes.get(id)?.rows.push(part);
    }
  }
  for (const lane of lanes.values()) lane.rows.sort((a, b) => a.setupStart - b.setupStart);
  return [...lanes.values()];
}

const machineLanes = (plan) => plan.machines.map((machine) => ({...machine, kind: 'machine'}));

const orderLanes = (plan) => [...plan.orders.values()]
                                 .map(({id, rows, due}) => ({id, rows, due, kind: 'order', closed: [], down: []}))
                                 .sort((a, b) => naturally(a.id, b.id));

/** Rows that overlap, as on benches, in an oven or with a crew, each take a track of the lane. */
function stack(lane) {
  const ends = [];
  for (const row of lane.rows) {
    const free = row.end === row.start ?
        0 :
        ends.findIndex((end) => end <= (lane.kind === 'resource' ? row.setupStart : row.start));
    row.track = free < 0 ? ends.length : free;
    ends[row.track] = Math.max(row.end, ends[row.track] ?? 0);
    row.order.tint ??= tintOf(row.order.id);
    (row.whole ?? row).lane ??= lane;
  }
  lane.tracks = Math.max(1, ends.length);
}

/** It gives each row the first `lane` that shows it, if any. */
export function lanesBy(kind, plan) {
  const makers = {
    means: [machineLanes, resourceLanes],
    machines: [machineLanes],
    resources: [resourceLanes],
    orders: [orderLanes]
  };
  for (const row of plan.rows) row.lane = null;
  const lanes = makers[kind].flatMap((make) => make(plan));
  lanes.forEach((lane, index) => stack(Object.assign(lane, {index})));
  return lanes;
}
