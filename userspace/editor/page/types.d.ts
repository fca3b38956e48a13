// SPDX-License-Identifier: GPL-2.0-only
// The data that the server and the page exchange. Times are in the chip's ticks of 1/2048 s, but
// for keyframes, which are in milliseconds. Colours are 0xRRGGBB.

interface Diagnostic {
  severity: 'error' | 'warning' | 'note';
  line: number;
  column: number;
  end_line: number;
  end_column: number;
  message: string;
  hint: string | null;
}

interface Lamp {
  name: string;
  leds: { output: number; label: string; colour: number }[];
}

interface MemoryWord {
  hex: string;
  /** From 1, or 0 for a word that no engine uses. */
  engine: number;
  is_row: boolean;
  text: string;
  line: number;
}

interface Program {
  id: number;
  board: string;
  chip: string;
  lamps: Lamp[];
  lit: number[];
  length: number;
  loop_start: number;
  is_whole: boolean;
  words: MemoryWord[];
  starts: (number | null)[];
  reads_d: boolean;
  awaits_pin: boolean;
  has_pin: boolean;
  summary: string;
}

interface Frames {
  from: number;
  step: number;
  count: number;
  /** By output, and null for one that is dark. */
  leds: ({ low: number[]; high: number[] } | null)[];
  colours: number[][];
  engines: { address: number[]; activity: number[] }[];
}

interface Key {
  time: number;
  value: number;
  transition: string;
}

interface Drawing {
  tracks: { keys: Key[] }[];
  length: number;
  loops: boolean;
}

interface Canvas {
  lamps: Lamp[];
  is_exact: boolean;
  is_blank: boolean;
  drawing: Drawing | null;
}

interface Preview {
  diagnostics: Diagnostic[];
  is_language?: boolean;
  program?: Program;
  canvas?: Canvas;
  mce?: { plays: boolean; reason: string };
}

/** How a program is read, where its text does not say. */
interface ProgramOptions {
  board?: string;
  engine?: number;
  leds?: string;
  starts?: string;
  array?: string;
  tolerance?: number;
}

/** A program's text, or the value of one pattern in an mce.ini. */
interface Design extends ProgramOptions {
  name: string;
  text?: string;
  section?: string;
  value?: string;
}

interface Section {
  name: string;
  phone: string;
  patterns: { name: string; value: string; original: string | null; is_listed: boolean }[];
}

interface FileContents {
  version: string;
  text?: string;
  sections?: Section[];
}

interface PatternEdit {
  section: string;
  name: string;
  value: string | null;
}

interface Command {
  kind: string;
  word?: string;
  text?: string;
  level?: number;
  change?: number;
  time?: number;
  target?: number;
  count?: number;
  send?: number;
  await?: number;
}

interface Field {
  kind: string;
  text: string;
  commands: Command[] | null;
}

interface Startup {
  file: string;
  directory: string;
  board: string | null;
  board_line: string;
  boards: string[];
  examples: { name: string; text: string }[];
  formats: string[];
  drafts: string[];
}

interface LoadReport {
  device: string;
  verified: boolean;
  words_verified: number;
  words_used: number;
  warnings: string[];
}

/** What each action of the server returns. */
interface Replies {
  start: Startup;
  open: { file: FileContents | null; draft: string | null };
  save: FileContents & { diagnostics?: Diagnostic[] };
  draft: object;
  preview: Preview;
  frames: Frames;
  thumbnail: { lamps: Lamp[]; frames: Frames };
  draw: { text: string };
  form: Field[];
  command: string;
  export: { name: string; hex: string; diagnostics: Diagnostic[] };
  load: LoadReport;
  'set-d': object;
  stop: object;
}

/** All that undo brings back. */
interface State {
  /** Of the file that this was derived from. */
  version: string;
  text: string;
  options: ProgramOptions;
  /** The values in an mce.ini, by patternKey(). */
  values: Record<string, string>;
}
