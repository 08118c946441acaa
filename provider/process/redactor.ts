import { StringDecoder } from 'node:string_decoder';
import { base64FormsOf, formsOf } from './secret-forms';

export const REDACTED = '(secret)';

/** Shorter sensitive values are not hidden in logs, because hiding every "1" or "on" would make a log unreadable. */
export const SHORTEST_HIDDEN = 3;

/** In outputs, a shorter secret counts only as a whole word: `deploy` is also the start of `deployment-17`. */
const SHORTEST_UNMISTAKABLE = 12;

export interface RedactingStream {
  push(chunk: Buffer): void;
  end(): void;
}

/** Replaces secrets, in any of their usual encodings, with `(secret)`. */
export class Redactor {
  /** The name of each secret, by its value. */
  private readonly names = new Map<string, string>();
  /** The secret that each form stands for. */
  private readonly forms = new Map<string, string>();
  /** The number of secrets in `earlier` and in this redactor when `addPartlyRedacted` last ran. */
  private compared = '';

  /** `earlier` is a redactor that the text has already passed through, and that may have replaced a part of one of these secrets. */
  public constructor(private readonly earlier?: Redactor) {}

  public add(secret: string, name = 'a secret'): void {
    if (this.names.has(secret)) return;
    this.names.set(secret, name);
    for (const form of formsOf(secret)) this.forms.set(form, secret);
  }

  public text(text: string): string {
    return this.redact(text, 0, text.length).shown;
  }

  /** Redacts a value that goes into state, where replacing too much also does harm. It also returns the names of the secrets found. */
  public output(text: string): { shown: string; secrets: string[] } {
    const found = new Set<string>();
    const { shown } = this.redact(text, 0, text.length, (form, at) => {
      const secret = this.forms.get(form) as string;
      const counts = [...secret].length >= SHORTEST_UNMISTAKABLE || isWholeWord(text, at, form) || base64FormsOf(secret).includes(form);
      if (counts) found.add(this.names.get(secret) as string);
      return counts;
    });
    return { shown, secrets: [...found] };
  }

  /** For one stream of UTF-8. However it is split, `write` gets what `text` would give for the whole. */
  public stream(write: (text: string) => void): RedactingStream {
    const decoder = new StringDecoder('utf8');
    let held = '';
    let hidden = 0;
    const release = (text: string, end: number): void => {
      const { shown, position } = this.redact(text, hidden, end);
      held = text.slice(end);
      hidden = position - end;
      if (shown !== '') write(shown);
    };
    return {
      push: (chunk): void => {
        const text = held + decoder.write(chunk);
        release(text, this.undecidedFrom(text));
      },
      end: (): void => {
        const text = held + decoder.end();
        release(text, text.length);
      },
    };
  }

  /**
   * Redacts up to `end`, given that an earlier marker stands for the first `hidden` characters. Secrets that overlap
   * share a marker. `position` is how far the text is dealt with: past `end`, when a secret reaches beyond it.
   */
  private redact(
    text: string,
    hidden: number,
    end: number,
    counts: (form: string, at: number) => boolean = () => true,
  ): { shown: string; position: number } {
    this.addPartlyRedacted();
    const matches: [number, number][] = [];
    for (const form of this.forms.keys()) {
      for (let at = text.indexOf(form); at !== -1 && at < end; at = text.indexOf(form, at + 1)) {
        if (counts(form, at)) matches.push([at, at + form.length]);
      }
    }
    let shown = '';
    let position = hidden;
    for (const [from, to] of matches.sort(([left], [right]) => left - right)) {
      if (from >= position) shown += text.slice(position, from) + REDACTED;
      position = Math.max(position, to);
    }
    return { shown: shown + text.slice(position, end), position: Math.max(position, end) };
  }

  private addPartlyRedacted(): void {
    const { earlier, forms, names } = this;
    if (!earlier?.names.size || this.compared === `${earlier.names.size} ${names.size}`) return;
    this.compared = `${earlier.names.size} ${names.size}`;
    for (const [form, secret] of [...forms]) forms.set(earlier.text(form), secret);
  }

  /** The start of the longest suffix that could still become a secret when more text arrives. */
  private undecidedFrom(text: string): number {
    this.addPartlyRedacted();
    let from = text.length;
    for (const form of this.forms.keys()) {
      for (let at = text.indexOf(form[0], text.length - form.length + 1); at !== -1 && at < from; at = text.indexOf(form[0], at + 1)) {
        if (form.startsWith(text.slice(at))) from = at;
      }
    }
    return from;
  }
}

/** An escape before it, such as `%20` or `\n`, ends in a letter or digit but is no part of the word. */
function isWholeWord(text: string, at: number, form: string): boolean {
  const before = text.slice(Math.max(at - 3, 0), at);
  const continuesWord = /[\p{L}\p{N}_]$/u.test(before) && /^[\p{L}\p{N}_]/u.test(form) && !/(%[\da-f]{2}|\\[nrt])$/i.test(before);
  const isContinued = /[\p{L}\p{N}_]$/u.test(form) && /^[\p{L}\p{N}_]/u.test(text.slice(at + form.length, at + form.length + 2));
  return !continuesWord && !isContinued;
}
