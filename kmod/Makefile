# SPDX-License-Identifier: GPL-2.0-only
#
#   make -C kmod KDIR=<kernel build folder> [OUT=<folder>] [ARCH=... CROSS_COMPILE=...]
#
# Leaves the six patched modules in OUT.

KDIR ?= /lib/modules/$(shell uname -r)/build
OUT ?= ../build/kmod

# A relative KDIR is meant from where make was called, which -C has left.
kdir := $(firstword $(wildcard $(if $(filter /%,$(KDIR)),,$(PWD)/$(KDIR)) $(KDIR)))
out := $(abspath $(OUT))

.PHONY: modules clean

modules:
	@./check-kernel "$(or $(kdir),$(KDIR))"
	@./fetch-upstream "$(kdir)" "$(out)/upstream"
	@./apply-series "$(out)/upstream" "$(out)/src"
	$(MAKE) -C "$(kdir)" M="$(out)/src" modules
	@cp "$(out)"/src/*.ko "$(out)"
	@echo "The modules are in $(out); insmod leds-lp55xx-common.ko first."

clean:
	rm -rf "$(out)/upstream" "$(out)/src" "$(out)"/*.ko
