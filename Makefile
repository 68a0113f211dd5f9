# Each target installs the tools that it lacks, and says so first. Output goes under build/.

GOLANGCI_VERSION := v2.15.0
GOLANGCI := build/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint

export PATH := $(CURDIR)/build/_go/bin:$(PATH)
export CGO_ENABLED := 0
# Through env, because some versions of make search their own PATH and not the exported one.
GO := env go

.PHONY: verify build test test-pcie lint simulator-tools

# Check the RTL against the model. For example: make verify ARGS="snack --count 100000"
verify: build simulator-tools
	build/perigee verify $(ARGS)

build:
	@scripts/need go
	$(GO) build -o build/perigee ./cmd/perigee

test: simulator-tools
	@scripts/need tshark
	$(GO) test -count=1 -timeout 20m ./...

# Run the PCIe driver in a QEMU guest, against the card's RTL.
GUEST_KERNEL := build/guest-kernel
test-pcie: simulator-tools $(GUEST_KERNEL)/vmlinuz
	@scripts/need qemu-system-x86_64
	$(GO) run ./internal/qemutest -kernel $(GUEST_KERNEL) -o build/test-pcie

build/guest-kernel/vmlinuz:
	@scripts/guest-kernel $(@D)

lint: simulator-tools $(GOLANGCI)
	$(GOLANGCI) run --allow-parallel-runners
	$(GO) run ./internal/lintrtl

simulator-tools:
	@scripts/need go verilator g++

$(GOLANGCI):
	@scripts/need go
	@echo "Installing golangci-lint $(GOLANGCI_VERSION) in $(@D)."
	GOBIN="$$PWD/$(@D)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

# build/venv-NAME/bin holds the programs of the wheels in scripts/requirements/NAME.txt.
build/venv-%/.done: scripts/requirements/%.txt
	@scripts/venv $< $(@D)
	@touch $@

# Two installations at once would fight over the package manager.
.NOTPARALLEL:
