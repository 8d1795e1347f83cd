// The bridge to assembly/: loading it, laying out its memory, and calling its kernels.

import type { Batch, Factor, Kernels } from './factor.js';
import { vectorAt, type Vectors } from './pool.js';
import { SIMD_BINARY } from './simd-binary.js';

/** What assembly/ exports. The operands that are not named lie where its layout.ts puts them. */
export interface Assembly {
  readonly memory: WebAssembly.Memory;
  layOut(dimension: number): void;
  solveForward(): number;
  solveBackward(): void;
  solveEight(address: number): void;
  imageEight(lines: number): void;
  rotateIn(weight: number): number;
  accumulateFour(): void;
  factorize(): void;
  startPacking(address: number, count: number): void;
  pack(first: number, count: number): number;
  addSquares(count: number): void;
  solveRows(count: number): void;
  forms(count: number): void;
  form(row: number): number;
  updateInverse(row: number, weight: number): void;
  products(stride: number, count: number, vectors: number, direction: number, out: number): void;
}

export const BATCH = 64;
const PAGE_BYTES = 65_536;

let compiled: WebAssembly.Module | undefined;

/** An instance with a memory of its own. Nothing where that or SIMD is not to be had. */
export function instantiate(bytes = 0): Assembly | undefined {
  try {
    compiled ??= new WebAssembly.Module(SIMD_BINARY);
    const wasm = new WebAssembly.Instance(compiled).exports as unknown as Assembly;
    reserve(wasm, bytes);
    return wasm;
  } catch {
    return undefined;
  }
}

/** Growing a memory voids every view of it. */
export function reserve({ memory }: Assembly, bytes: number): ArrayBuffer {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
  return memory.buffer;
}

/** An instance's operands. It holds one triangle, which is copied only when another needs the place. */
export class Operands {
  readonly numbers: Float64Array;
  readonly rows: Int32Array;
  readonly block: Float64Array;
  /** The diagonal, and then what is below it. */
  readonly triangle: Float64Array;
  private resident: Factor | undefined;
  private isChanged = false;

  constructor(
    readonly wasm: Assembly,
    readonly dimension: number,
  ) {
    const buffer = reserve(wasm, Operands.bytesFor(dimension));
    wasm.layOut(dimension);
    this.numbers = new Float64Array(buffer, 0, BATCH);
    this.rows = new Int32Array(buffer, 8 * BATCH, BATCH);
    this.block = new Float64Array(buffer, 12 * BATCH, 8 * dimension);
    const size = (dimension * (dimension + 1)) / 2;
    this.triangle = new Float64Array(buffer, 12 * BATCH + 64 * dimension, size);
  }

  /** The kernels may read, but do not use, one number past an array. */
  static bytesFor(dimension: number): number {
    return 12 * BATCH + 64 * dimension + 4 * dimension * (dimension + 1) + 16;
  }

  hold(factor: Factor, purpose: 'to read' | 'to change'): void {
    if (factor !== this.resident) {
      this.vacate();
      this.triangle.set(factor.excess);
      this.triangle.set(factor.lower, this.dimension);
      this.resident = factor;
    }
    if (purpose === 'to change') this.isChanged = true;
  }

  /** Brings a factor's own arrays up to date. */
  settle(factor: Factor): void {
    if (factor !== this.resident || !this.isChanged) return;
    factor.excess.set(this.triangle.subarray(0, this.dimension));
    factor.lower.set(this.triangle.subarray(this.dimension));
    this.isChanged = false;
  }

  vacate(): void {
    if (this.resident) this.settle(this.resident);
    this.resident = undefined;
  }
}

/** The kernels of assembly/kernels.ts, or nothing where WebAssembly SIMD is not to be had. */
export function loadSimdKernels(): Kernels | undefined {
  const wasm = instantiate();
  if (!wasm) return undefined;
  let operands = new Operands(wasm, 0);

  const resize = (dimension: number) => {
    if (dimension === operands.dimension) return;
    operands.vacate();
    operands = new Operands(wasm, dimension);
  };
  const hold: Operands['hold'] = (factor, purpose) => {
    resize(factor.excess.length);
    operands.hold(factor, purpose);
  };
  const quadraticForm: Kernels['quadraticForm'] = (factor, vector) => {
    hold(factor, 'to read');
    operands.block.set(vector);
    return wasm.solveForward();
  };
  /** Copies eight rows at a time into the block, and collects the eight numbers that `run` leaves. */
  const inEights = (run: () => void, ...[vectors, rows, out]: Batch) => {
    const { block, numbers } = operands;
    for (let first = 0; first < rows.length; first += 8) {
      interleave(vectors, rows, first, block);
      run();
      const lanes = Math.min(8, rows.length - first);
      for (let lane = 0; lane < lanes; lane++) out[first + lane] = numbers[lane];
    }
  };

  return {
    quadraticForm,

    solveForward(factor, vector) {
      const form = quadraticForm(factor, vector);
      vector.set(operands.block.subarray(0, vector.length));
      return form;
    },

    solveRoughly(factor, vector) {
      const form = quadraticForm(factor, vector);
      wasm.solveBackward();
      vector.set(operands.block.subarray(0, vector.length));
      return form;
    },

    quadraticForms(factor, vectors, rows, forms) {
      hold(factor, 'to read');
      inEights(wasm.solveEight.bind(wasm, 0), vectors, rows, forms);
    },

    squaredImages(triangle, vectors, rows, norms) {
      const { count, dimension } = triangle;
      resize(dimension);
      operands.vacate();
      for (let line = 0, at = 0; line < count; at += dimension - line++) {
        operands.triangle.set(vectorAt(triangle, line).subarray(line), at);
      }
      inEights(wasm.imageEight.bind(wasm, count), vectors, rows, norms);
    },

    rotateIn(factor, vector, weight) {
      hold(factor, 'to change');
      operands.block.set(vector);
      return wasm.rotateIn(weight);
    },

    settle(factor) {
      operands.settle(factor);
    },

    accumulateGram(gram, vectors, rows, weights) {
      hold(gram, 'to change');
      for (let first = 0; first < rows.length; first += 4) {
        for (let lane = 0; lane < 4; lane++) {
          const isSpare = first + lane >= rows.length;
          operands.numbers[lane] = isSpare ? 0 : weights[first + lane];
          const vector = vectorAt(vectors, rows[isSpare ? first : first + lane]);
          operands.block.set(vector, lane * vectors.dimension);
        }
        wasm.accumulateFour();
      }
      // The caller may go on to change it by itself.
      operands.vacate();
    },

    factorize(gram) {
      hold(gram, 'to change');
      wasm.factorize();
    },
  };
}

/** Reading all eight rows abreast lets their cache misses overlap, and is four times as fast. */
function interleave(vectors: Vectors, rows: readonly number[], first: number, block: Float64Array) {
  const { data, dimension } = vectors;
  // Spare lanes repeat the last row, since leftovers could decay into slow subnormals.
  const start = (lane: number) => dimension * rows[Math.min(first + lane, rows.length - 1)];
  const a = start(0);
  const b = start(1);
  const c = start(2);
  const d = start(3);
  const e = start(4);
  const f = start(5);
  const g = start(6);
  const h = start(7);
  for (let entry = 0, at = 0; entry < dimension; entry++, at += 8) {
    block[at] = data[a + entry];
    block[at + 1] = data[b + entry];
    block[at + 2] = data[c + entry];
    block[at + 3] = data[d + entry];
    block[at + 4] = data[e + entry];
    block[at + 5] = data[f + entry];
    block[at + 6] = data[g + entry];
    block[at + 7] = data[h + entry];
  }
}
