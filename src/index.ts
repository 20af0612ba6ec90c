export type { ForwardOptions, SliceOptions } from './api/criteria.js';
export {
  run,
  why,
  type ForwardTraceSlice,
  type RunOptions,
  type Trace,
  type TraceSlice,
  type WhyOptions,
} from './api/trace.js';
export { SliceError, type ErrorCode, type SourceLocation } from './errors.js';
export type { Limits } from './maude/process/limits.js';
export type { Verification } from './proof/verify.js';
export type { DotOptions } from './report/dot.js';
export type { HtmlOptions } from './report/html.js';
export type { ForwardReport, Report, ReportOptions } from './report/json.js';
export type { TextOptions } from './report/text.js';
export type { Guards } from './slice/backward/backward.js';
export type { SequentText as Sequent } from './slice/sequent.js';
export type { Size } from './slice/size.js';
export type { Query } from './trace/query.js';
export type { Reason, WhyNot, WhyReport } from './why/explain/answers.js';
export type { ClosedFunction } from './slice/closed-calls.js';
