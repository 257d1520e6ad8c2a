# Compiles the core, with warnings as errors, for two platforms that the tests don't run on.
# `make portability` runs this from the top of the checkout. Nothing is linked.
PYTHON := .venv/bin/python
OUT := build/portability
HERE := tools/portability

# As near to macOS as Linux gets: the clang and libc++ of Xcode 15, and Apple's integer types.
clang := clang++-16 -stdlib=libc++ -include $(HERE)/apple_integers.h
# Here `char` is unsigned.
arm64 := aarch64-linux-gnu-g++ -Wno-psabi

JDK := $(realpath $(dir $(realpath $(shell command -v javac)))..)
$(if $(JDK),,$(error The JNI layer needs a JDK's headers, and javac was not found))
HOSTS := $(patsubst -I%,-isystem %,$(shell $(PYTHON) -m pybind11 --includes)) \
	-isystem $(JDK)/include -isystem $(JDK)/include/linux -DGRAPESHOT_WITH_JAVA
# The warnings are those of CMakeLists.txt.
FLAGS := -std=c++20 -fopenmp -Wall -Wextra -Wshadow -Wno-bitwise-instead-of-logical -Werror \
	-Inative -Inative/include $(HOSTS)
# Users' apps are C++17, without OpenMP.
%/apps.checked: private FLAGS := -std=c++17 -Wall -Wextra -Wshadow -Werror -I. -Inative/include

SOURCES := $(shell find native -name '*.cpp') $(HERE)/apps.cpp
checks = $(SOURCES:%.cpp=$(OUT)/$(1)/%.checked)

.PHONY: all clang arm64
all: clang arm64

# For the compiler $(1).
define platform
$(1): $(call checks,$(1))
$(OUT)/$(1)/%.checked: %.cpp $(HERE)/Makefile $(shell command -v $(firstword $($(1))))
	@mkdir -p $$(@D)
	@$($(1)) $$(FLAGS) $$(FIRST) -fsyntax-only -MMD -MP -MT $$@ -MF $$@.d $$<
	@touch $$@
-include $(addsuffix .d,$(call checks,$(1)))
endef

# Precompiles the header $(3) for the folder $(2). Only the files that include it anyway get it,
# so this hides no missing #include.
users = $(patsubst %.cpp,$(OUT)/$(1)/%.checked,$(shell grep -rlF --include='*.cpp' $(3) native/$(2)))
define precompiled
$(users): $(OUT)/$(1)/$(2).h.gch
$(users): private FIRST := $(call $(1)_reads,$(OUT)/$(1)/$(2).h)
$(OUT)/$(1)/$(2).h.gch: $(HERE)/Makefile $(shell command -v $(firstword $($(1))))
	@mkdir -p $$(@D)
	@echo '#include "$(3)"' > $$(basename $$@)
	@$($(1)) $$(FLAGS) $($(1)_writes) -MD -MP -MT $$@ -MF $$@.d -o $$@ -x c++-header $$(basename $$@)
-include $(OUT)/$(1)/$(2).h.gch.d
endef
clang_writes := -fpch-instantiate-templates
clang_reads = -include-pch $(1).gch
arm64_reads = -Winvalid-pch -include $(1)

$(foreach compiler,clang arm64, \
	$(eval $(call platform,$(compiler))) \
	$(eval $(call precompiled,$(compiler),algorithms,runtime/kernel.h)) \
	$(eval $(call precompiled,$(compiler),bindings/python,bindings/python/bindings.h)))
