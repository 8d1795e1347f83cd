import { Grid } from '../grid.js';
import { toUtf8 } from './decode.js';
import { findDelimiter } from './delimiter.js';
import type { Reader } from './index.js';

export const read: Reader = async (source, given, { warn }) => {
  const { bytes, encoding } = await toUtf8(source, given.encoding, warn);
  const delimiter = findDelimiter(bytes, given.delimiter);
  return { grid: new Grid(source.name, bytes, delimiter), dialect: { encoding, delimiter } };
};
