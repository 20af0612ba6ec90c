import { excerptOf, SliceError } from '../../errors.js';
import type { Program, Unit } from '../../source/loader.js';
import { slipBehind } from '../../source/slips.js';
import { piecesOf, untagged, type Tagging } from '../../source/unit-text.js';
import { readWarnings } from '../output/warnings.js';
import { GET_NEWER_MAUDE, isAtLeast } from '../process/health.js';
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

export interface EntryOptions {
  readonly start: () => MaudeProcess;
  readonly tagging: Tagging;
  /** Which modules to flatten as they come, to hear all that is wrong with them. */
  readonly flattens?: (unit: Unit) => boolean;
  /** Is called when Maude has all that comes before a module. */
  readonly before?: (unit: Unit, entry: Entry) => Promise<void>;
}

const PRINTING = ['print mixfix', 'print with aliases', 'print format', 'show timing']
  .map((option) => `set ${option} off .`)
  .join('\n');
const CORE_ONLY =
  'modules in parentheses are given to Core Maude as they are: write this part in Core Maude';
const DROPPED = /^(no parse|bad token|didn't expect token|unexpected end of tokens|syntax error)/;

/** Gives the user's modules to one Maude, and puts what it says in terms of the user's files. */
export class Entry {
  readonly complaints: Complaint[] = [];
  private readonly stretches: Stretch[] = [];
  private version = '';

  /** `broken` holds the modules to leave out, and gains those that are found to be so. */
  private constructor(
    readonly maude: MaudeProcess,
    readonly broken: Map<Unit, SliceError>,
    private readonly options: EntryOptions,
  ) {}

  /** Enters a program into `maude`, or into a new one each time that a syntax error derails it. */
  static async of(program: Program, maude: MaudeProcess, options: EntryOptions): Promise<Entry> {
    let entry = new Entry(maude, new Map(), options);
    try {
      while (!(await entry.enter(program))) {
        await entry.maude.close();
        entry = new Entry(options.start(), entry.broken, options);
      }
      return entry;
    } catch (error) {
      await entry.maude.close();
      throw error;
    }
  }

  /** Makes Maude flatten a module, which is when it reads the statements. True if it is usable. */
  async flatten(module: string, unit: Unit | undefined): Promise<boolean> {
    const [warnings, summary] = (await this.maude.ask(`show summary ${module} .`)).split(
      'Grammar:',
    );
    this.note(warnings, unit);
    return summary !== undefined;
  }

  /** False if this Maude is left in an unknown state, so that another is needed. */
  private async enter(program: Program): Promise<boolean> {
    const version = (this.version = await this.maude.version);
    for (const part of program.parts) {
      if (part.kind === 'directive') {
        this.note(await this.maude.ask(part.text));
        continue;
      }
      await this.options.before?.(part, this);
      if (this.broken.has(part)) continue;
      const refusal = refuse(part, version);
      const error = refusal ?? (await this.enterUnit(part));
      if (error) this.broken.set(part, error);
      if (error && !refusal) return false;
      if (!error && part.module.keyword !== 'view' && this.options.flattens?.(part))
        await this.flatten(part.module.name, part);
    }
    await this.maude.ask(`${resetImports(program)}\n${PRINTING}`);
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
      const text = excerptOf(untagged(message));
      if (!about) return { unit: about, error: new SliceError('bad-input', text), fatal };
      const at = place?.line ?? about.file.locate(about.module.start).line;
      const { name } = about.module;
      const unparsed = fatal && !message.includes('syntax error');
      const cause = unparsed ? `text in ${name} does not parse: ${text}` : `in ${name}: ${text}`;
      const slip = unparsed && slipBehind(about, at, text);
      if (slip) return { unit: about, error: slip, fatal };
      const error =
        fatal && about.module.fullMaude
          ? about.file.error(
              at,
              `${cause} (it may need Full Maude itself)`,
              CORE_ONLY,
              'unsupported',
            )
          : about.file.error(at, cause, upgradeHint(message, this.version));
      return { unit: about, error, fatal };
    });
    this.complaints.push(...complaints);
    return complaints;
  }

  /**
   * After a syntax error Maude may drop out of the module and run the rest of it as commands. So
   * the text goes piece by piece, and stops as soon as Maude has left the module.
   */
  private async enterUnit(unit: Unit): Promise<SliceError | undefined> {
    const pieces = piecesOf(unit, this.options.tagging);
    const { file, module } = unit;
    let fileLine = file.locate(module.start).line;
    const heard: Complaint[] = [];
    for (const [i, piece] of pieces.entries()) {
      const last = i === pieces.length - 1;
      const { output, complete, inModule, nextLine } = await this.maude.feed(piece, last);
      const lines = piece.split('\n').length;
      this.stretches.push({ inputLine: nextLine - lines, fileLine, lines, unit });
      fileLine += lines - 1;
      const complaints = this.note(output, unit);
      heard.push(...complaints);
      const syntaxError = heard.find(({ error }) => error.message.includes('syntax error'))?.error;
      // Maude skips a bad declaration and goes on, but it does not get over a bad header.
      if (syntaxError && (i === 0 || (last ? !complete : !inModule))) return syntaxError;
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

const upgradeHint = (warning: string, version: string): string | undefined =>
  /module (MODEL-CHECKER|LTL)\+ does not exist/.test(warning) && !isAtLeast(version, '3.5')
    ? `it came with Maude 3.5, and this is Maude ${version}: ${GET_NEWER_MAUDE}`
    : undefined;

/** Why a module is not to be given to this Maude at all. */
function refuse({ file, module }: Unit, version: string): SliceError | undefined {
  if (['omod', 'oth'].includes(module.keyword) && !isAtLeast(version, '3.3')) {
    const message = `${module.keyword} ${module.name} needs Maude 3.3 or later, and this is Maude ${version}`;
    return file.errorAt(module.start, message, GET_NEWER_MAUDE, 'unsupported');
  }
  const { flaw } = module;
  if (flaw?.unsupported) return file.errorAt(flaw.at, flaw.message, CORE_ONLY, 'unsupported');
  return flaw && file.errorAt(flaw.at, flaw.message);
}
