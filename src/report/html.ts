import { SliceError } from '../errors.js';
import type { Findings } from './findings.js';

export async function htmlReport(findings: Findings): Promise<string> {
  throw new SliceError('unsupported', `no page for ${findings.source.file} yet`);
}
