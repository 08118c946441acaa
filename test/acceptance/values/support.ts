import { Command, StatefulMap, StatefulString } from 'cdktf-stateful';

const NOTE = 'echo "$STATEFUL_EVENT $NAME" >> events';

/** Shell text for an object that is the file `$NAME`. */
export const FILE = {
  write: `${NOTE}; cat > "$NAME"`,
  read: 'test -f "$NAME" || exit 44; cat "$NAME"',
  remove: `${NOTE}; rm "$NAME"`,
};

function fileProps(name, desired, props) {
  const commands = { onUpdate: Command.shell(FILE.write), onRead: Command.shell(FILE.read), onDelete: Command.shell(FILE.remove) };
  return { desired, ...commands, ...props, environment: { NAME: name, ...props.environment } };
}

export const fileMap = (scope, name, desired, props = {}) => new StatefulMap(scope, name, fileProps(name, desired, props));
export const fileString = (scope, name, desired, props = {}) => new StatefulString(scope, name, fileProps(name, desired, props));
