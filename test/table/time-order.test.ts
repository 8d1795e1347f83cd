import { describe, expect, test } from 'vitest';
import { guessTable } from '../../src/guess/layout.js';
import { holdsTimestamps, parseTimestamp } from '../../src/table/cells/timestamps.js';
import { inOrderOfTime } from '../../src/table/time-order.js';

/** A table with a column of ids, and then these cells. */
function tableOf(...rows: string[][]) {
  return tableUnder(
    rows[0].map((_, k) => `stamp ${k + 1}`),
    ...rows,
  );
}

async function tableUnder(names: string[], ...rows: string[][]) {
  const header = ['id', ...names];
  const lines = [header, ...rows.map((cells) => ['ann', ...cells])];
  const bytes = Buffer.from(lines.map((cells) => cells.join('\t')).join('\n'));
  const warnings: string[] = [];
  const hints = { isKeyName: () => false, warn: (text: string) => void warnings.push(text) };
  const table = await guessTable({ name: 'rows.tsv', bytes }, { delimiter: '\t' }, {}, hints);
  return { table, warnings };
}

describe('a timestamp', () => {
  test.each([
    '2024-03-21 14:05:00',
    '2024-03-21T14:05:00.000Z',
    '2024-03-21T15:05:00+01:00',
    '2024-03-21 15:05:00 +0100',
    '2024-03-21 14:5:00.000000',
    '2024-03-21 14:05:00,000',
    '2024-03-21 14:05:00 UTC',
    '2024-03-21 14:05 IST',
    '2024-03-21T15:05:00+01:00[Europe/Paris]',
    '2024/03/21 3:05:00 PM GMT+1',
    '3/21/2024 2:05 p.m.',
    '3/21/24 2:05pm',
    '21/03/2024, 14:05:00',
    '21.03.2024 14:05 Uhr',
    '21.3.2024 14.05.00',
    '21-03-2024 14:05',
    '14:05 21/03/2024',
    'Thu Mar 21 07:05:00 PDT 2024',
    'Thu Mar 21 2024 15:05:00 GMT+0100 (Central European Standard Time)',
    'Thu, 21 Mar 2024 14:05:00 GMT',
    'March 21, 2024 at 2:05 PM',
    'Mar 21, 2024 @ 2:05 PM',
    '21MAR2024:14:05:00',
    '21mar2024 14:05:00',
    '20240321T140500Z',
    '2024-03-21_14h05.00.000',
    '2024年3月21日 14:05',
    '2024/3/21 下午2:05:00',
    '2024/03/21 3:05:00 午後 GMT+1',
    '2024. 3. 21 오후 2:05:00',
    '2024-03-21 14:05:00 Europe/London',
  ])('is read from %s', (cell) => {
    const { days, hasTimeOfDay } = parseTimestamp(cell) ?? {};
    expect(hasTimeOfDay).toBe(true);
    expect(days?.dmy ?? days?.mdy).toBeCloseTo(Date.UTC(2024, 2, 21, 14, 5) / 86_400_000, 8);
  });

  test.each([
    ['1 mars 2025 21:15', 'samedi 9 août 2025 à 10:00'],
    ['sábado, 1 de marzo de 2025, 21:15', '2 de mayo de 2025, 9:15'],
    ['1. März 2025, 09:15:02', '9 мая 2025 г., 10:00'],
  ])('is recognised in a language that bfm cannot read, as in %s', async (first, second) => {
    const { table } = await tableOf([first], [second]);
    expect(holdsTimestamps(table, 1)).toBe(true);
  });

  test('is warned of when only one of two can be read', async () => {
    const { table, warnings } = await tableOf(['1 mai 2025 10:00'], ['30 April 2025 10:00']);
    expect(inOrderOfTime(table, [0, 1])).toEqual([0, 1]);
    expect(warnings.join()).toContain('cannot read the times');
  });

  test.each([
    ['dates in French that a database wrote', '1 mars 2001 00:00:00', '9 août 2004 00:00:00'],
    ['bare dates', '1990-05-01', '21.03.1984'],
    ['dates that a database wrote', '1990-05-01 00:00:00', '3/21/1984 12:00:00 AM'],
    ['times with no date', '07:30', '23:15:00'],
    ['sentences', 'We met on 2024-03-21 at 14:05', 'no'],
  ])('is not what a column of %s holds', async (_, first, second) => {
    const { table } = await tableOf([first], [second], [first]);
    expect(holdsTimestamps(table, 1)).toBe(false);
  });
});

describe("one person's rows", () => {
  const at = (hour: number) => `2025-05-01 ${hour}:00:00`;

  test.each([
    ['stay in order with no timestamps', [['a'], ['b']], [0, 1]],
    ['stay in order when the times agree', [[at(8)], [at(9)]], [0, 1]],
    ['stay in order when the times are the same', [[at(8)], [at(8)]], [0, 1]],
    ['are turned round when the newest is listed first', [[at(10)], [at(9)], [at(8)]], [2, 1, 0]],
    ['are sorted when they are shuffled', [[at(9)], [at(10)], [at(8)]], [2, 0, 1]],
    ["are turned round by Excel's day numbers", [['45786.4167'], ['45778,25']], [1, 0]],
    ["are turned round by Unix's seconds", [['1746784800'], ['1746086400']], [1, 0]],
    ['are not turned round by other numbers', [['540.5'], ['320.25']], [0, 1]],
    ['leave a row with no time in its place', [[at(9)], [''], [at(8)]], [2, 1, 0]],
    [
      'go by their start, when the one that started first ended last',
      [
        [at(10), at(9)],
        [at(11), at(8)],
      ],
      [1, 0],
    ],
    [
      'are not held in order by a column that is blank, or the same for all',
      [
        [at(1), '', at(9)],
        [at(1), at(11), at(8)],
      ],
      [1, 0],
    ],
  ])('%s', async (_, cells, expected) => {
    const { table, warnings } = await tableOf(...cells);
    expect(inOrderOfTime(table, [...cells.keys()])).toEqual(expected);
    expect(warnings).toEqual([]);
  });

  test.each([
    ['Submission Date', 'Jun 20, 2025', 'Jun 10, 2025'],
    ['StartDate', '2025-06-20', '2025-06-10'],
    ['Datum', '20.06.2025', '10.06.2025'],
    ['created_at', '2025-06-20 00:00:00', '2025-06-10 00:00:00'],
    ['Date', '45828', '45818'],
  ])('go by %s, though it has no time of day', async (name, later, earlier) => {
    const { table, warnings } = await tableUnder([name], [later], [earlier]);
    expect([inOrderOfTime(table, [0, 1]), warnings]).toEqual([[1, 0], []]);
  });

  test.each(['Date of birth', 'Preferred date'])(
    'do not go by %s, but warn of it',
    async (name) => {
      const { table, warnings } = await tableUnder([name], ['2001-06-20'], ['2001-06-10']);
      expect(inOrderOfTime(table, [0, 1])).toEqual([0, 1]);
      expect(warnings).toEqual([expect.stringContaining('are the dates of the responses')]);
    },
  );

  test('stay in order, with a warning, when one of their dates is damaged', async () => {
    const { table, warnings } = await tableUnder(
      ['Date'],
      ['####'],
      ['2025-06-10'],
      ['2025-06-11'],
    );
    expect(inOrderOfTime(table, [0, 1])).toEqual([0, 1]);
    expect(warnings).toEqual([expect.stringContaining('cannot read the times in "####"')]);
  });

  test.each(['Woke up', 'When did your last shift start?'])(
    'go by the time of the response, and not by the earlier answer to %j',
    async (question) => {
      const { table } = await tableUnder([question, 'Timestamp'], [at(7), at(9)], [at(6), at(10)]);
      expect(inOrderOfTime(table, [0, 1])).toEqual([0, 1]);
    },
  );

  test.each([
    ['Session start', 'Submitted at'],
    ['Start time (CET)', 'End time'],
    ['time_start_local', 'timestamp'],
    ['AcceptTime', 'SubmitTime'],
    ['Beginn', 'Zeitstempel'],
  ])('go by %s, and not by %s or a time of creation', async (start, end) => {
    const { table } = await tableUnder(
      ['CreationTime', end, start],
      [at(1), at(12), at(11)],
      [at(2), at(20), at(9)],
      [at(3), at(21), ''],
    );
    expect(inOrderOfTime(table, [0, 1, 2])).toEqual([1, 0, 2]);
  });

  test("go by a start that has become Excel's day number", async () => {
    const { table } = await tableUnder(
      ['Session start', 'Submitted at'],
      ['45736.4583', '45736.4618'],
      ['45736.375', '45745.3785'],
    );
    expect(inOrderOfTime(table, [0, 1])).toEqual([1, 0]);
  });

  test('stay in order, with a warning, when it depends on which number is the month', async () => {
    const { table, warnings } = await tableOf(['03/04/2025 10:00'], ['04/03/2025 10:00']);
    expect(inOrderOfTime(table, [0, 1], 'dmy')).toEqual([1, 0]);
    expect(inOrderOfTime(table, [0, 1], 'mdy')).toEqual([0, 1]);
    expect(warnings).toEqual([]);
    expect(inOrderOfTime(table, [0, 1])).toEqual([0, 1]);
    expect(warnings).toEqual([expect.stringContaining('--date-order')]);
  });

  test('stay in order, with a warning, when their stamps cannot be read', async () => {
    const { table, warnings } = await tableOf(['9 mai 2025 10:00'], ['1 mai 2025 08:00']);
    expect(inOrderOfTime(table, [0, 1])).toEqual([0, 1]);
    expect(warnings).toEqual([expect.stringContaining('cannot read the times in "9 mai 2025')]);
  });

  test("take the order of day and month from other people's stamps", async () => {
    const { table } = await tableOf(
      ['03/04/2025 10:00'],
      ['04/03/2025 10:00'],
      ['25/03/2025 9:00'],
    );
    expect(inOrderOfTime(table, [0, 1])).toEqual([1, 0]);
  });
});
