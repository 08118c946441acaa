api: &api
  spec_file: "swagger.v1.json"
  base_url: "https://git.example.com/api/v1"
  secret_headers: {"Authorization":{"environment":"API_AUTHORIZATION"}}

types:
  org:
    openapi:
      <<: *api
      path: /orgs
      create_operation: POST /orgs
      read_operation: GET /orgs/{org}
      update_operation: PATCH /orgs/{org}
      delete_operation: DELETE /orgs/{org}
      list_operation: GET /orgs
  org_repo:
    openapi:
      <<: *api
      path: /orgs/{org}/repos
      create_operation: POST /orgs/{org}/repos
      read_operation: GET /repos/{owner}/{repo}
      update_operation: PATCH /repos/{owner}/{repo}
      delete_operation: DELETE /repos/{owner}/{repo}
      list_operation: GET /orgs/{org}/repos
      overrides:
        name: { replace: false }
  repo_actions_variable:
    openapi:
      <<: *api
      path: /repos/{owner}/{repo}/actions/variables
      create_operation: POST /repos/{owner}/{repo}/actions/variables/{variablename}
      read_operation: GET /repos/{owner}/{repo}/actions/variables/{variablename}
      update_operation: PUT /repos/{owner}/{repo}/actions/variables/{variablename}
      delete_operation: DELETE /repos/{owner}/{repo}/actions/variables/{variablename}
      list_operation: GET /repos/{owner}/{repo}/actions/variables
      overrides:
        value: { read_as: data }
        repo: { replace: false }
