import { parseNumber } from './numbers.js';

/** Signs that are in use beside those that Intl knows. */
const LOCAL_SIGNS: Partial<Record<string, string>> = { CHF: 'Fr', CNY: '元', JPY: '円', TWD: '元' };

export function isCode(currency: string): boolean {
  return /^[A-Z]{3}$/.test(currency);
}

/** Whether a sign can stand for a currency: $ for USD, CAD or US$, but NT$ for none of them. */
export function mayMean(written: string, currency: string): boolean {
  if (!isCode(currency)) {
    return currency.includes(written) || parseNumber(`1 ${written}`)?.currency === currency;
  }
  const [usual, narrow] = (['symbol', 'narrowSymbol'] as const).map((currencyDisplay) =>
    (0)
      .toLocaleString('en', { style: 'currency', currency, currencyDisplay })
      .replace(/[\d.\s]/g, ''),
  );
  const qualified = [1, 2, 3].flatMap((length) => [
    currency.slice(0, length) + narrow,
    narrow + currency.slice(0, length),
  ]);
  return [currency, usual, narrow, LOCAL_SIGNS[currency], ...qualified].includes(
    written.replace(/\.$/, ''),
  );
}
