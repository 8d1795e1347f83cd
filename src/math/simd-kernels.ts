import type { Factor, Kernels } from './factor.js';
import { vectorAt, type Vectors } from './pool.js';
import { SIMD_BINARY } from './simd-binary.js';

type Addresses = [dimension: number, lower: number, excess: number, block: number];

interface Exports {
  readonly memory: WebAssembly.Memory;
  solveForward(...addresses: Addresses): number;
  solveEight(...addresses: [...Addresses, forms: number]): void;
  imageEight(
    dimension: number,
    lines: number,
    triangle: number,
    block: number,
    norms: number,
  ): void;
  rotateIn(...addresses: [...Addresses, weight: number]): void;
  accumulateFour(...addresses: [...Addresses, weights: number]): void;
}

const PAGE_BYTES = 65_536;

/** The memory holds eight scalars, a block of eight vectors, and one factor, in that order. */
const BLOCK = 8;

/** The kernels of assembly/kernels.ts, or nothing where WebAssembly SIMD is not to be had. */
export function loadSimdKernels(): Kernels | undefined {
  try {
    const instance = new WebAssembly.Instance(new WebAssembly.Module(SIMD_BINARY));
    return new SimdKernels(instance.exports as unknown as Exports);
  } catch {
    return undefined;
  }
}

class SimdKernels implements Kernels {
  private heap = new Float64Array();
  /** The factor whose copy is in the memory. Only these kernels change a factor that is in use. */
  private resident: Factor | undefined;
  private views = { lower: this.heap, excess: this.heap, vector: this.heap };

  constructor(private readonly wasm: Exports) {}

  solveForward(factor: Factor, vector: Float64Array): number {
    const { lower, excess, vector: block } = this.load(factor);
    block.set(vector);
    const form = this.wasm.solveForward(
      excess.length,
      lower.byteOffset,
      excess.byteOffset,
      8 * BLOCK,
    );
    vector.set(block);
    return form;
  }

  quadraticForms(
    factor: Factor,
    vectors: Vectors,
    rows: readonly number[],
    forms: Float64Array,
  ): void {
    const { lower, excess } = this.load(factor);
    this.inEights(vectors, rows, forms, () => {
      this.wasm.solveEight(vectors.dimension, lower.byteOffset, excess.byteOffset, 8 * BLOCK, 0);
    });
  }

  squaredImages(
    triangle: Vectors,
    vectors: Vectors,
    rows: readonly number[],
    norms: Float64Array,
  ): void {
    const { count, dimension } = triangle;
    // The triangle takes the place of the factor, which is just as large.
    if (dimension !== this.views.excess.length) this.layOut(dimension);
    this.resident = undefined;
    const start = this.views.excess.byteOffset;
    for (let line = 0, at = start / 8; line < count; at += dimension - line++) {
      this.heap.set(vectorAt(triangle, line).subarray(line), at);
    }
    this.inEights(vectors, rows, norms, () => {
      this.wasm.imageEight(dimension, count, start, 8 * BLOCK, 0);
    });
  }

  /** Copies eight rows at a time into the block, and collects the eight numbers that `run` leaves. */
  private inEights(
    { data, dimension }: Vectors,
    rows: readonly number[],
    out: Float64Array,
    run: () => void,
  ): void {
    const { heap } = this;
    for (let first = 0; first < rows.length; first += 8) {
      const lanes = Math.min(8, rows.length - first);
      for (let lane = 0; lane < 8; lane += 2) {
        // Spare lanes repeat the last row, since leftovers could decay into slow subnormals.
        const left = dimension * rows[first + Math.min(lane, lanes - 1)];
        const right = dimension * rows[first + Math.min(lane + 1, lanes - 1)];
        for (let entry = 0, at = BLOCK + lane; entry < dimension; entry++, at += 8) {
          heap[at] = data[left + entry];
          heap[at + 1] = data[right + entry];
        }
      }
      run();
      for (let lane = 0; lane < lanes; lane++) out[first + lane] = heap[lane];
    }
  }

  rotateIn(factor: Factor, vector: Float64Array, weight: number): void {
    const { lower, excess, vector: block } = this.load(factor);
    block.set(vector);
    this.wasm.rotateIn(excess.length, lower.byteOffset, excess.byteOffset, 8 * BLOCK, weight);
    this.store(factor);
  }

  accumulateGram(
    gram: Factor,
    vectors: Vectors,
    rows: readonly number[],
    weights: Float64Array,
  ): void {
    const { lower, excess } = this.load(gram);
    const { heap, wasm } = this;
    const { dimension } = vectors;
    for (let first = 0; first < rows.length; first += 4) {
      for (let lane = 0; lane < 4; lane++) {
        const isSpare = first + lane >= rows.length;
        heap[lane] = isSpare ? 0 : weights[first + lane];
        heap.set(vectorAt(vectors, rows[isSpare ? first : first + lane]), BLOCK + lane * dimension);
      }
      wasm.accumulateFour(dimension, lower.byteOffset, excess.byteOffset, 8 * BLOCK, 0);
    }
    this.store(gram);
    // The caller goes on to factorize it.
    this.resident = undefined;
  }

  private load(factor: Factor) {
    if (factor === this.resident) return this.views;
    const dimension = factor.excess.length;
    if (dimension !== this.views.excess.length) this.layOut(dimension);
    this.views.lower.set(factor.lower);
    this.views.excess.set(factor.excess);
    this.resident = factor;
    return this.views;
  }

  private store(factor: Factor): void {
    factor.lower.set(this.views.lower);
    factor.excess.set(this.views.excess);
  }

  private layOut(dimension: number): void {
    const triangle = (dimension * (dimension - 1)) / 2;
    const { memory } = this.wasm;
    const [excess, lower] = [BLOCK + 8 * dimension, BLOCK + 9 * dimension];
    // The kernels may read, but do not use, one number past an array.
    const missing = 8 * (lower + triangle + 2) - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.heap = new Float64Array(memory.buffer);
    this.views = {
      vector: this.heap.subarray(BLOCK, BLOCK + dimension),
      excess: this.heap.subarray(excess, lower),
      lower: this.heap.subarray(lower, lower + triangle),
    };
  }
}
