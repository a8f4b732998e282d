import assert from 'node:assert/strict';
import test from 'node:test';

import {readingsOf, workWithCode} from '../../../../../daemon/web/assets/station/codes.js';

const LISTED = [
  {order: {id: 'A-17'}, operation: '010', data: {drawing: 'D-5'}},
  {order: {id: 'A-17'}, operation: '020'},
  {order: {id: 'A'}, operation: '17', data: null},
  {order: {id: '004711'}, operation: '010', data: {drawing: 4712}},
];
const found = (code) => workWithCode(LISTED, code).map((work) => `${work.order.id}/${work.operation}`);

test('a code is read whole before it is split at its last separator', () => {
  assert.deepEqual(readingsOf('A-17/20'), [{order: 'A-17/20'}, {order: 'A-17', operation: '20'}]);
  assert.deepEqual(found('A-17'), ['A-17/010', 'A-17/020']);
  assert.deepEqual(found('A 17'), ['A/17']);
});

test('leading zeros and letter case do not matter', () => {
  assert.deepEqual(found('4711'), ['004711/010']);
  assert.deepEqual(found('a-17/20'), ['A-17/020']);
});

test('a value in data finds its work', () => {
  assert.deepEqual(found('d-5'), ['A-17/010']);
  assert.deepEqual(found('4712'), ['004711/010']);
});

test('any other code finds nothing', () => assert.deepEqual(found('A-17/30'), []));
