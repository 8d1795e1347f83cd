import type { Factor } from './factor.js';
import { SIMD_BINARY } from './simd-binary.js';

const PAGE_BYTES = 65_536;

let compiled: WebAssembly.Module | undefined;

/** The exports of assembly/, on a memory of their own. Nothing where that or SIMD is not to be had. */
export function instantiate(bytes = 0): unknown {
  try {
    compiled ??= new WebAssembly.Module(SIMD_BINARY);
    const { exports } = new WebAssembly.Instance(compiled);
    reserve(exports.memory as WebAssembly.Memory, bytes);
    return exports;
  } catch {
    return undefined;
  }
}

/** Growing a memory voids every view of it. */
export function reserve(memory: WebAssembly.Memory, bytes: number): void {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE_BYTES));
}

/** A place in such a memory for one triangle at a time. It is copied only when another needs it. */
export class Berth {
  /** Byte addresses. */
  readonly lower: number;
  readonly excess: number;
  private readonly copy: Factor;
  private resident: Factor | undefined;
  private isChanged = false;

  constructor(memory: WebAssembly.Memory, address: number, dimension: number) {
    [this.excess, this.lower] = [address, address + 8 * dimension];
    this.copy = {
      excess: new Float64Array(memory.buffer, this.excess, dimension),
      lower: new Float64Array(memory.buffer, this.lower, (dimension * (dimension - 1)) / 2),
    };
  }

  static bytesFor(dimension: number): number {
    return 4 * dimension * (dimension + 1);
  }

  holdToRead(triangle: Factor): void {
    if (triangle === this.resident) return;
    this.vacate();
    copyInto(this.copy, triangle);
    this.resident = triangle;
  }

  holdToChange(triangle: Factor): void {
    this.holdToRead(triangle);
    this.isChanged = true;
  }

  /** Brings a triangle's own arrays up to date. */
  settle(triangle: Factor): void {
    if (triangle !== this.resident || !this.isChanged) return;
    copyInto(triangle, this.copy);
    this.isChanged = false;
  }

  vacate(): void {
    if (this.resident) this.settle(this.resident);
    this.resident = undefined;
  }
}

function copyInto(target: Factor, source: Factor): void {
  target.lower.set(source.lower);
  target.excess.set(source.excess);
}
