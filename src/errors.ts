/** A fault in what the user gave us. Its message names the cause and the fix. */
export class InputError extends Error {
  override name = 'InputError';
}
