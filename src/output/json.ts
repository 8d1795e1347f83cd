import { unicodeEscape } from '../text.js';

export function toJson(value: unknown): string {
  // JSON.stringify leaves these control characters raw, and a terminal would obey them.
  const controls = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
  return `${JSON.stringify(value, null, 2).replace(controls, unicodeEscape)}\n`;
}
