/*
 * The commands of `StatefulFile`, in POSIX shell so that they also run over SSH. They get FILE_PATH, FILE_HOST and FILE_MODE.
 * A directory's digest is that of a sorted listing; `digestOf` in file-source.ts makes the same one.
 */

const COMMON = `set -e
case $FILE_PATH in /*) target=$FILE_PATH ;; *) target=./$FILE_PATH ;; esac
if command -v sha256sum >/dev/null; then sum=sha256sum; else sum='shasum -a 256'; fi
`;

export const READ_FILE = `${COMMON}if [ ! -e "$target" ]; then
  # A directory that cannot be entered hides what is in it.
  parent=$(dirname "$target"); while [ ! -e "$parent" ]; do parent=$(dirname "$parent"); done
  [ ! -d "$parent" ] || [ -x "$parent" ] || { echo "No permission to look in $parent." >&2; exit 1; }
  exit 44
fi
# One step at a time, since a pipeline hides the failure of all its commands but the last.
if [ -d "$target" ]; then
  list=$(cd "$target" && find . -type f -exec $sum {} + && find . ! -type f && find . -type f -perm -100 -exec printf 'x %s\\n' {} +)
  list=$(printf '%s\\n' "$list" | LC_ALL=C sort)
  sha256=$(printf '%s\\n' "$list" | $sum)
elif [ -f "$target" ]; then sha256=$($sum <"$target")
else echo "$FILE_PATH is neither a file nor a directory. Remove it, or choose another path." >&2; exit 1; fi
mode=$(stat -L -c %a "$target" 2>/dev/null || stat -L -f %Mp%Lp "$target")
printf '{"sha256":"%s","mode":"%04o"}' "\${sha256%% *}" "0$mode"`;

export function deleteFile(isDirectory: boolean): string {
  return `rm -${isDirectory ? 'r' : ''}f -- "$FILE_PATH"`;
}

/**
 * The script that writes the target. `fill` writes the content to "$new", which is then renamed to the target. The ID is a hash of the host
 * and path, so that a create-before-destroy replacement does not delete the file that it has just written.
 */
function write(fill: string): string {
  return `${COMMON}refuse() { printf '%s %s. Remove it, or choose another path.\\n' "$FILE_PATH" "$1" >&2; exit 1; }
id=$(printf %s "$FILE_HOST:$FILE_PATH" | $sum)
mkdir -p "$(dirname "$target")"
work=$(dirname "$target")/.stateful-$$
mkdir -m 700 "$work"
trap 'rm -rf "$work"' EXIT
trap 'exit 143' TERM
new=$work/new
${fill}
# A directory inherits this bit, and an octal mode does not clear it.
chmod -R g-s "$new"
chmod "$FILE_MODE" "$new"
if [ -d "$target" ]; then
  [ -d "$new" ] || refuse 'is a directory'
  [ "$STATEFUL_EVENT" != create ] || refuse 'already exists, and delete would remove all that is in it'
  trap '' TERM
  mv "$target" "$work/old"
  mv "$new" "$target" || { mv "$work/old" "$target"; exit 1; }
elif [ -e "$target" ] && [ -d "$new" ]; then refuse 'is not a directory'
elif [ -e "$target" ] && [ ! -f "$target" ]; then refuse 'is not a regular file'
else mv -f "$new" "$target"; fi
printf '{"id":"%s"}' "\${id%% *}" >"$STATEFUL_OUTPUT"
`;
}

/** The first key of the desired value is `content_base64`. */
export const WRITE_CONTENT = write('cut -d \'"\' -f 4 | base64 -d >"$new"');

/**
 * The start of a script that has a source's files appended to it. An index of $2 bytes starts at byte $1, and the files' bytes follow it.
 * Each line of the index is `MODE START SIZE NAME`, where the mode of a directory is `d`.
 */
export const WRITE_SOURCE = `#!/bin/sh
${write(`part() { tail -c "+$(($1 + 1))" "$0" | head -c "$2"; }
part "$1" "$2" >"$work/index"
while IFS= read -r line; do
  mode=\${line%% *}; line=\${line#* }; start=\${line%% *}; line=\${line#* }; size=\${line%% *}; file=$new\${line#* }
  if [ "$mode" = d ]; then mkdir -m 755 "$file"; continue; fi
  if [ "$size" = 0 ]; then : >"$file"; else part $(($1 + $2 + start)) "$size" >"$file"; fi
  [ $(($(wc -c <"$file"))) = "$size" ]
  chmod "$mode" "$file"
done <"$work/index"`)}exit
`;
