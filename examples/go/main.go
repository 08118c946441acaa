package main

import (
	"github.com/aws/jsii-runtime-go"
	stateful "github.com/cdktf-stateful/cdktf-stateful-go/cdktfstateful"
	"github.com/hashicorp/terraform-cdk-go/cdktf"
)

func main() {
	defer jsii.Close()

	app := cdktf.NewApp(nil)
	stack := cdktf.NewTerraformStack(app, jsii.String("example"))
	stateful.NewStatefulProvider(stack, jsii.String("stateful"), nil)

	settings := stateful.NewStatefulMap(stack, jsii.String("settings"), &stateful.StatefulMapProps{
		Desired:  &map[string]*string{"foo": jsii.String("bar")},
		OnUpdate: shell("cat > real.json"),
		OnRead:   shell("test -f real.json || exit 44; cat real.json"),
		OnDelete: stateful.Command_Exec(jsii.Strings("rm", "real.json"), nil),
	})
	stateful.StatefulMoves_FromPath(settings, jsii.String("config"))

	names := cdktf.TerraformIterator_FromList(jsii.Strings("web", "api"))
	services := stateful.NewStatefulObject(stack, jsii.String("services"), &stateful.StatefulObjectProps{
		ForEach: names,
		Desired: map[string]any{
			"name":     names.Key(),
			"port":     8080,
			"public":   false,
			"routes":   []any{map[string]any{"path": "/", "weight": 0.5}},
			"settings": settings.Hash(),
		},
		Environment: &map[string]*string{"NAME": cdktf.Token_AsString(names.Key(), nil)},
		OnUpdate: stateful.Command_Shell(jsii.String(`cat > "$NAME.json"; printf %s "$TOKEN" > "$NAME.token"`), &stateful.ShellOptions{
			Secrets: &map[string]stateful.Secret{"TOKEN": stateful.Secret_FromEnvironment(jsii.String("API_TOKEN"))},
		}),
		OnRead:   shell(`test -f "$NAME.json" || exit 44; cat "$NAME.json"`),
		OnDelete: shell(`rm "$NAME.json" "$NAME.token"`),
	})

	output := func(name string, value any) {
		cdktf.NewTerraformOutput(stack, &name, &cdktf.TerraformOutputConfig{Value: value})
	}
	web := services.Instance("web")
	output("name", web.OutputString(jsii.String("name")))
	output("port", web.OutputNumber(jsii.String("port")))
	output("route", web.Output(jsii.String("routes[0]")))
	output("hash", web.Hash())
	output("real", settings.Real())

	app.Synth()
}

func shell(text string) stateful.Command {
	return stateful.Command_Shell(&text, nil)
}
