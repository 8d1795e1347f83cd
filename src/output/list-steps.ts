// What a researcher does with a chosen list: invite, pay and fit.

import { format, parse } from 'node:path';
import { forShell } from '../shell.js';

/**
 * A name for another file of the same study, ready for a shell: sleep.json has sleep-list.json. So
 * the commands that two plans print never write over each other's files.
 */
export function fileOfStudy(planPath: string, ending: string): string {
  const { dir, name } = parse(planPath);
  return forShell(format({ dir, name: `${name}-${ending}` }));
}
