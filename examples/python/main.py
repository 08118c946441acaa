from cdktf import App, TerraformIterator, TerraformOutput, TerraformStack, Token
from cdktf_stateful import Command, Secret, StatefulMap, StatefulMoves, StatefulObject, StatefulProvider

app = App()
stack = TerraformStack(app, "example")
StatefulProvider(stack, "stateful")

settings = StatefulMap(
    stack,
    "settings",
    desired={"foo": "bar"},
    on_update=Command.shell("cat > real.json"),
    on_read=Command.shell("test -f real.json || exit 44; cat real.json"),
    on_delete=Command.exec(["rm", "real.json"]),
)
StatefulMoves.from_path(settings, "config")

names = TerraformIterator.from_list(["web", "api"])
services = StatefulObject(
    stack,
    "services",
    for_each=names,
    desired={
        "name": names.key,
        "port": 8080,
        "public": False,
        "routes": [{"path": "/", "weight": 0.5}],
        "settings": settings.hash,
    },
    environment={"NAME": Token.as_string(names.key)},
    on_update=Command.shell(
        'cat > "$NAME.json"; printf %s "$TOKEN" > "$NAME.token"',
        secrets={"TOKEN": Secret.from_environment("API_TOKEN")},
    ),
    on_read=Command.shell('test -f "$NAME.json" || exit 44; cat "$NAME.json"'),
    on_delete=Command.shell('rm "$NAME.json" "$NAME.token"'),
)

web = services.instance("web")
TerraformOutput(stack, "name", value=web.output_string("name"))
TerraformOutput(stack, "port", value=web.output_number("port"))
TerraformOutput(stack, "route", value=web.output("routes[0]"))
TerraformOutput(stack, "hash", value=web.hash)
TerraformOutput(stack, "real", value=settings.real)

app.synth()
