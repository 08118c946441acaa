// The provider that ../resources/policy.ts replaces. It uses SDKv2, and keeps each policy in a JSON file.
package main

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"time"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"github.com/hashicorp/terraform-plugin-sdk/v2/plugin"
)

type fields = map[string]*schema.Schema

func policy() *schema.Resource {
	return &schema.Resource{
		SchemaVersion: 1,
		CreateContext: write,
		ReadContext:   read,
		UpdateContext: write,
		DeleteContext: remove,
		Timeouts:      &schema.ResourceTimeout{Create: schema.DefaultTimeout(time.Minute), Delete: schema.DefaultTimeout(time.Minute)},
		Schema: fields{
			"name":     {Type: schema.TypeString, Required: true, ForceNew: true},
			"stateful": {Type: schema.TypeBool, Optional: true, ForceNew: true},
			"zone":     {Type: schema.TypeString, Optional: true, Computed: true},
			"labels":   {Type: schema.TypeMap, Optional: true, Elem: &schema.Schema{Type: schema.TypeString}},
			"path":     {Type: schema.TypeString, Computed: true},
			"rule": {Type: schema.TypeList, Optional: true, Elem: &schema.Resource{Schema: fields{
				"port":   {Type: schema.TypeInt, Required: true},
				"action": {Type: schema.TypeString, Optional: true, Default: "allow"},
				"note":   {Type: schema.TypeString, Optional: true},
			}}},
			"peer": {Type: schema.TypeSet, Optional: true, Elem: &schema.Resource{Schema: fields{
				"cidr":    {Type: schema.TypeString, Required: true},
				"trusted": {Type: schema.TypeBool, Optional: true},
			}}},
			"logging": {Type: schema.TypeList, Optional: true, MaxItems: 1, Elem: &schema.Resource{Schema: fields{
				"level": {Type: schema.TypeString, Required: true},
				"days":  {Type: schema.TypeInt, Optional: true},
			}}},
		},
	}
}

func fileOf(d *schema.ResourceData, directory any) string {
	return filepath.Join(directory.(string), d.Id()+".json")
}

func write(ctx context.Context, d *schema.ResourceData, directory any) diag.Diagnostics {
	d.SetId(d.Get("name").(string))
	stored := map[string]any{"peer": d.Get("peer").(*schema.Set).List()}
	for _, key := range []string{"name", "stateful", "zone", "labels", "rule", "logging"} {
		stored[key] = d.Get(key)
	}
	if stored["zone"] == "" {
		stored["zone"] = "north"
	}
	text, err := json.Marshal(stored)
	if err == nil {
		err = os.WriteFile(fileOf(d, directory), text, 0o600)
	}
	if err != nil {
		return diag.FromErr(err)
	}
	return read(ctx, d, directory)
}

func read(_ context.Context, d *schema.ResourceData, directory any) diag.Diagnostics {
	text, err := os.ReadFile(fileOf(d, directory))
	if os.IsNotExist(err) {
		d.SetId("")
		return nil
	}
	stored := map[string]any{"path": fileOf(d, directory)}
	if err == nil {
		err = json.Unmarshal(text, &stored)
	}
	for key, value := range stored {
		if err == nil {
			err = d.Set(key, value)
		}
	}
	return diag.FromErr(err)
}

func remove(_ context.Context, d *schema.ResourceData, directory any) diag.Diagnostics {
	return diag.FromErr(os.Remove(fileOf(d, directory)))
}

func main() {
	plugin.Serve(&plugin.ServeOpts{ProviderFunc: func() *schema.Provider {
		return &schema.Provider{
			Schema:       fields{"directory": {Type: schema.TypeString, Required: true}},
			ResourcesMap: map[string]*schema.Resource{"firewall_policy": policy()},
			ConfigureContextFunc: func(_ context.Context, d *schema.ResourceData) (any, diag.Diagnostics) {
				return d.Get("directory"), nil
			},
		}
	}})
}
