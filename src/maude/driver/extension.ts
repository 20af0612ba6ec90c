import type { Sort } from '../../term/types.js';
import type { Session } from '../session/session.js';

/** The keyword of a module that may import one with the given keyword. */
function importer(keyword: string): string {
  const strategic = keyword.startsWith('s') ? 's' : '';
  return strategic + (keyword.endsWith('th') ? 'th' : 'mod');
}

/**
 * The text of a module that imports the session's and adds `declarations`. It repeats the `var`
 * lines, which are not imported, so that the user's text reads there as it does at home.
 */
export async function extensionText(
  { maude, module }: Session,
  name: string,
  declarations: readonly string[],
): Promise<string> {
  const [source, vars] = await Promise.all(
    ['module', 'vars'].map((what) => maude.ask(`show ${what} .`)),
  );
  const [, keyword = 'mod', header = ''] = /^([fos]?(?:mod|th)) (.*?) is$/m.exec(source) ?? [];
  const parameters = /\{(\S+ :: .*)\}$/.exec(header)?.[1];
  const names = parameters && [...parameters.matchAll(/([^\s,]+) :: /g)].map((found) => found[1]);
  const opening = importer(keyword);
  return [
    // A module without the built-in Booleans may have its own, which an automatic import would break.
    'set include BOOL off .',
    `${opening} ${name}${parameters ? `{${parameters}}` : ''} is`,
    `including ${module}${names ? `{${names.join(', ')}}` : ''} .`,
    ...declarations,
    ...vars.split('\n').filter((line) => /^vars? /.test(line) && !line.startsWith('var ? ')),
    `end${opening.replace('mod', 'm')}`,
    'set include BOOL on .',
  ].join('\n');
}

/**
 * Runs commands in a scratch extension of the session's module, which is current again afterwards.
 * They are sent together, so that no other caller's command can come between them.
 */
export async function askInExtension(
  session: Session,
  declarations: readonly string[],
  commands: readonly string[],
  name = 'MAUDE-SLICE-SCRATCH',
): Promise<{ warnings: string; answers: string[] }> {
  const text = await extensionText(session, name, declarations);
  const [warnings, ...answers] = await Promise.all(
    // The summary makes Maude compile the module, so that its warnings do not turn up in an answer.
    [`${text}\nshow summary .`, ...commands, `select ${session.module} .`].map((command) =>
      session.maude.ask(command),
    ),
  );
  return { warnings, answers: answers.slice(0, -1) };
}

/** Text that parses only in the given kind. Maude asks for a sort there, but checks just its kind. */
export const atKind = (text: string, kind: Sort): string => `(${text}).${kind.name.slice(1, -1)}`;
