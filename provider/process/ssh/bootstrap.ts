import { basename, posix } from 'node:path';
import { Command } from '../command';
import { Execution } from '../execution';
import { cannotStart } from '../process-error';
import { interpreterOf, isBinary } from '../interpreter';
import { invocationOf } from '../invocation';
import { GRACE_MS } from '../process-tree';
import { Scratch } from '../scratch';
import { neighboursOf, normaliseScript } from '../script-files';

/*
 * The script that runs on the host. It needs only a POSIX shell and the standard utilities, and is the same for every command.
 * The user's values arrive on standard input, as one-line instructions with `printf %b` escapes. After the last instruction, "R",
 * it prints a start marker and waits for "go". So a session whose start we never saw has run nothing, and is safe to try again.
 * Then it runs the command and waits for one more line: "done", or anything else (the end of input too) to stop the command.
 *
 * A marker is a line with a random token that the command cannot know. Markers divide the script's output:
 *
 *   standard output: start, the command's output, exit CODE, then after that last line: output, the output file
 *   standard error:  start, the command's log, exit
 *
 * The command's output passes through `cat` processes, so that a background child can keep writing when the connection is gone.
 * Processes are signalled one by one: the only group that the command has is this shell's own. Its descendants come first,
 * from the top down, so that no shell sees its child end and goes on to the next command. The rest of the group follows.
 */
const SCRIPT = `
_umask=$(umask); umask 077; _nl=$(printf "\\nx"); _nl=\${_nl%x};
IFS= read -r _mark || exit 1;
_dir=\${TMPDIR:-/tmp}/cdktf-stateful-$_mark; mkdir "$_dir" || exit 1; trap "rm -rf \\"\\$_dir\\"" EXIT;
mkdir "$_dir/code" && mkfifo "$_dir/out" "$_dir/err" && : >"$_dir/output" || exit 1;
mark() { printf "\\036%s %s\\n" "$_mark" "$1"; };
decode() { _text=$(printf "%bx" "$1"); _text=\${_text%x}; };
receive() {
  : >"$2" || exit 1; _left=$1;
  while [ "$_left" -gt 0 ]; do
    _block=$((_left < 65536 ? _left : 65536)); dd bs=$_block count=$((_left / _block)) >>"$2" 2>/dev/null || exit 1;
    _before=$_left; _left=$(($1 - $(wc -c <"$2"))); [ "$_left" -lt "$_before" ] || exit 1;
  done;
};
set --; _variables=;
while IFS= read -r _line || exit 1; do
  case $_line in
    A*) decode "\${_line#?}"; set -- "$@" "$_text";;
    P*) decode "\${_line#?}"; set -- "$@" "$_dir/$_text"; chmod 700 "$_dir/$_text";;
    V*) _variables=\${_line#?}$_nl$_variables;;
    L*) _variables=\${_line#?}$_dir/\${_file}$_nl$_variables;;
    F*) decode "\${_line#* }"; _file=$_text; _line=\${_line#?}; receive "\${_line%% *}" "$_dir/$_file";;
    M*) decode "\${_line#?}"; umask 022; mkdir -p "$_dir/$_text" || exit 1;;
    X) chmod 755 "$_dir/$_file" || exit 1;;
    D*) decode "\${_line#?}"; _work=$_text;;
    R) break;;
  esac;
done;
cd "$_work" || exit 1;
relay() { trap "" TERM; exec 3<"$1"; cat <&3 & echo $! >"$1.pid"; wait; exec cat <&3 >/dev/null 2>&1; };
mark start; mark start >&2; IFS= read -r _line && [ "$_line" = go ] || exit 1;
relay "$_dir/out" & relay "$_dir/err" >&2 &
(
  trap : TERM;
  (
    umask "$_umask"; set -f; IFS=$_nl; set -- . "$@"; for _line in $_variables; do decode "$_line"; set -- "$_text" "$@"; done;
    until [ "$1" = . ]; do export "$1"; shift; done; shift; exec "$@"
  ) <"$_dir/input";
  mark "exit $?"; mark exit >&2;
) >"$_dir/out" 2>"$_dir/err" &
_runner=$!; trap "" PIPE HUP;
table() {
  if [ -r /proc/self/stat ]; then
    for _stat in /proc/[0-9]*/stat; do
      IFS= read -r _line <"$_stat" || continue; set -- \${_line##*) }; [ "$1" = Z ] || echo "\${_line%% *} $2 $3";
    done;
  else ps -A -o pid= -o ppid= -o pgid=; fi >"$_dir/table" 2>/dev/null;
};
signal() {
  table; _found=" ";
  for _own in none $$; do
    _more=1;
    while [ -n "$_more" ]; do
      _more=;
      while read -r _pid _parent _group; do
        case "$_found$$ $PPID $_timer " in *" $_pid "*) continue;; esac;
        case "$_seen$_found" in *" $_pid "*|*" $_parent "*) ;; *) [ "$_group" = $_own ] || continue;; esac;
        [ "$_pid" -gt 1 ] && kill -s "$1" "$_pid" 2>/dev/null && _found="$_found$_pid " && _more=1;
      done <"$_dir/table";
    done;
  done;
  _seen=$_found; [ "$_found" != " " ];
};
IFS= read -r _line;
if [ "$_line" = done ]; then
  for _file in out err; do read -r _pid <"$_dir/$_file.pid" && kill -s KILL "$_pid"; done 2>/dev/null;
else
  sleep ${GRACE_MS / 1000} >/dev/null 2>&1 & _timer=$!; _seen=" $_runner "; signal TERM;
  while kill -s 0 "$_timer" 2>/dev/null && signal 0; do sleep 0.1 2>/dev/null || sleep 1; done;
  _timer=; signal KILL;
fi;
mark output; cat "$_dir/output"
`;

/** The user's login shell, which may be any shell, parses this first. So the script has no single quote, and is joined into one line. */
export const BOOTSTRAP = `exec /bin/sh -c '${SCRIPT.replace(/\n\s*/g, ' ')}'`;

/** What the script reads before it runs the command. Throws a `ProcessError`. */
export function instructionsFor(mark: string, command: Omit<Command, 'secrets'>, directory: string, execution: Execution): Buffer {
  const { input, variables, files = {}, outputFile } = execution;
  const line = (code: string, text = ''): Buffer => Buffer.from(`${code}${escaped(text)}\n`);
  const file = (name: string, content: Buffer): Buffer[] => [line(`F${content.length} `, name), content];
  const named = Object.entries({ ...files, ...outputFile && { [outputFile]: '' } });
  return Buffer.concat([
    line(mark),
    ...file('input', Buffer.from(input)),
    ...Object.entries({ ...command.environment, ...variables }).map(([name, value]) => line('V', `${checked(name, value)}=${value}`)),
    ...named.flatMap(([name, content]) => [...file(name === outputFile ? 'output' : name, Buffer.from(content)), line('L', `${name}=`)]),
    ...programInstructions(command, line, file),
    // With its dot, a relative path cannot be taken for an option, or found through CDPATH.
    line('D', directory.startsWith('/') ? directory : `./${directory.replace(/^~(\/|$)/, '')}`),
    line('R'),
  ]);
}

function programInstructions(
  { program }: Pick<Command, 'program'>,
  line: (code: string, text: string) => Buffer,
  file: (name: string, content: Buffer) => Buffer[],
): Buffer[] {
  const words = (argv: readonly string[]): Buffer[] => argv.map((word) => line('A', word));
  if (program.kind !== 'script') return words(invocationOf(program, new Scratch(), 'linux').argv);
  const name = `code/${program.bundle?.script ?? basename(program.name)}`;
  const directories = new Set(program.bundle?.files.map((bundled) => posix.dirname(`code/${bundled.name}`)));
  const binary = isBinary(program.content);
  const content = binary ? program.content : normaliseScript(program);
  const interpreter = binary ? [] : [...interpreterOf(program.name, content, 'linux')];
  return [
    ...[...directories].map((directory) => line('M', directory)),
    ...neighboursOf(program).flatMap((other) =>
      [...file(`code/${other.name}`, other.content), ...other.isExecutable ? [line('X', '')] : []]),
    ...file(name, content),
    ...words(interpreter.map((word) => (word === process.execPath ? 'node' : word))),
    line('P', name),
    ...words(program.args),
  ];
}

function escaped(text: string): string {
  return text.replaceAll('\\', '\\\\').replaceAll('\n', '\\n');
}

function checked(name: string, value: string): string {
  if (/^[A-Za-z_]\w*$/.test(name) && !value.includes('\0')) return name;
  throw cannotStart(`a remote shell cannot set the variable ${JSON.stringify(name)}`,
    'Over SSH, a name has only letters, digits and underscores, and a value has no NUL byte.');
}
