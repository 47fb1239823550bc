# The newest tag, or the changelog's version where there is none.
VERSION ?= $(or $(patsubst v%,%,$(shell git describe --tags --abbrev=0 --match 'v[0-9]*' 2>/dev/null)),0.2.0)
TERRAFORM_VERSION := 1.11.4
PLATFORM := $(shell go env GOOS)_$(shell go env GOARCH)
EXE := $(shell go env GOEXE)
PLUGINS ?= $(if $(EXE),$(APPDATA)/terraform.d,$(HOME)/.terraform.d)/plugins
BUILDFLAGS := -ldflags '-s -w -X main.version=$(VERSION)'
GOTESTFLAGS ?=

# bin/ comes last, so that a Terraform of your own is preferred.
export PATH := $(PATH):$(CURDIR)/bin
export CHECKPOINT_DISABLE := 1
# On every target, so that they share one build cache.
export GOFLAGS := $(shell go env GOFLAGS) -trimpath

.PHONY: build install dist demo test model bench fuzz lint docs docs-check terraform clean

build:
	go build $(BUILDFLAGS) -o bin/ . ./cmd/epp-sandbox

# Terraform and OpenTofu each look for launchphase/epp under a host of their own.
install:
	for host in registry.terraform.io registry.opentofu.org; do \
		go build $(BUILDFLAGS) -o "$(PLUGINS)/$$host/launchphase/epp/$(VERSION)/$(PLATFORM)/terraform-provider-epp_v$(VERSION)$(EXE)" . || exit; \
	done
	go install $(BUILDFLAGS) ./cmd/epp-sandbox
	@echo "Installed provider $(VERSION) in $(PLUGINS), and epp-sandbox in $(or $(shell go env GOBIN),$(shell go env GOPATH)/bin)."

dist:
	scripts/dist.sh $(VERSION)

demo: build terraform
	scripts/demo.sh

test: terraform
	go test -timeout 30m -parallel 3 $(GOTESTFLAGS) ./...

model:
	go test -vet=off -timeout 30m -run '^TestAtMostOnce|^TestNoHistory' ./internal/filing -histories 2000
	scripts/mutation.sh

bench: terraform
	go test -run '^$$' -bench '^BenchmarkTargets$$' -benchtime 1x -timeout 60m ./internal/e2e

FUZZTIME ?= 2m
fuzz:
	scripts/fuzz.sh $(FUZZTIME)

lint: bin/golangci-lint
	bin/golangci-lint run ./...
	go vet ./...

docs: bin/tfplugindocs terraform
	bin/tfplugindocs generate --provider-name epp

docs-check: bin/tfplugindocs terraform
	@before=$$(mktemp -d) && trap 'rm -rf "$$before"' EXIT && cp -R docs/. "$$before" && \
		$(MAKE) --no-print-directory docs >/dev/null && \
		{ diff -r "$$before" docs || { echo "docs/ was out of date. Commit what make docs has written."; exit 1; }; }
	bin/tfplugindocs validate --provider-name epp >bin/docs.log 2>&1 || { cat bin/docs.log; exit 1; }

terraform:
	@command -v terraform >/dev/null || { mkdir -p bin && go -C tools tool hc-install install -version $(TERRAFORM_VERSION) -path "$(CURDIR)/bin" terraform; }

bin/golangci-lint: tools/lint/go.mod
	go -C tools/lint build -o "$(CURDIR)/bin/" tool

bin/tfplugindocs: tools/go.mod
	go -C tools build -o "$(CURDIR)/bin/" github.com/hashicorp/terraform-plugin-docs/cmd/tfplugindocs

clean:
	rm -rf bin dist
