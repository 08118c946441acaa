import { TerraformStack } from 'cdktf';
import { Construct } from 'constructs';
import { Prop } from './private/prop';
import { pathInStack, setOldPath } from './private/stack/moves';
import { isToken } from './private/values';

/** Keeps the objects of constructs that are renamed or regrouped. */
export class StatefulMoves {
  /**
   * Says that `scope` used to be at `path`. Every map, string, object, file and typed resource in it is moved in state, also one that is
   * added after this call, and no command but read runs. Resources of other providers are not moved.
   * @param scope the construct in its new place
   * @param path its earlier construct path without the stack's own, such as `web/config`; or `.` if its children were directly in the stack
   */
  public static fromPath(scope: Construct, path: string): void {
    const prop = new Prop(scope, 'StatefulMoves.fromPath');
    if (typeof path !== 'string' || isToken(path)) prop.refuse('needs the old path as literal text, such as "web/config".');
    const ids = path === '.' ? [] : path.split('/');
    if (ids.some((id) => ['', '.', '..'].includes(id.trim()))) {
      prop.refuse(`got the malformed path "${path}". Give the construct IDs below the stack, such as "web/config", or "." for the stack.`);
    }
    if (/^stateful_\w+\./.test(path)) prop.refuse(`needs a construct path, but "${path}" is a Terraform address. Use moveFromId for that.`);
    if (ids.join('/') === pathInStack(scope).join('/')) prop.refuse(`got "${path}", where the construct is now. Give its earlier path.`);
    if (path.startsWith(`${TerraformStack.of(scope).node.path}/`)) {
      prop.refuse(`got "${path}", which starts with the stack's name. Leave that out. If a construct had that name, use moveFromId.`);
    }
    setOldPath(scope, ids);
  }

  private constructor() {}
}
