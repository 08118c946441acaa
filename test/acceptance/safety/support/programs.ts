/**
 * Shell text for every event. An object is the file `objects/[STAGE.]KEY[.REGION]` in `$STORE` or, over SSH, in the home directory.
 * KEY is its ID, or its name if `desired.lookup` is "name", in which case it reports no ID.
 * STAGE comes from the variable, the first argument, or the file `stage` in the working directory.
 * Each run adds the line `EVENT NAME FILE CODE NOTE` to `events`. These files change what it does:
 *
 * - `NAME.id`: the ID that create and update keep the object under. The default is its name.
 * - `NAME.report`: what create and update report, and `NAME.real`: what read prints.
 * - `NAME.broken-EVENT`: the event fails, unless CODE is "fixed". Create fails only after it has made the object.
 * - `NAME.linger`: the next change waits up to three seconds for a second one. If one comes, `NAME.overlap` is made.
 */
export const SHELL = `input=$(cat)
field() { case $input in *"\\"$1\\":\\""*) value=\${input#*\\"$1\\":\\"}; value=\${value%%\\"*} ;; *) value= ;; esac; }
stage=$STAGE$1; [ ! -f stage ] || read -r stage < stage
cd "\${STORE:-$HOME}" || exit 1
[ -d objects ] || mkdir -p objects
field name; name=$value
field region; region=\${REGION:-$value}
field lookup; lookup=$value
event=$STATEFUL_EVENT old=$STATEFUL_ID new=$name
[ "$lookup" = id ] || old=$name
[ ! -f "$name.id" ] || read -r new < "$name.id"
locate() { file=\${stage:+$stage.}$1\${region:+.$region}; }
note() { echo "$event $name $file \${CODE:-first} $NOTE" >> events; }
check() { if [ -f "$name.broken-$event" ] && [ "$CODE" != fixed ]; then echo "The $event is broken." >&2; exit 3; fi; }
locate "$old"
if [ "$event" = read ]; then
  note; check
  [ -f "objects/$file" ] || exit 44
  [ ! -f "$name.real" ] || exec cat "$name.real"
  exec cat "objects/$file"
fi
if [ -f "$name.linger" ]; then
  if mkdir "$name.busy" 2>/dev/null; then
    i=0; while [ ! -f "$name.overlap" ] && [ $((i += 1)) -le 6 ]; do sleep 0.5; done
    rm "$name.linger"
  else : > "$name.overlap"; fi
fi
if [ "$event" = delete ]; then
  note; check
  [ -f "objects/$file" ] || exit 44
  exec rm "objects/$file"
fi
[ "$event" = create ] || rm -f "objects/$file"
locate "$new"
printf %s "$input" > "objects/$file"
note
[ -z "$STATEFUL_OUTPUT" ] || exec > "$STATEFUL_OUTPUT"
if [ -f "$name.report" ]; then cat "$name.report"; elif [ "$lookup" = id ]; then printf '{"id":"%s"}' "$new"; fi
check
`;

/** A universe script for the same objects, whose `id_key` is `id`. */
const UNIVERSE = `#!/bin/sh
input=$(cat)
[ -n "$input" ] || input="{\\"lookup\\":\\"id\\",\\"name\\":\\"$id\\"}"
run() { printf %s "$input" | STATEFUL_EVENT=$1 STATEFUL_ID=$id STATEFUL_OUTPUT= sh "$STORE/object.sh"; }
case $1 in
  exists) run read > /dev/null; case $? in 0) echo true ;; 44) echo false ;; *) exit 1 ;; esac ;;
  create | update) report=$(run "$1") && printf '%s,%s' "\${report%?}" "\${input#?}" ;;
  *) run "$1" ;;
esac
`;

/** JavaScript for `run(event, call)`, which does the same for a module or a worker. */
export const javaScript = (code = 'first') => `import { execFile } from 'node:child_process';
const run = (event, { id, desired, environment, secrets }, ...args) => new Promise((resolve, reject) => {
  const env = { ...process.env, ...environment, ...secrets, CODE: '${code}', STATEFUL_EVENT: event, STATEFUL_ID: id ?? '' };
  execFile('sh', [process.env.STORE + '/object.sh', ...args], { env, maxBuffer: Infinity }, (error, printed) => {
    const result = printed ? JSON.parse(printed) : null;
    if (error && error.code !== 44) reject(Object.assign(error, { outputs: result }));
    else resolve(result);
  }).stdin.end(JSON.stringify(desired));
});
`;

/** JavaScript for a module with these methods. */
export const methods = (...events: string[]) => `{ ${events.map((event) => `${event}: (call) => run('${event}', call)`).join(', ')} }`;

/** JavaScript for a worker, whose `send(reply, event)` writes each reply. */
export const worker = (send: string) => `import { createInterface } from 'node:readline';
const send = ${send};
createInterface({ input: process.stdin }).on('line', async (line) => {
  const { call, event, ...fields } = JSON.parse(line);
  if (!event) return;
  const reply = await run(event, fields, ...process.argv.slice(2))
    .then((result) => ({ result }), ({ message, outputs }) => ({ error: message, outputs: outputs ?? undefined }));
  send(JSON.stringify({ call, ...reply }) + '\\n', event);
});
`;

/** The files of the app. Each notes `code` in `events`, which shows the version that ran. */
export function programs(code = 'first'): Record<string, string> {
  return {
    'object.sh': `#!/bin/sh\nCODE=\${CODE:-${code}}\n${SHELL}`,
    'universe.sh': UNIVERSE,
    'module.mjs': `${javaScript(code)}export default ${methods('create', 'read', 'update', 'delete')};`,
    'no-read.mjs': `${javaScript(code)}export default ${methods('create', 'update', 'delete')};`,
    'no-update.mjs': `${javaScript(code)}export default ${methods('create', 'read', 'delete')};`,
    'worker.mjs': javaScript(code) + worker('(reply) => process.stdout.write(reply)'),
  };
}
