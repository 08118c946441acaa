import { executablePath, LOCAL_MIRROR } from '../../../provider/install/mirror';
import { JOB_VARIABLE } from '../../../provider/settings/wiring';

/** Patterns for `uname -sm`. The first match wins, and macOS on arm64 can run either. */
const MACHINES = {
  linux_amd64: 'Linux?x86_64',
  linux_arm64: 'Linux?aarch64 | Linux?arm64',
  darwin_arm64: 'Darwin?arm64',
  darwin_amd64: 'Darwin*',
};

interface Executables {
  readonly version: string;
  readonly platforms: readonly string[];
}

/**
 * Shell code that passes the request to the shared helper of this Terraform run, and starts that helper if needed. See
 * compat/classic/helper/server.ts.
 */
const throughServer = (helper: string): string => `run=\${0%/*}/run/$PPID
# Whoever can write there sees requests and gives their results. The helper also clears out the parent, which must not be a link.
ours() { [ -O "$1" ] && [ ! -L "$1" ]; }
claim() {
  ours "\${run%/*}" && ours "$run" || return
  case $(ls -ldn "$run") in drwx--[-S]---*) ;; *) return 1 ;; esac
  read -r slots <"$run/free" || return
  set -C
  for slot in $slots; do
    if true >"$run/$slot.job"; then set +C; return 0; fi
  done
  set +C; return 1
}
if [ ! -d "$run" ] && mkdir -p "\${run%/*}" 2>/dev/null && ours "\${run%/*}" && mkdir -m 700 "$run" 2>/dev/null; then
  ${helper} serve "$run" </dev/null >/dev/null 2>&1 &
fi
# Ten requests come at once, and waiting for it costs less than starting Node for each.
ticks=40
while [ -d "$run" ] && [ ! -e "$run/free" ] && [ "$ticks" -gt 0 ] && sleep 0.05 2>/dev/null; do ticks=$((ticks - 1)); done
if claim 2>/dev/null; then
  slot=$run/$slot
  # It is appended, because ext4 writes a file to disk at once if it was truncated.
  if [ -n "\${2-}" ]; then printf %s "$2"; elif [ "$1" = read ]; then cat; else
    index=0
    while eval "part=\\\${${JOB_VARIABLE}$index-}"; [ -n "$part" ]; do printf %s "$part"; index=$((index + 1)); done
  fi >>"$slot.job" || exit 1
  # Opened in this way, a FIFO never waits for a helper that has died.
  exec 4<>"$slot.out" 3<"$slot.out" 4>&- 5<"$slot.job"
  echo "\${slot##*/} $$ $1" 1<>"$run/requests"
  cat <&3 || exit 1
  if [ -f "$slot.exit" ] || [ ! -d "$run" ]; then
    { read -r code && { [ "$code" = 0 ] || cat >&2; }; } <"$slot.exit" || echo 'The helper was stopped. Run Terraform again.' >&2
    exit "\${code:-1}"
  fi
  # It died without having taken the request.
  rm -f "$slot.job"; exec <&5 3<&- 5<&-
fi
`;

/** Sets `$program` to this machine's single executable. */
function chooseExecutable({ version, platforms }: Executables): string {
  const cases = Object.entries(MACHINES)
    .filter(([platform]) => platforms.includes(platform))
    .map(([platform, pattern]) => `  ${pattern}) program=\${0%/*}/../${LOCAL_MIRROR}/${executablePath(version, platform)} ;;\n`);
  return `case $(uname -sm) in
${cases.join('')}  *) echo "This stack has no provider for $(uname -sm). Add it to binaries.platforms." >&2; exit 1 ;;
esac
`;
}

/** The shell script that Terraform runs. With `shared`, most requests start no Node process of their own. */
export function helperLauncher(shared: boolean, executables?: Executables): string {
  const helper = executables ? '"$program"' : 'node "$0.cjs"';
  const choice = executables ? chooseExecutable(executables) : '';
  return `#!/bin/sh
# On Ctrl-C Terraform kills its direct child, so this shell stands between: the helper lives on to stop commands gracefully.
trap : INT
export STATEFUL_JOB_TERRAFORM_PID="$PPID" STATEFUL_JOB_LAUNCHER_PID="$$"
${choice}${shared ? throughServer(helper) : ''}${helper} "$@"
exit $?
`;
}
