/** A place in the user's files. Both fields are absent for Maude's own library. */
interface Place {
  readonly file?: string;
  readonly line?: number;
}

/** A finding, with the findings that explain it in turn. */
export interface Reason extends Place {
  /** The label of the rule or equation that it is about. */
  readonly label?: string;
  readonly text: string;
  readonly because: readonly Reason[];
}

/** Why something did not happen in a state. */
export interface WhyNot {
  /** Why rules do not apply, why a call is stuck, or why a proposition or other Boolean has its value. */
  readonly about: 'rules' | 'stuck' | 'value';
  readonly state: number;
  readonly text: string;
  /** The nearest first. */
  readonly because: readonly Reason[];
}

/** What `why --format json` prints. */
export interface WhyReport {
  readonly version: 1;
  readonly term: string;
  /** The term once it is reduced, which is what the answers are about. */
  readonly normalForm: string;
  readonly answers: readonly WhyNot[];
}
