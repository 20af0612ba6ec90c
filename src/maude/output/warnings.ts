import { excerptOf, SliceError } from '../../errors.js';

/** One of Maude's warnings, without the place in our own input that it starts with. */
export interface Warning {
  /** The line of Maude's standard input that it is about. */
  readonly line: number | undefined;
  readonly message: string;
  /** The lines that follow the message. */
  readonly detail: string;
}

const PLACE = /(?:<standard input>, line (\d+)|<automatic>)(?: \([^()]*\))?/;
/** The warnings in an answer. `nameLine` words a line of our input that a warning refers to. */
export function readWarnings(
  answer: string,
  nameLine: (line: number) => string = () => 'the input',
): Warning[] {
  if (!answer.includes('Warning: ')) return [];
  return answer
    .split(/^(?=Warning: |Advisory: |={10})/m)
    .filter((part) => part.startsWith('Warning: '))
    .map((part) => {
      const line = PLACE.exec(part)?.[1];
      const [message, ...detail] = part
        .replace(new RegExp(`^Warning: (?:${PLACE.source} ?: )?`), '')
        .replace(new RegExp(PLACE, 'g'), (_, at?: string) => (at ? nameLine(Number(at)) : 'Maude'))
        .trimEnd()
        .split('\n');
      return {
        line: line === undefined ? undefined : Number(line),
        message: message.replace(/\s*[.:]$/, ''),
        detail: detail.join('\n'),
      };
    });
}

/** Turns Maude's complaint about a user's `text`, if it made one, into an error about `what`. */
export function throwOnWarning(answer: string, what: string, text: string): void {
  const warnings = readWarnings(answer);
  if (warnings.length === 0) return;
  const ambiguity = warnings.find(({ message }) =>
    /ambiguous|multiple distinct parses/.test(message),
  );
  if (ambiguity) {
    const parses = ambiguity.detail.split(/\n+Arbitrarily/)[0].split(/\s*-versus-\s*/);
    throw new SliceError('bad-input', `${what} is ambiguous: it has these two parses`, {
      excerpt: parses.map(excerptOf).join('\n'),
      hint: 'add parentheses, or give a sort as in (t).Sort',
    });
  }
  const [{ message, detail }] = warnings;
  const unparsed = warnings.some((warning) => warning.message.startsWith('no parse'));
  const pointer = detail.split('\n').find((line) => line.includes('<---*HERE*'));
  // The parenthesis that Maude did not expect may be the one that we put around the text.
  if (pointer?.replace(/\s/g, '').endsWith(`(${text.replace(/\s/g, '')})<---*HERE*`)) {
    throw new SliceError('bad-input', `${what} does not parse: it ends too soon`, {
      excerpt: excerptOf(text),
      hint: adviceOn(text) ?? 'an operator in it lacks an argument',
    });
  }
  throw new SliceError(
    'bad-input',
    `${what} ${unparsed ? 'does not parse' : 'was refused by Maude'}: ${excerptOf(message)}`,
    {
      excerpt: [text, ...(pointer ? [pointer] : [])].map(excerptOf).join('\n'),
      hint: adviceOn(text),
    },
  );
}

/** For text that was copied from a Maude command with some of the command around it. */
function adviceOn(text: string): string | undefined {
  if (/\s\.\s*$/.test(text)) return 'leave out the full stop';
  if (/(^|\s)=>[*+!1]\s/.test(text))
    return 'give the term and the pattern as two arguments, and the arrow with --arrow';
  return /\s(such that|s\.t\.)\s/.test(text) ? 'give the condition with --such-that' : undefined;
}
