import type { Pausable } from '../pausable.js';
import { DATA_ID, type PageData } from '../report/html-data.js';
import { Derivation, type Recording } from '../trace/derivation.js';
import { unpack, type Portable } from '../trace/portable.js';
import { App } from './app.js';
import { Cut } from './cut.js';
import { html } from './dom.js';
import { Turns } from './pace.js';
import { questionIn } from './settings.js';
import { fitEditor } from './host.js';
import drawingStyle from './drawings.css';
import style from './style.css';
import traceStyle from './trace.css';

async function readRecording(): Promise<Portable> {
  const text = atob(document.getElementById(DATA_ID)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(stream).json()) as Portable;
}

function* firstCut(recording: Recording, data: PageData): Pausable<Cut> {
  const full = new Derivation(recording, { paused: true });
  yield* full.replay();
  return yield* Cut.of(full, questionIn(data));
}

async function start(): Promise<void> {
  document.head.append(html('style', {}, style, traceStyle, drawingStyle));
  fitEditor();
  const message = html('p', 'loading', 'Replaying the run…');
  document.querySelector('p')?.replaceWith(message);
  try {
    const { recording, extra } = unpack<PageData>(await readRecording());
    await new Turns(message).take(firstCut(recording, extra), (cut) => new App(cut, extra).start());
  } catch (error) {
    message.textContent = `This page cannot be shown: ${(error as Error).message}`;
    message.role = 'alert';
    document.body.replaceChildren(message);
  }
}

void start();
