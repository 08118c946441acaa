/*
 * A diagnostic is a summary, and a text that holds its cause and its fixes. The text stays data until it is shown, and is then rendered
 * for its reader. A plain string is always shown as it is, so what a server, a command or an author has said is never changed.
 */

/** An option that some kinds of resource lack. `definition` stands for any other part of a type: its options, schema and methods. */
export type Need = 'definition' | 'replaceOn' | 'ignoreDrift' | 'retries' | 'timeoutSeconds' | 'goneExitCodes' | 'ownCommands';

/** Who a diagnostic is for. By default, that is someone who defines the resource, in CDKTF or HCL. */
export interface Reader {
  /** The user of a built provider, who can change only the provider block and the resource's own block. */
  readonly isBuilt?: boolean;
  /** How this reader sets the time limit, if not with `timeoutSeconds`. */
  readonly timeLimit?: string;
}

/** Whole sentences of advice. In a built provider, only the author can act on a fix that has `needs`. */
export interface Fix {
  readonly needs?: Need;
  say(reader: Reader): string;
}

/** The parts of a list are joined by a space, unless there is a line break between them already. Empty parts are left out. */
export type Text = string | Fix | false | undefined | readonly Text[];

/** An error for the user. `summary` is one line that says what failed, and `text` gives the cause and the fixes. */
export class DiagnosticError extends Error {
  /** The text, for the default reader. To build another diagnostic from this one, use `text`. */
  public readonly detail: string;

  public constructor(
    public readonly summary: string,
    public readonly text: Text,
    /** The attribute at fault, then keys and indexes within it. */
    public readonly path?: readonly (string | number)[],
  ) {
    super(`${summary}\n\n${render(text)}`);
    this.detail = render(text);
  }
}

export function fix(needs: Need, text: string): Fix {
  return { needs, say: () => text };
}

/** A fix that every reader can act on, but that names something which a built provider calls otherwise. */
export function spelled([name, builtName]: readonly [string, string], say: (name: string) => string): Fix {
  return { say: ({ isBuilt }) => say(isBuilt ? builtName : name) };
}

/** A fix that names the time limit. */
export function timeLimitFix(say: (name: string) => string): Fix {
  return { needs: 'timeoutSeconds', say: ({ timeLimit = 'timeoutSeconds' }) => say(timeLimit) };
}

/** Puts a blank line between the parts that are not empty. */
export function paragraphs(...parts: Text[]): Text {
  return parts.filter((part) => partsOf(part).length > 0).map((part, index) => [index > 0 && '\n\n', part]);
}

export function partsOf(text: Text): (string | Fix)[] {
  if (!text) return [];
  return typeof text === 'string' || 'say' in text ? [text] : text.flatMap(partsOf);
}

export function render(text: Text, reader: Reader = {}): string {
  const parts = partsOf(text);
  const isForAuthor = parts.map((part) =>
    reader.isBuilt && typeof part !== 'string' && part.needs !== undefined && !(part.needs === 'timeoutSeconds' && reader.timeLimit));
  return parts.map((part, index) => {
    const said = typeof part === 'string' ? part : part.say(reader);
    if (!isForAuthor[index]) return said;
    return `${isForAuthor[index - 1] ? '' : '(For the provider\'s author: '}${said}${isForAuthor[index + 1] ? '' : ')'}`;
  }).reduce((all, next) => (all === '' || all.endsWith('\n') || next.startsWith('\n') ? all + next : `${all} ${next}`), '');
}

/** What `read` gives, or `undefined` if it throws a diagnostic, as it does for settings that are not known until apply. */
export function unlessRefused<T>(read: () => T | undefined): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** What an error says below its summary. */
export function textOf(error: unknown): Text {
  return error instanceof DiagnosticError ? error.text : messageOf(error);
}

/** A line for each of the first items, and an indented line that counts the others. */
export function linesFor<T>(items: readonly T[], most: number, describe: (item: T) => string): string {
  const rest = items.length > most ? [`  and ${items.length - most} more`] : [];
  return [...items.slice(0, most).map((item) => describe(item)), ...rest].join('\n');
}
