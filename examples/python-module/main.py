from cdktf import App, TerraformOutput, TerraformStack
from cdktf_stateful import Handler, ResourceType, StatefulProvider, StatefulResource

app = App()
stack = TerraformStack(app, "example")
StatefulProvider(stack, "stateful")

handler = Handler.from_module("handler/users.py", bundle="handler")
users = ResourceType(stack, "user", schema_file="user.yaml", handler=handler)
alice = StatefulResource(stack, "alice", resource_type=users, desired={"userName": "alice"})
TerraformOutput(stack, "home", value=alice.output_string("homePath"))

app.synth()
