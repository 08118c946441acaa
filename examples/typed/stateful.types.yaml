types:
  user:
    schema_file: user.yaml
    handler: { module: user.mjs }
