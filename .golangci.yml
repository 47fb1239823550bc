version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - forcetypeassert
    - gocritic
    - godot
    - makezero
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    misspell:
      ignore-rules: [nominet]
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      # Each package may import only what its rule lists. docs/architecture.md has the same order.
      rules:
        provider:
          list-mode: strict
          files: ["**/internal/provider/**", "!$test"]
          allow:
            - $gostd
            - github.com/hashicorp/
            - github.com/launchphase/terraform-provider-epp/internal/portfolio
            - github.com/launchphase/terraform-provider-epp/internal/report
            - github.com/launchphase/terraform-provider-epp/internal/filing
            - github.com/launchphase/terraform-provider-epp/internal/preflight
            - github.com/launchphase/terraform-provider-epp/internal/dispatch
            - github.com/launchphase/terraform-provider-epp/internal/lifecycle
            - github.com/launchphase/terraform-provider-epp/internal/registry
            - github.com/launchphase/terraform-provider-epp/internal/problem
            - github.com/launchphase/terraform-provider-epp/internal/eppclient$
            - github.com/launchphase/terraform-provider-epp/internal/eppclient/fee
            - github.com/launchphase/terraform-provider-epp/internal/eppclient/launch
            - github.com/launchphase/terraform-provider-epp/internal/eppclient/transport
            - github.com/launchphase/terraform-provider-epp/internal/journal$
            - github.com/launchphase/terraform-provider-epp/internal/invocation
            - github.com/launchphase/terraform-provider-epp/internal/tmch
            - github.com/launchphase/terraform-provider-epp/internal/namelist
            - github.com/launchphase/terraform-provider-epp/internal/typedtime
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
        portfolio:
          list-mode: strict
          files: ["**/internal/portfolio/**", "!$test"]
          allow:
            - $gostd
            - github.com/launchphase/terraform-provider-epp/internal/report
            - github.com/launchphase/terraform-provider-epp/internal/namelist
            - github.com/launchphase/terraform-provider-epp/internal/typedtime
            - github.com/launchphase/terraform-provider-epp/internal/eppclient$
            - github.com/launchphase/terraform-provider-epp/internal/filing
            - github.com/launchphase/terraform-provider-epp/internal/preflight
            - github.com/launchphase/terraform-provider-epp/internal/lifecycle
            - github.com/launchphase/terraform-provider-epp/internal/registry
            - github.com/launchphase/terraform-provider-epp/internal/problem
            - github.com/launchphase/terraform-provider-epp/internal/eppclient/fee
            - github.com/launchphase/terraform-provider-epp/internal/eppclient/launch
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
        report:
          list-mode: strict
          files: ["**/internal/report/**", "!$test"]
          allow:
            - $gostd
            - github.com/launchphase/terraform-provider-epp/internal/lifecycle
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
        filing:
          list-mode: strict
          files: ["**/internal/filing/**", "!$test"]
          allow:
            - $gostd
            - github.com/launchphase/terraform-provider-epp/internal/preflight
            - github.com/launchphase/terraform-provider-epp/internal/dispatch
            - github.com/launchphase/terraform-provider-epp/internal/lifecycle
            - github.com/launchphase/terraform-provider-epp/internal/registry
            - github.com/launchphase/terraform-provider-epp/internal/problem
            - github.com/launchphase/terraform-provider-epp/internal/journal
            - github.com/launchphase/terraform-provider-epp/internal/invocation
            - github.com/launchphase/terraform-provider-epp/internal/eppclient
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
        preflight:
          list-mode: strict
          files: ["**/internal/preflight/**", "!$test"]
          allow:
            - $gostd
            - github.com/shopspring/decimal
            - github.com/launchphase/terraform-provider-epp/internal/dispatch
            - github.com/launchphase/terraform-provider-epp/internal/lifecycle
            - github.com/launchphase/terraform-provider-epp/internal/registry
            - github.com/launchphase/terraform-provider-epp/internal/problem
            - github.com/launchphase/terraform-provider-epp/internal/eppclient
            - github.com/launchphase/terraform-provider-epp/internal/tmch
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
        dispatch:
          list-mode: strict
          files: ["**/internal/dispatch/**", "!$test"]
          allow:
            - $gostd
            - github.com/launchphase/terraform-provider-epp/internal/eppclient$
        # Nothing here does I/O. forbidigo keeps fmt and time to their pure parts.
        lifecycle:
          list-mode: strict
          files: ["**/internal/lifecycle/**", "!$test"]
          allow:
            - cmp$
            - fmt$
            - maps$
            - slices$
            - strings$
            - time$
        registry:
          list-mode: strict
          files: ["**/internal/registry/**", "!$test"]
          allow:
            - $gostd
            - golang.org/x/sync
            - github.com/launchphase/terraform-provider-epp/internal/problem
            - github.com/launchphase/terraform-provider-epp/internal/eppclient
        problem:
          list-mode: strict
          files: ["**/internal/problem/**", "!$test"]
          allow:
            - $gostd
            - github.com/launchphase/terraform-provider-epp/internal/eppclient/launch
        journal:
          list-mode: strict
          files: ["**/internal/journal/**", "!$test"]
          allow:
            - $gostd
            - github.com/gofrs/flock
            - github.com/jackc/pgx/v5
            - golang.org/x/time/rate
        eppclient:
          list-mode: strict
          files: ["**/internal/eppclient/**", "!$test"]
          allow:
            - $gostd
            - github.com/beevik/etree
            - github.com/cenkalti/backoff
            - github.com/youmark/pkcs8
            - software.sslmate.com/src/go-pkcs12
            - github.com/shopspring/decimal
            - golang.org/x/
            - github.com/launchphase/terraform-provider-epp/internal/eppclient
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
            - github.com/launchphase/terraform-provider-epp/internal/textfile
        leaves:
          list-mode: strict
          files: ["**/internal/tmch/**", "**/internal/namelist/**", "**/internal/dnsname/**", "**/internal/textfile/**", "**/internal/typedtime/**", "**/internal/invocation/**", "!$test"]
          allow:
            - $gostd
            - github.com/beevik/etree
            - github.com/russellhaering/goxmldsig
            - github.com/xuri/excelize/v2
            - golang.org/x/
            - github.com/launchphase/terraform-provider-epp/internal/dnsname
            - github.com/launchphase/terraform-provider-epp/internal/textfile
        # It shares no protocol code with the client.
        sandbox:
          list-mode: strict
          files: ["**/internal/sandbox/**", "**/cmd/epp-sandbox/**", "!$test"]
          allow:
            - $gostd
            - github.com/beevik/etree
            - github.com/gofrs/flock
            - github.com/russellhaering/goxmldsig
            - github.com/shopspring/decimal
            - golang.org/x/
            - github.com/launchphase/terraform-provider-epp/internal/sandbox
            - github.com/launchphase/terraform-provider-epp/internal/reference
            - github.com/launchphase/terraform-provider-epp/internal/typedtime
        sandbox-tests:
          files: ["**/internal/sandbox/**", "**/cmd/epp-sandbox/**"]
          deny:
            - pkg: github.com/launchphase/terraform-provider-epp/internal/eppclient
              desc: the sandbox stands apart from the client
        main:
          files: ["$all", "!$test", "!**/internal/**", "!**/cmd/**"]
          deny:
            - pkg: github.com/launchphase/terraform-provider-epp/internal/sandbox
              desc: the provider binary does not link the sandbox
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^(time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|New.*)|fmt\.(Print|Scan|Fprint|Fscan).*)$
          msg: lifecycle has no clock and no I/O
  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [forbidigo]
        path-except: internal/lifecycle/

formatters:
  enable: [gofmt, goimports]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
