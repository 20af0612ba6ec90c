import type { Position } from '../slice/criteria.js';
import type { Derivation } from '../trace/derivation.js';
import type { Display, Question, Settings } from './settings.js';

/** What the parts of the page may ask of it. */
export interface Controls {
  readonly full: Derivation;
  /** The settings that the page opened with. */
  readonly first: Settings;
  readonly settings: Settings;
  ask(change: Partial<Question>): void;
  pick(state: number, position: Position, adding: boolean): void;
  travel(way: 'undo' | 'redo'): void;
  show(change: Partial<Display>): void;
  toggle(list: 'open' | 'whole' | 'listed', state: number): void;
  visit(state: number, scroll?: boolean): void;
  goTo(state: number): void;
  /** Shows a state in full, with a text in it highlighted. */
  showFound(state: number, text: string): void;
  hint(text: string | undefined): void;
  notify(text: string): void;
}
