const ALWAYS = new Set(
  [
    '',
    'na',
    'n/a',
    'n.a.',
    '#n/a',
    '#na',
    '<na>',
    'nan',
    'nat',
    'null',
    '#null!',
    '(null)',
    '\\n',
  ].concat(['.', '..', '-', '--', '---', '–', '—', '?']),
);

/** What Prolific writes in place of an answer that it no longer holds. */
const WITHHELD = new Set(['DATA_EXPIRED', 'CONSENT_REVOKED']);

/** Words that are real answers in a text column. */
const AMONG_NUMBERS = new Set(['none', 'nil', 'missing', 'unknown', 'undefined', 'n/d', 'n.d.']);

export function isMissingText(cell: string): boolean {
  return cell.length <= 6 ? ALWAYS.has(cell.toLowerCase()) : WITHHELD.has(cell);
}

export function isMissingNumber(cell: string): boolean {
  return isMissingText(cell) || AMONG_NUMBERS.has(cell.toLowerCase());
}
