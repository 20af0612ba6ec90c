import type { Guards } from '../slice/backward/backward.js';
import type { Criterion } from '../slice/slice.js';
import type { Provenance } from '../trace/query.js';
import type { WhyNot } from '../why/explain/answers.js';

/** The element that holds a page's recording: JSON, compressed with gzip, in base64. */
export const DATA_ID = 'recording';

/** What a page carries beside its recording. */
export interface PageData {
  readonly source: Provenance;
  readonly criteria: readonly Criterion[];
  readonly direction: 'backward' | 'forward';
  readonly guards: Guards;
  readonly origins: boolean;
  /** The flags, beside those of the query and the slice, that the run needs to be done again. */
  readonly flags: readonly string[];
  /** Whether it opens on real values, or on the claim's numbered holes. */
  readonly values: boolean;
  readonly whyNot: readonly WhyNot[];
  /** What Maude said of the slice that the page opens with. */
  readonly verified: string | undefined;
  readonly proofTerm: string | undefined;
}
