import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '../../../src-shared/protocol/wire.js';

const number = fc.double().map((value) => value + 0);
const anyArray = fc.oneof(
  fc.uint8ClampedArray(),
  fc.int16Array(),
  fc.uint32Array(),
  fc.float32Array(),
  fc.float64Array(),
);

test('any mixture of text, numbers and typed arrays comes back, from any offset in a buffer', () => {
  const parts = fc.array(fc.record({ text: fc.string({ unit: 'binary' }), number, values: anyArray }));
  fc.assert(
    fc.property(parts, fc.nat(7), (message, offset) => {
      const shifted = Buffer.concat([Buffer.alloc(offset), encode(message)]).subarray(offset);
      expect(decode(shifted)).toEqual(message);
    }),
  );
});

test('numbers that JSON lacks survive', () => {
  expect(decode(encode([NaN, Infinity, -Infinity, null]))).toEqual([NaN, Infinity, -Infinity, null]);
});

test('only the viewed part of a shared buffer is sent', () => {
  const view = new Float32Array(new SharedArrayBuffer(1 << 20), 64, 2).fill(1.5);
  const bytes = encode({ view, buffer: Buffer.from([7]) });
  expect(bytes.length).toBeLessThan(200);
  expect(decode(bytes)).toEqual({ view: Float32Array.of(1.5, 1.5), buffer: Uint8Array.of(7) });
});
