# `make fuzz` runs every reader's libFuzzer target for FUZZ_SECONDS. It needs clang.

FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZ_CFLAGS := -O1 -g -fsanitize=fuzzer-no-link -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION

.PHONY: fuzz fuzzer
fuzz:
	scripts/fuzz --seconds $(FUZZ_SECONDS)

fuzzer:
	$(MAKE) BUILD=build-fuzz CC=$(FUZZ_CC) SANITIZE=address,undefined CFLAGS='$(FUZZ_CFLAGS)' \
		build-fuzz/fuzz-readers

$(BUILD)/fuzz-readers: $(call objects,tests/fuzz/readers.c src/base/error.c $(call sources,src/trace))
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(LIBS)
