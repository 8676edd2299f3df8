// What the server says beyond the standard protocol; docs/server.md describes it.

export type Mechanism = "static" | "dynamic" | "annotated";

export type Timing = "error" | "warn";
export type Source = "setting" | "dsec.json" | "default";

export interface Rules {
  mechanism: Mechanism;
  source: Source;
  /** A server of the first release gives neither of these. */
  timing?: Timing;
  timingSource?: Source;
}

export interface Location {
  uri: string;
  range: { start: { line: number; character: number } };
}

export interface Domain {
  name: string;
  allows: string | null;
  location: Location;
}

export interface Thread {
  name: string;
  domain: string;
  effect: string;
  admitted: boolean;
  location: Location;
}

export interface Migration {
  thread: string;
  from: string;
  to: string;
  effect: string;
  refused: boolean;
  lacking: string;
  location: Location;
}

export interface Network {
  mechanism: Mechanism;
  domains: Domain[];
  threads: Thread[];
  migrations: Migration[];
}

export interface Step {
  file: string;
  /** From 1. */
  line: number;
  /** From 1, in code points. */
  column: number;
  thread: string;
  domain: string;
  source: string;
  action: string;
  mark: "parts" | "unmatched" | null;
  /** Steps of the two runs that happen together have the same row. */
  row: number;
}

export interface Witness {
  observer: string | null;
  summary: string;
  runs: { title: string; steps: Step[] }[];
}

export interface Result {
  property: string;
  /** The diagnostic, if the result is about one and not about the whole program. */
  subject?: { title: string };
  verdict: "holds" | "violated" | "confirmed" | "refuted" | "unknown";
  witness: Witness | null;
  notes: string[];
}

/** The result of `dsec.verify` and of `dsec.showLeak`. */
export interface Verification {
  results: Result[];
  refusal?: string;
}

/** What the arguments of the server's commands have in common. */
export interface Subject {
  uri: string;
  thread?: string;
}
