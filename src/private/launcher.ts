import { JOB_VARIABLE } from '../../provider/contract/wiring';

/** Hands the job to the helper that serves this Terraform process, as provider/classic/server.ts describes, or starts that helper. */
const THROUGH_SERVER = `run=\${0%/*}/run/$PPID
claim() {
  read -r slots <"$run/free" || return
  set -C
  for slot in $slots; do
    if true >"$run/$slot.job"; then set +C; return 0; fi
  done
  set +C; return 1
}
if claim 2>/dev/null; then
  slot=$run/$slot
  if [ "$1" = read ]; then cat; else
    index=0
    while eval "part=\\\${${JOB_VARIABLE}$index-}"; [ -n "$part" ]; do printf %s "$part"; index=$((index + 1)); done
  fi >"$slot.job" || exit 1
  # Opened in this way, a FIFO never waits for a helper that has died.
  exec 4<>"$slot.out" 3<"$slot.out" 4>&- 5<"$slot.job"
  echo "\${slot##*/} $$ $1" 1<>"$run/requests"
  cat <&3 || exit 1
  if [ -f "$slot.exit" ] || [ ! -d "$run" ]; then
    { read -r code && { [ "$code" = 0 ] || cat >&2; }; } <"$slot.exit" || echo 'The helper was stopped. Run Terraform again.' >&2
    exit "\${code:-1}"
  fi
  # It died without having taken the job.
  rm -f "$slot.job"; exec <&5 3<&- 5<&-
elif [ ! -d "$run" ] && mkdir -p "\${run%/*}" 2>/dev/null && mkdir -m 700 "$run" 2>/dev/null; then
  node "$0.cjs" serve "$run" </dev/null >/dev/null 2>&1 &
fi
`;

/** The shell script that Terraform runs. With `shared`, most jobs start no Node process of their own. */
export function helperLauncher(shared: boolean): string {
  return `#!/bin/sh
# On Ctrl-C Terraform kills its direct child, so this shell stands between: the helper lives on to stop commands gracefully.
trap : INT
export STATEFUL_JOB_TERRAFORM_PID="$PPID" STATEFUL_JOB_LAUNCHER_PID="$$"
${shared ? THROUGH_SERVER : ''}node "$0.cjs" "$@"
exit $?
`;
}
