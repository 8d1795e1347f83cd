// The reading floor: stream a file through csv-parse into numbers, and do nothing else.

import { createReadStream } from 'node:fs';
import { parse } from 'csv-parse';

let total = 0;
createReadStream(process.argv[2])
  .pipe(parse({ from_line: 2 }))
  .on('data', (record) => {
    for (let column = 1; column < record.length; column++) total += Number(record[column]);
  })
  .on('end', () => console.log(total));
