"""The same app as app.ts."""
import sys

from cdktf import App, TerraformCount, TerraformIterator, TerraformOutput, TerraformStack, Token
from cdktf_stateful import (
    Command, Handler, ResourceType, StatefulFile, StatefulMap, StatefulMoves, StatefulObject, StatefulProvider, StatefulResource,
    StatefulString,
)
from constructs import Construct

stage = int(sys.argv[1])
app = App()
stacks = [TerraformStack(app, name) for name in ("one", "two")]
for each in stacks:
    StatefulProvider(each, "stateful")
stack = stacks[1 if stage == 2 else 0]

write = Command.shell('cat > "store/$NAME"; echo write >> events')
read = Command.shell('test -f "store/$NAME" || exit 44; cat "store/$NAME"')
delete = Command.shell('rm "store/$NAME"; echo delete >> events')
users = ResourceType(stack, "user", schema_file="user.yaml", handler=Handler.from_module("user.mjs"))


def fill(scope, group, is_repeated):
    for_each = TerraformIterator.from_list(["a", "b"]) if is_repeated else None
    count = TerraformCount.of(2) if is_repeated else None
    key, index = (Token.as_string(for_each.key), Token.as_string(count.index)) if is_repeated else ("", "")

    def commands(name):
        return {"environment": {"NAME": group + name}, "on_update": write, "on_delete": delete}

    StatefulString(scope, "string", count=count, desired="text", **commands(f"string{index}"))
    StatefulObject(scope, "object", count=count, desired={"name": group + index}, on_read=read, **commands(f"object{index}"))
    StatefulFile(scope, "file", for_each=for_each, path=f"store/{group}file{key}", content="text")
    StatefulResource(scope, "typed", for_each=for_each, resource_type=users, desired={"userName": group + key})
    return StatefulMap(scope, "map", for_each=for_each, desired={"name": group + key}, on_read=read, **commands(f"map{key}"))


parents = ["old", "new", "newest"]
parent = Construct(stack, parents[stage])
if stage > 0:
    StatefulMoves.from_path(parent, parents[stage - 1])
many = fill(parent, "many", True)
service = Construct(stack, "service") if stage > 0 else stack
single = fill(service, "single", False)
if stage == 1:
    StatefulMoves.from_path(service, ".")
TerraformOutput(stack, "real", value=[single.real, many.real_of("b")])

app.synth()
