import { excerptOf, SliceError } from '../../errors.js';
import type { Program, Unit } from '../../source/loader.js';
import { taggedPieces } from '../../source/unit-text.js';
import { readWarnings } from '../output/warnings.js';
import { isAtLeast } from '../process/health.js';
import type { MaudeProcess } from '../process/process.js';

/** Something that Maude said about a module. It is `fatal` if Maude dropped part of the module. */
export interface Complaint {
  readonly unit: Unit | undefined;
  readonly error: SliceError;
  readonly fatal: boolean;
}

/** A stretch of Maude's input, from `inputLine` on, that came from a file from `fileLine` on. */
interface Stretch {
  readonly inputLine: number;
  readonly fileLine: number;
  readonly lines: number;
  readonly unit: Unit;
}

const DROPPED = /^(no parse|bad token|didn't expect token|unexpected end of tokens|syntax error)/;

/** Gives the user's modules to one Maude, and puts what it says in terms of the user's files. */
export class Entry {
  readonly complaints: Complaint[] = [];
  private readonly stretches: Stretch[] = [];

  /** `broken` holds the modules to leave out, and gains those that are found to be so. */
  constructor(
    private readonly maude: MaudeProcess,
    private readonly broken: Map<Unit, SliceError>,
  ) {}

  /** False if a syntax error left this Maude in an unknown state, so that another is needed. */
  async enter(program: Program): Promise<boolean> {
    const version = await this.maude.version;
    for (const part of program.parts) {
      if (part.kind === 'directive') {
        this.note(await this.maude.ask(part.text));
        continue;
      }
      if (this.broken.has(part)) continue;
      const refusal = refuse(part, version);
      const error = refusal ?? (await this.enterUnit(part));
      if (error) this.broken.set(part, error);
      if (error && !refusal) return false;
    }
    await this.maude.ask(resetImports(program));
    return true;
  }

  /** Records the warnings in an answer, as being about `unit` where they name no line. */
  note(answer: string, unit?: Unit): Complaint[] {
    const nameLine = (line: number): string => {
      const place = this.placeOf(line);
      return place ? `${place.unit.file.path}:${place.line}` : 'the input';
    };
    const complaints = readWarnings(answer, nameLine).map(({ line, message }) => {
      const place = line === undefined ? undefined : this.placeOf(line);
      const about = place?.unit ?? unit;
      const fatal = DROPPED.test(message);
      const text = excerptOf(untag(message));
      if (!about) return { unit: about, error: new SliceError('bad-input', text), fatal };
      const at = place?.line ?? about.file.locate(about.module.start).line;
      const { name } = about.module;
      const unparsed = fatal && !message.includes('syntax error');
      const error = about.file.error(
        at,
        unparsed ? `text in ${name} does not parse: ${text}` : `in ${name}: ${text}`,
      );
      return { unit: about, error, fatal };
    });
    this.complaints.push(...complaints);
    return complaints;
  }

  /**
   * After a syntax error Maude may drop out of the module and run the rest of it as commands. So
   * the text goes piece by piece, and stops at the first such error or when Maude has left the module.
   */
  private async enterUnit(unit: Unit): Promise<SliceError | undefined> {
    const pieces = taggedPieces(unit);
    const { file, module } = unit;
    let fileLine = file.locate(module.start).line;
    for (const [i, piece] of pieces.entries()) {
      const last = i === pieces.length - 1;
      const { output, complete, inModule, nextLine } = await this.maude.feed(piece, last);
      const lines = piece.split('\n').length;
      this.stretches.push({ inputLine: nextLine - lines, fileLine, lines, unit });
      fileLine += lines - 1;
      const complaints = this.note(output, unit);
      const syntaxError = complaints.find(({ error }) => error.message.endsWith('syntax error'));
      if (syntaxError) return syntaxError.error;
      if (!last && !inModule) {
        const early = `${module.keyword} ${module.name} ends here, in the middle of a statement`;
        return complaints[0]?.error ?? file.error(fileLine, early);
      }
      if (last && !complete) {
        return (
          complaints[0]?.error ??
          file.errorAt(module.start, `${module.keyword} ${module.name} is never closed`)
        );
      }
    }
    return undefined;
  }

  private placeOf(inputLine: number): { unit: Unit; line: number } | undefined {
    const stretch = this.stretches.findLast((candidate) => candidate.inputLine <= inputLine);
    // The markers after a piece take up to two lines more.
    if (!stretch || inputLine > stretch.inputLine + stretch.lines + 1) return undefined;
    const offset = Math.min(inputLine - stretch.inputLine, stretch.lines - 1);
    return { unit: stretch.unit, line: stretch.fileLine + offset };
  }
}

/** Puts back the automatic imports that the files changed, so that they reach no module of ours. */
function resetImports({ parts }: Program): string {
  const added = parts.flatMap((part) => {
    if (part.kind !== 'directive') return [];
    if (part.text === 'load smt') return ['set include BOOLEAN off .'];
    return /^set (?!oo ).* on \.$/.test(part.text) ? [part.text.replace(/on \.$/, 'off .')] : [];
  });
  return [...added, 'set include BOOL on .'].join('\n');
}

function untag(text: string): string {
  return text.replace(/ ?\[ ?metadata "@\d+" ?\]|metadata "@\d+" ?|(?<=metadata ")@\d+ /g, '');
}

/** Why a module is not to be given to this Maude at all. */
function refuse({ file, module }: Unit, version: string): SliceError | undefined {
  if (['omod', 'oth'].includes(module.keyword) && !isAtLeast(version, '3.3')) {
    const message = `${module.keyword} ${module.name} needs Maude 3.3 or later, and this is Maude ${version}`;
    return file.errorAt(
      module.start,
      message,
      'name a newer Maude with --maude or MAUDE_BIN',
      'unsupported',
    );
  }
  return module.flaw && file.errorAt(module.flaw.at, module.flaw.message);
}
