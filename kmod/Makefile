# SPDX-License-Identifier: GPL-2.0-only
#
#   make -C kmod KDIR=<kernel build directory> [OUT=<directory>] [SOURCE=<tree or tarball>]
#                [ARCH=... CROSS_COMPILE=...]
#
# Leaves the six patched modules in OUT.

KDIR ?= /lib/modules/$(shell uname -r)/build
OUT ?= ../build/kmod

# A relative path is meant from where make was called, which -C has left.
from_caller = $(firstword $(wildcard $(if $(filter /%,$1),,$(PWD)/$1) $1) $1)
kdir := $(call from_caller,$(KDIR))
out := $(abspath $(OUT))
# OUT may be any directory of the user's, and `clean` removes this one.
work := $(out)/lp55kit-work

.PHONY: modules clean

modules:
	$(if $(word 2,$(out)),$(error kbuild cannot take a path with spaces; give another OUT))
	@./check-kernel "$(kdir)"
	@SOURCE="$(if $(SOURCE),$(call from_caller,$(SOURCE)))" ./fetch-upstream "$(kdir)" "$(work)/upstream"
	@./apply-series "$(work)/upstream" "$(work)/src"
	$(MAKE) -C "$(kdir)" M="$(work)/src" modules
	@cp "$(work)"/src/*.ko "$(out)"
	@echo "The modules are in $(out); insmod leds-lp55xx-common.ko first."

clean:
	rm -rf "$(work)" "$(out)"/leds-lp*.ko
