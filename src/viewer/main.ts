import { DATA_ID, type PageData } from '../report/html-data.js';
import { Derivation } from '../trace/derivation.js';
import { unpack, type Portable } from '../trace/portable.js';
import { App } from './app.js';
import { html } from './dom.js';
import style from './style.css';
import traceStyle from './trace.css';

async function readRecording(): Promise<Portable> {
  const text = atob(document.getElementById(DATA_ID)?.textContent ?? '');
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return (await new Response(stream).json()) as Portable;
}

async function start(): Promise<void> {
  document.head.append(html('style', {}, style, traceStyle));
  const message = html('p', 'loading', 'Replaying the run…');
  document.querySelector('p')?.replaceWith(message);
  try {
    const { recording, extra } = unpack<PageData>(await readRecording());
    new App(new Derivation(recording), extra).start();
  } catch (error) {
    message.textContent = `This page cannot be shown: ${(error as Error).message}`;
    message.role = 'alert';
    document.body.replaceChildren(message);
  }
}

void start();
