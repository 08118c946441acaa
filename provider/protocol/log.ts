const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'off'];

/** go-plugin stops parsing a line at 64 KiB, and JSON may spend six bytes on a character. */
const PIECE = /[^\r\n]{1,8000}/gu;

/** Writes to Terraform's log, in hclog's JSON form, if the user asked for that level. */
export function log(level: 'debug' | 'info' | 'warn', message: string): void {
  const wanted = process.env.TF_LOG_PROVIDER || process.env.TF_LOG || 'off';
  // Terraform treats any other value, such as JSON or 1, as the most verbose level.
  if (LEVELS.indexOf(level) < LEVELS.indexOf(wanted.toLowerCase())) return;

  // hclog's time format has exactly six decimals.
  const timestamp = new Date().toISOString().replace('Z', '000Z');
  for (const [piece] of message.matchAll(PIECE)) {
    process.stderr.write(`${JSON.stringify({ '@level': level, '@message': piece, '@timestamp': timestamp })}\n`);
  }
}
