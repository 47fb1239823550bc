name: Drift

on:
  # Turn this off on launch day: its run would hold the state's lock.
  schedule:
    - cron: "17 6 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  drift:
    runs-on: ubuntu-latest
    env:
      EPP_ENDPOINT: ${{ vars.EPP_ENDPOINT }}
      EPP_CLIENT_ID: ${{ vars.EPP_CLIENT_ID }}
      EPP_PASSWORD: ${{ secrets.EPP_PASSWORD }}
      EPP_CLIENT_CERTIFICATE_FILE: client.pem
      # The registry must allow the proxy's address, since a runner has no fixed one.
      EPP_PROXY_URL: ${{ secrets.PROXY_URL }}
      EPP_JOURNAL_URL: ${{ secrets.DATABASE_URL }}
      PG_CONN_STR: ${{ secrets.DATABASE_URL }}
    steps:
      # The repository has the provider's archive under terraform.d/plugins.
      - uses: actions/checkout@v4
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_version: 1.11.4
          terraform_wrapper: false
      - name: Write the certificate and its key
        env:
          PEM: ${{ secrets.EPP_CERTIFICATE_AND_KEY }}
        run: umask 077 && printf '%s\n' "$PEM" >client.pem
      - run: bash drift.sh
