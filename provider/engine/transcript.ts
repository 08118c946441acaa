import { Redactor } from '../process/redactor';

const TAIL_CHARACTERS = 4000;
const TAIL_LINES = 40;

/** The log of one attempt: passed on as it comes, with sensitive values hidden, and its end kept for an error. */
export class Transcript {
  private readonly stream: ReturnType<Redactor['stream']>;
  private tail = '';
  private cut = false;

  public constructor(hidden: Redactor, write: (text: string) => void) {
    this.stream = hidden.stream((text) => {
      write(text);
      this.cut ||= this.tail.length + text.length > TAIL_CHARACTERS;
      this.tail = (this.tail + text).slice(-TAIL_CHARACTERS);
    });
  }

  public readonly add = (text: string): void => this.stream.push(Buffer.from(text));

  /** Gives the end of the log. It is indented, because Terraform wraps other lines. */
  public close(): string {
    this.stream.end();
    if (this.tail.trim() === '') return '';
    const lines = this.tail.trimEnd().split(/\r?\n/);
    const shown = lines.slice(-TAIL_LINES).map((line) => `  ${line}`).join('\n');
    return `${this.cut || lines.length > TAIL_LINES ? 'The end of its log' : 'Its log'}:\n${shown}`;
  }
}
