types:
  task:
    openapi:
      spec_file: api.yaml
      path: /projects/{projectId}/tasks
      base_url: https://tracker.example.com/v1
      bearer_token: { environment: API_TOKEN }
