/** Told about long work: its name, and the share of it that is done, from 0 to 1. */
export type Progress = (task: string, done: number) => void;
