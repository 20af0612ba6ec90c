// `npm test -- ARGS` passes ARGS on to jest.
import { setUpCodeServer } from './editor.mjs';
import { runJest, setUp, setUpChromium } from './setup.mjs';

setUp({ types: true });

const chromium = setUpChromium();
if (chromium) process.env.CHROMIUM_BIN = chromium;
else {
  const advice = 'Install Chromium, or set CHROMIUM_BIN to the path of Chrome.';
  if (process.env.REQUIRE_CHROMIUM) {
    console.error(`The browser tests cannot run. ${advice}`);
    process.exit(1);
  }
  // Said last, where it is seen.
  process.on('exit', () => console.error(`The browser tests were skipped. ${advice}`));
}

setUpCodeServer();
runJest(process.argv.slice(2));
