version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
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
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        terraform-stays-in-the-provider:
          files: ["**/internal/**", "**/cmd/**", "!**/internal/provider/**", "!$test"]
          deny:
            - pkg: github.com/hashicorp/terraform-plugin
              desc: only internal/provider and main.go know Terraform
            - pkg: github.com/launchphase/terraform-provider-epp/internal/provider
              desc: imports run from the provider down
        provider-has-no-xml:
          files: ["**/internal/provider/**", "!$test"]
          deny:
            - pkg: github.com/beevik/etree
              desc: XML belongs in eppclient and tmch
            - pkg: github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree
              desc: XML belongs in eppclient and tmch
            - pkg: github.com/launchphase/terraform-provider-epp/internal/journal
              desc: the provider reaches the journal through filing
        binary-has-no-sandbox:
          files: ["$all", "!$test", "!**/internal/sandbox/**", "!**/cmd/epp-sandbox/**", "!**/internal/e2e/**"]
          deny:
            - pkg: github.com/launchphase/terraform-provider-epp/internal/sandbox
              desc: the provider binary does not link the sandbox
        sandbox-is-independent:
          files: ["**/internal/sandbox/**", "**/cmd/epp-sandbox/**"]
          deny: &above-the-leaves
            - pkg: github.com/launchphase/terraform-provider-epp/internal/eppclient
              desc: this package stands apart from the client
            - pkg: github.com/launchphase/terraform-provider-epp/internal/filing
              desc: imports run from filing down
        sandbox-verifies-for-itself:
          files: ["**/internal/sandbox/**", "**/cmd/epp-sandbox/**", "**/internal/eppclient/**", "**/internal/journal/**", "!$test"]
          deny:
            - pkg: github.com/launchphase/terraform-provider-epp/internal/tmch
              desc: only filing and the provider use tmch
        leaves:
          files: ["**/internal/journal/**", "**/internal/dnsname/**", "**/internal/namelist/**", "**/internal/textfile/**"]
          deny: *above-the-leaves
        below-filing:
          files: ["**/internal/eppclient/**", "**/internal/tmch/**"]
          deny:
            - pkg: github.com/launchphase/terraform-provider-epp/internal/filing
              desc: imports run from filing down
            - pkg: github.com/launchphase/terraform-provider-epp/internal/journal
              desc: only filing uses the journal
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
