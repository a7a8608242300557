.DEFAULT_GOAL := help

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PREFIX  ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
DIST    ?= dist
GOOS    ?= $(shell go env GOOS)
GOARCH  ?= $(shell go env GOARCH)
PKGS    ?= ./...
# How many packages `make test` runs at once.
TEST_JOBS ?= $(shell echo $$(($$(getconf _NPROCESSORS_ONLN) + 2)))
# The folder of PostgreSQL 18's programs. If it is empty, micromamba installs them.
POSTGRES18_BIN ?=
# The Node that runs the benchmark's peers, 22.18 or later. If there is no such program, micromamba installs it.
PEERS_NODE ?= $(BIN)/node-env/bin/node

# Tools stay out of go.mod, so their dependencies never become the product's.
MAILPIT       := github.com/axllent/mailpit@v1.33.1
STRIPE_MOCK   := github.com/stripe/stripe-mock@v0.203.0
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
# From conda-forge, since Debian 12 has none of these.
POSTGRES18    := postgresql=18
TRAEFIK       := traefik=3.7
NODE26        := nodejs=26

BIN          := $(CURDIR)/.bin
CONSOLE      := internal/console
PEERS        := internal/bench/peers
NPM_PROJECTS := $(CONSOLE) internal/e2e/protocol $(PEERS)
NODE_MODULES := $(NPM_PROJECTS:%=%/node_modules/.package-lock.json)
GENERATED    := graph go.mod go.sum $(CONSOLE)/dist $(CONSOLE)/src/gql
ARCHIVE      := workspaced_$(VERSION)_$(GOOS)_$(GOARCH)
BUILD         = CGO_ENABLED=0 go build -ldflags '-s -w -X main.version=$(VERSION)'

export PATH := $(BIN):$(PATH)
# With one set of flags, the build, the tests, the linters and the generator share what they compile.
export GOFLAGS := $(sort -trimpath $(shell go env GOFLAGS))
export CGO_ENABLED := 0

# $(call need,PROGRAM,MODULE) installs a tool into .bin, unless it is there or on PATH.
need = command -v $(1) >/dev/null || { echo "Installing $(2)"; GOBIN='$(BIN)' go install $(2); }
# $(call conda,PACKAGE,PREFIX,ALTERNATIVE) installs a package from conda-forge, or says what to do without micromamba.
conda = command -v micromamba >/dev/null || { echo 'Cannot install $(1) without micromamba. Install micromamba, or $(3).' >&2; exit 1; }; \
	echo 'Installing $(1)'; micromamba create --quiet --yes --override-channels -c conda-forge --prefix $(2) '$(1)'
# $(call npm-run,SCRIPT) runs a script in each npm project.
npm-run = for project in $(NPM_PROJECTS); do npm --prefix $$project run --if-present $(1) || exit; done
checksums = find $(GENERATED) -type f -exec cksum {} + | sort -k 3

.PHONY: help run build install dist test test-all traefik test-postgres18 test-npm lint generate generate-server check-generated bench peers clean

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  make %-16s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

run: build ## Start dev mode, with its own PostgreSQL, sign-in and demo data
	@exec ./workspaced dev

build: ## Build ./workspaced
	$(BUILD) -o workspaced .

install: ## Install workspaced into PREFIX/bin
	$(BUILD) -o '$(DESTDIR)$(PREFIX)/bin/workspaced' .

dist: ## Build a static, versioned archive in dist/, for GOOS and GOARCH
	rm -rf '$(DIST)/$(ARCHIVE)'
	GOOS=$(GOOS) GOARCH=$(GOARCH) $(BUILD) -o '$(DIST)/$(ARCHIVE)/workspaced' .
	cp -R LICENSE NOTICE README.md schema.graphqls docs '$(DIST)/$(ARCHIVE)'
	GOOS=$(GOOS) GOARCH=$(GOARCH) sh .ci/notices > '$(DIST)/$(ARCHIVE)/THIRD_PARTY_NOTICES.txt'
	tar -C '$(DIST)' -czf '$(DIST)/$(ARCHIVE).tar.gz' '$(ARCHIVE)'
	rm -r '$(DIST)/$(ARCHIVE)'

# Many tests wait for a job or a process, so more tests, and more packages, run at once than there are cores.
# The race detector needs cgo, and keeps the cores busy with fewer packages.
test: build ## Run the quick tests, which need only Go
	@$(call need,mailpit,$(MAILPIT))
	@$(call need,stripe-mock,$(STRIPE_MOCK))
	WORKSPACED_BIN='$(CURDIR)/workspaced' $(if $(RACE),CGO_ENABLED=1) go test $(or $(RACE),-p $(TEST_JOBS)) -vet=off -count=1 -parallel 4 -timeout 30m -tags '$(TAGS)' $(PKGS)

# The fault tests put servers under load, which would make the requests of any package beside them time out.
test-all: traefik ## Run every test, with the race detector: also needs Node, Chromium, nginx, Caddy, PgBouncer and micromamba
	$(MAKE) $(NODE_MODULES)
	$(MAKE) test TAGS=external,long RACE=-race PKGS="$$(go list -tags external,long ./... | grep -v /e2e/faults | xargs)"
	$(MAKE) test TAGS=external,long RACE=-race PKGS=./internal/e2e/faults
	$(MAKE) test-postgres18
	$(MAKE) test-npm

traefik: ## Install Traefik into .bin for the tests, unless it is there or on PATH
	@command -v traefik >/dev/null || { $(call conda,$(TRAEFIK),'$(BIN)/traefik-env',put Traefik 3 on PATH) && ln -sf traefik-env/bin/traefik '$(BIN)'; }

# Under root PostgreSQL runs as another account, which may be unable to enter this folder, and a conda prefix
# cannot be moved. So each run installs into a temporary folder, from micromamba's package cache after the first.
test-postgres18: build ## Run the core and usage tests on PostgreSQL 18, from POSTGRES18_BIN or else conda-forge
	@set -e; bin='$(POSTGRES18_BIN)'; \
	if [ -z "$$bin" ]; then \
		folder=$$(mktemp -d); trap 'rm -rf "$$folder"' EXIT; bin="$$folder/postgres/bin"; \
		$(call conda,$(POSTGRES18),"$$folder/postgres",set POSTGRES18_BIN to the bin folder of a PostgreSQL 18); \
		chmod -R a+rX "$$folder"; \
	fi; \
	"$$bin/postgres" --version | grep -F '(PostgreSQL) 18' || { echo "$$bin has no PostgreSQL 18. Set POSTGRES18_BIN to the folder of its postgres and initdb." >&2; exit 1; }; \
	PATH="$$(cd "$$bin" && pwd):$$PATH" WORKSPACED_TEST_POSTGRES_MAJOR=18 WORKSPACED_BIN='$(CURDIR)/workspaced' \
		go test -vet=off -count=1 -parallel 4 -timeout 15m -tags long ./internal/e2e/core ./internal/e2e/usage

test-npm: build $(NODE_MODULES) ## Run the console's and the protocol's tests
	export WORKSPACED_BIN='$(CURDIR)/workspaced'; $(call npm-run,test)

# `command` makes the shell find the linter, as an old make would search its own PATH.
lint: $(NODE_MODULES) ## Run go vet, golangci-lint, tsc and ESLint
	@$(call need,golangci-lint,$(GOLANGCI_LINT))
	go vet -tags external,long ./...
	command golangci-lint run --allow-serial-runners
	$(call npm-run,lint)

generate: generate-server $(CONSOLE)/node_modules/.package-lock.json ## Regenerate the GraphQL server, the console's build and go.mod
	npm --prefix $(CONSOLE) run generate
	go mod tidy

generate-server: ## Regenerate the GraphQL server alone, which needs no Node
	go generate ./graph/generated

check-generated: ## Fail if `make generate` changes anything
	@mkdir -p .bin && $(checksums) > .bin/generated.cksum
	$(MAKE) generate
	@$(checksums) | diff .bin/generated.cksum - || { echo 'These files were stale and are now regenerated: commit them.'; exit 1; }

bench: build $(if $(filter -no-node,$(ARGS)),,peers) ## Measure beside the peers and earlier releases, with flags in ARGS
	go run ./internal/bench -node '$(PEERS_NODE)' $(ARGS)

peers: $(PEERS)/node_modules/.package-lock.json
	@command -v '$(PEERS_NODE)' >/dev/null || { $(call conda,$(NODE26),'$(BIN)/node-env',set PEERS_NODE to a Node of version 22.18 or later); }

clean: ## Remove what was built and installed, but not dev mode's data
	rm -rf workspaced .bin dist $(NPM_PROJECTS:%=%/node_modules)

%/node_modules/.package-lock.json: %/package-lock.json
	npm --prefix $* ci --no-audit --no-fund
