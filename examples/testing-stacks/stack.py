from cdktf import App, TerraformOutput, TerraformStack
from cdktf_stateful import Command, Handler, StatefulMap, StatefulProvider

from generated.user import User, UserHomeAddressInput, UserType


class TeamStack(TerraformStack):
    def __init__(self, scope, id):
        super().__init__(scope, id)
        StatefulProvider(self, "stateful")
        StatefulMap(
            self,
            "settings",
            desired={"theme": "dark"},
            on_update=Command.shell("cat > settings.json"),
            on_read=Command.shell("cat settings.json || exit 44"),
            on_delete=Command.shell('rm "${FILE}"'),
            environment={"FILE": "settings.json"},
        )
        self.users = UserType(self, "user", handler=Handler.from_module("users.py"))
        address = UserHomeAddressInput(zip_code="10115")
        alice = User(self, "alice", resource_type=self.users, user_name="alice", home_address=address)
        TerraformOutput(self, "home", value=alice.home_path)


if __name__ == "__main__":
    app = App()
    TeamStack(app, "team")
    app.synth()
