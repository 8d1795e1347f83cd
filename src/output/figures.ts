import { log10, powerOfTen } from '../math/portable.js';

/** A value in nats, or any other figure that is not money. */
export function figure(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size < 1e-4 || size >= 1e12) return value.toExponential(digits - 1);
  return size >= powerOfTen(digits)
    ? value.toFixed(0)
    : value.toFixed(Math.max(0, digits - 1 - Math.floor(log10(size))));
}

/** To six digits, with no zeros at the end. */
export function briefly(value: number): string {
  return String(Number(value.toPrecision(6)));
}

/** Rounded down, since it always follows "at least". The nudge undoes the bound's safety margin. */
export function percent(fraction: number): string {
  const points = 100 * fraction + 1e-6;
  return `${points >= 1 ? Math.floor(points) : Math.floor(100 * points) / 100}%`;
}

/** Rounded up, since it always follows "at most". */
export function atMost(value: number): string {
  return roundedBy(value, (units) => Math.ceil(units - 1e-5));
}

/** Rounded down, for a lower bound. */
export function atLeast(value: number): string {
  return roundedBy(value, (units) => Math.floor(units + 1e-5));
}

function roundedBy(value: number, round: (units: number) => number): string {
  if (value === 0) return '0';
  const unit = powerOfTen(Math.floor(log10(value)) - 3);
  return figure(round(value / unit) * unit);
}

/** Writes amounts to one number of places: `decimals`, or else enough to tell them apart. */
export function moneyFormat(
  amounts: readonly number[],
  decimals?: number,
): (amount: number) => string {
  const least = amounts.reduce((low, amount) => (amount > 0 ? Math.min(low, amount) : low), 1);
  const most = Math.min(20, Math.max(4, 2 - Math.floor(log10(least))));
  const isExact = (places: number) =>
    amounts.every((amount) => Number(amount.toFixed(places)) === amount);
  const places = [decimals ?? 2, 2].find(isExact) ?? Math.max(most, decimals ?? 0);
  // Cut off rather than rounded, so that paying what is shown cannot exceed the budget.
  return (amount) => cutOffAt(places, amount);
}

/** The shortest digits that stand for an amount, with so many decimals. Intl does this too, but is slow to load. */
function cutOffAt(places: number, amount: number): string {
  const [mantissa, exponent] = Math.abs(amount).toExponential().split('e');
  const wholeDigits = Number(exponent) + 1;
  const leadingZeros = '0'.repeat(Math.max(0, 1 - wholeDigits));
  const point = Math.max(1, wholeDigits);
  const digits = (leadingZeros + mantissa.replace('.', '')).padEnd(point + places, '0');
  const decimals = places > 0 ? `.${digits.slice(point, point + places)}` : '';
  return `${amount < 0 ? '-' : ''}${digits.slice(0, point)}${decimals}`;
}
