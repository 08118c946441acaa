import { StringDecoder } from 'node:string_decoder';
import { formsOf } from './secret-forms';

const MARKER = '(secret)';

export interface RedactingStream {
  push(chunk: Buffer): void;
  end(): void;
}

/** Replaces secrets, in any of their usual encodings, with `(secret)`. */
export class Redactor {
  private readonly secrets = new Set<string>();
  private readonly forms = new Set<string>();

  public add(secret: string): void {
    if (this.secrets.has(secret)) return;
    this.secrets.add(secret);
    for (const form of formsOf(secret)) this.forms.add(form);
  }

  public text(text: string): string {
    return this.redact(text, 0, text.length).shown;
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
  private redact(text: string, hidden: number, end: number): { shown: string; position: number } {
    const matches: [number, number][] = [];
    for (const form of this.forms) {
      for (let at = text.indexOf(form); at !== -1 && at < end; at = text.indexOf(form, at + 1)) matches.push([at, at + form.length]);
    }
    let shown = '';
    let position = hidden;
    for (const [from, to] of matches.sort(([left], [right]) => left - right)) {
      if (from >= position) shown += text.slice(position, from) + MARKER;
      position = Math.max(position, to);
    }
    return { shown: shown + text.slice(position, end), position: Math.max(position, end) };
  }

  /** Where the longest ending starts that more text could turn into a secret. */
  private undecidedFrom(text: string): number {
    let from = text.length;
    for (const form of this.forms) {
      for (let at = text.indexOf(form[0], text.length - form.length + 1); at !== -1 && at < from; at = text.indexOf(form[0], at + 1)) {
        if (form.startsWith(text.slice(at))) from = at;
      }
    }
    return from;
  }
}
