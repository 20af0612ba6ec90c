import { readFileSync } from 'node:fs';
import { inProject } from './harness.js';

export interface NamedCriterion {
  readonly name: string;
  readonly description: string;
  readonly observe: readonly string[];
}

/** A formula that fails from an initial state, and what to observe in the counterexample. */
export interface Experiment {
  readonly trace: string;
  readonly property: string;
  readonly term: string;
  readonly formula: string;
  readonly criteria: readonly NamedCriterion[];
}

export interface Model {
  readonly file: string;
  readonly module: string;
  readonly experiments: readonly Experiment[];
}

const readExperiments = (path: string): Experiment[] =>
  JSON.parse(readFileSync(inProject(`benchmarks/${path}`), 'utf8'));

/** Our reconstruction. Its experiments are in the order of Table 1, the largest last. */
export const webmail = (): Model => ({
  file: inProject('benchmarks/webmail/webmail.maude'),
  module: 'WEBMAIL',
  experiments: readExperiments('webmail/experiments.json'),
});

/** The authors' public model; `file` is a copy of web-tlr.program from jsapina/iJulienne. */
export const webTlr = (file: string): Model => ({
  file,
  module: 'WEBAPP-PROPERTIES',
  experiments: readExperiments('web-tlr-experiments.json'),
});
