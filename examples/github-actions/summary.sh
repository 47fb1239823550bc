#!/usr/bin/env bash
# Shows the report on the job's page. The indent keeps a registry's words from being read as Markdown.
set -euo pipefail

{
	echo "## Filings"
	echo
	terraform output -raw report | sed 's/^/    /'
} >>"$GITHUB_STEP_SUMMARY"
