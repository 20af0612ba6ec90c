// Preloaded into the measured command, to write its peak memory in kilobytes to descriptor 3.
const { writeSync } = module.require('node:fs');

if (module.require('node:worker_threads').isMainThread) {
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));
}
