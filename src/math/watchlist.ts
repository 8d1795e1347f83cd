import { type Assembly, instantiate, reserve } from './simd.js';

/** Vectors side by side, so that their products with one direction after another are quick. */
export class Watchlist {
  size = 0;
  private capacity = 0;
  /** The vectors, the direction, and then the products. */
  private heap = new Float64Array();
  /** Even, so that the kernel can take two entries at a time. */
  private readonly stride: number;
  private readonly wasm: Assembly | undefined;

  constructor(dimension: number, isWorthSimd: boolean) {
    this.stride = dimension + (dimension % 2);
    this.wasm = isWorthSimd ? instantiate() : undefined;
    this.grow();
  }

  push(vector: Float64Array): void {
    if (this.size === this.capacity) this.grow();
    this.write(vector, this.size++);
  }

  /** Moves the last vector into this place. */
  remove(place: number): void {
    const { stride } = this;
    const last = --this.size * stride;
    this.heap.copyWithin(place * stride, last, last + stride);
  }

  /** Valid until the next call. Their last bits depend on whether SIMD is used. */
  productsWith(direction: Float64Array): Float64Array {
    const { heap, stride, size, capacity } = this;
    const along = capacity * stride;
    const out = (capacity + 1) * stride;
    this.write(direction, capacity);
    if (this.wasm) this.wasm.products(8 * stride, size, 0, 8 * along, 8 * out);
    else {
      for (let place = 0; place < size; place++) {
        let total = 0;
        for (let k = 0; k < stride; k++) total += heap[place * stride + k] * heap[along + k];
        heap[out + place] = total;
      }
    }
    return heap.subarray(out, out + size);
  }

  private write(vector: Float64Array, place: number): void {
    this.heap[(place + 1) * this.stride - 1] = 0;
    this.heap.set(vector, place * this.stride);
  }

  /** The capacity stays a multiple of 4, as the kernel takes four vectors at a time. */
  private grow(): void {
    this.capacity = Math.max(16, 2 * this.capacity);
    const length = (this.capacity + 1) * (this.stride + 1);
    const { heap, wasm } = this;
    if (wasm) this.heap = new Float64Array(reserve(wasm, 8 * length));
    else (this.heap = new Float64Array(length)).set(heap);
  }
}
