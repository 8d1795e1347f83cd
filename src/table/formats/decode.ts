import { isUtf8 } from 'node:buffer';
import { InputError, type Warn } from '../../errors.js';
import { pasteable } from '../../shell.js';
import { quote } from '../../text.js';
import { checkLimit } from '../limits.js';
import type { Source } from '../source.js';

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

const CHUNK_BYTES = 1 << 24;

/** The source's text as UTF-8 with no byte-order mark, and the encoding that it was in. */
export async function toUtf8(
  source: Source,
  given: string | undefined,
  warn: Warn,
): Promise<{ bytes: Buffer; encoding: string }> {
  const { name } = source;
  const head = source.bytes.toString('hex', 0, 4);
  const [markInHex, encodingOfMark] = BYTE_ORDER_MARKS.find(([hex]) => head.startsWith(hex)) ?? [
    '',
    undefined,
  ];
  let bytes = source.bytes.subarray(markInHex.length / 2);

  const encoding = encodingOfMark ?? given ?? guessEncoding(bytes);
  if (!/^utf-?8$/i.test(encoding)) bytes = await transcode(name, bytes, encoding);
  else if (!isUtf8(bytes)) {
    throw new InputError(
      `${name}, line ${firstInvalidLine(bytes)}: this is not valid UTF-8. ` +
        "Correct the line, or name the file's encoding with --encoding.",
    );
  }
  if (bytes.includes(0)) {
    throw new InputError(
      `${name} is not a text table: it holds binary data. Save it as CSV or .xlsx, or give --encoding.`,
    );
  }
  if (encoding === 'windows-1252' && given === undefined) {
    warn(
      `${name} is not UTF-8, so it was read as windows-1252. If ids look wrong, give --encoding.`,
    );
  }
  // DOS programs end a file with Ctrl-Z.
  return { bytes: bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes, encoding };
}

function guessEncoding(bytes: Buffer): string {
  // Digits and separators in UTF-16 have a zero high byte, which shows the byte order.
  const head = bytes.subarray(0, 2000);
  const evenZeros = head.filter((byte, at) => byte === 0 && at % 2 === 0).length;
  const oddZeros = head.filter((byte, at) => byte === 0 && at % 2 === 1).length;
  if (oddZeros > head.length / 5 && evenZeros < oddZeros / 4) return 'utf-16le';
  if (evenZeros > head.length / 5 && oddZeros < evenZeros / 4) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  // UTF-8 with a stray byte is damaged, and reading it as a code page would garble every accent.
  // So if half the runs of non-ASCII bytes are valid it counts as UTF-8, and the bad line is reported.
  const runs = bytes.toString('latin1', 0, CHUNK_BYTES).match(/[\x80-\xff]+/g) ?? [];
  const valid = runs.filter((run) => isUtf8(Buffer.from(run, 'latin1'))).length;
  return 2 * valid >= runs.length && valid > 0 ? 'utf-8' : 'windows-1252';
}

function firstInvalidLine(bytes: Buffer): number {
  for (let line = 1, start = 0; ; line++) {
    const end = bytes.indexOf(0x0a, start);
    if (end < 0 || !isUtf8(bytes.subarray(start, end))) return line;
    start = end + 1;
  }
}

async function transcode(name: string, bytes: Buffer, encoding: string): Promise<Buffer> {
  const { default: iconv } = await import('iconv-lite');
  const described = quote(encoding);
  if (!iconv.encodingExists(encoding) || /^(base64|hex)$/i.test(encoding)) {
    throw new InputError(
      `unknown ${pasteable('--encoding', encoding)}. Try utf-8, utf-16le or windows-1252.`,
    );
  }
  const decoder = iconv.getDecoder(encoding);
  const parts: Buffer[] = [];
  for (let at = 0, size = 0; at < bytes.length; at += CHUNK_BYTES) {
    const part = Buffer.from(decoder.write(bytes.subarray(at, at + CHUNK_BYTES)));
    checkLimit(name, 'fileBytes', (size += part.length));
    parts.push(part);
  }
  const text = Buffer.concat([...parts, Buffer.from(decoder.end() ?? '')]);
  if (text.includes('\ufffd')) {
    throw new InputError(`${name} is not text in ${described}. Name its encoding with --encoding.`);
  }
  return text;
}
