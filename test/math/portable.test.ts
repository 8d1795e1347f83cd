import { createHash } from 'node:crypto';
import { all, create } from 'mathjs';
import { describe, expect, it } from 'vitest';
import * as portable from '../../src/math/portable.js';
import { seededRandom } from '../../src/math/random.js';

/** Digests of what Node 20's own Math gives for `argumentsOf`. The released rules rest on these. */
const NODE_20 = {
  pow: 'b8df525cbff5',
  exp: '1599d23caf69',
  expm1: 'd0880a6aa369',
  log: 'cc9b5db93e2f',
  log1p: '61a1f981b8c3',
  log2: 'fae9ff0b35a9',
  log10: '10f7390f198f',
  cbrt: 'd87d0db7a1f4',
  sin: '04d97d6ca4eb',
  cos: '1df43e401bcd',
  tanh: '2710671a1145',
  atan: '5f79556c574b',
} as const;
const NAMES = Object.keys(NODE_20) as (keyof typeof NODE_20)[];
const SPECIAL = [0, -0, 1, -1, 2, -2, 0.5, -0.5, 3, -3, Infinity, -Infinity, NaN, 5e-324, 1e308];

/** Near 0, near 1, whole, and up to 2¹⁹ in size. */
function argumentsOf(count: number): [number, number][] {
  const random = seededRandom(1);
  const scale = () => 1 / (1 << (30 * random()));
  const kinds = [
    () => 4 * random() - 2,
    () => (random() - 0.3) * 2 ** 19 * scale() * scale(),
    () => 1 + (random() - 0.5) * scale(),
    () => Math.round(200 * random() - 100),
    () => 1500 * random() - 750,
  ];
  const draw = () => kinds[Math.floor(kinds.length * random())]();
  return Array.from({ length: count }, () => [draw(), draw()]);
}

function digestOf(compute: (x: number, y: number) => number): string {
  const values = argumentsOf(20_000).map(([x, y]) => compute(x, y));
  return createHash('sha256').update(values.join()).digest('hex').slice(0, 12);
}

describe.each(NAMES)('%s', (name) => {
  it('gives the bits of Node 20, whichever engine runs it', () => {
    expect(digestOf(portable[name])).toBe(NODE_20[name]);
  });

  it('agrees with this engine at the special values, and to rounding at the extremes', () => {
    for (const x of SPECIAL) {
      for (const y of SPECIAL) {
        const [ours, engines] = [portable[name](x, y), Math[name](x, y)];
        if (!Number.isFinite(1 / engines + engines)) expect(ours).toBe(engines);
        else expect(Math.abs(ours / engines - 1)).toBeLessThan(3e-16);
      }
    }
  });
});

it('reduces huge angles without losing a digit', () => {
  const math = create(all, { precision: 400 });
  for (const angle of [823_550.25, 1_700_000_000, 1e22, 6381956970095103 * 2 ** 797]) {
    const exact = math.bignumber(BigInt(4 * angle).toString()).div(4);
    expect(portable.sin(angle) / math.sin(exact).toNumber()).toBeCloseTo(1, 15);
    expect(portable.cos(angle) / math.cos(exact).toNumber()).toBeCloseTo(1, 15);
  }
});

it('gives the powers of ten that are written as such', () => {
  expect([-5, -4, 0, 2, 22, 23].map(portable.powerOfTen)).toEqual([1e-5, 1e-4, 1, 100, 1e22, 1e23]);
});
