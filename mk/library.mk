# libupager, static and shared, and the library that --run preloads.

SONAME := libupager.so.0
LIBRARY_LIBS := -luring -lxxhash -ldl -lm
OBJCOPY ?= objcopy
PRELOAD := $(BUILD)/upager-preload.so

all: $(BUILD)/libupager.a $(BUILD)/libupager.so $(PRELOAD)

# One object, so that all but the public names can be made local to it.
$(BUILD)/libupager.a: $(call objects,$(LIBRARY_SOURCES))
	$(LD) -r -o $(BUILD)/libupager.o $^
	$(OBJCOPY) --localize-hidden $(BUILD)/libupager.o
	$(RM) $@
	$(AR) rcs $@ $(BUILD)/libupager.o

# Bound at once and never unloaded: its thread and its fork handlers outlive any caller.
$(BUILD)/$(SONAME): $(call objects,$(LIBRARY_SOURCES))
	$(LINK) -shared -Wl,-soname,$(SONAME),-z,now,-z,nodelete -o $@ $^ $(LIBRARY_LIBS)

$(BUILD)/libupager.so: $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

ifeq ($(SANITIZE),)
$(PRELOAD): $(call objects,$(call sources,src/preload) src/launch/board.c src/launch/settings.c \
		src/trace/record_format.c $(filter-out src/pager/upager.c,$(LIBRARY_SOURCES)))
	$(LINK) -shared -Wl,-z,now,-z,defs -o $@ $^ $(LIBRARY_LIBS) -ljemalloc
else
# A sanitizer's run-time takes over malloc and mmap itself, so it cannot be put into other programs.
# UBSan needs none if it only traps. PLAIN=build reuses the ordinary build instead.
ifndef PLAIN
PLAIN := $(BUILD)/preload
TRAPS := -fsanitize=undefined -fsanitize-undefined-trap-on-error
endif
.PHONY: $(PRELOAD)
$(PRELOAD):
	$(MAKE) SANITIZE= BUILD=$(PLAIN) CFLAGS='$(CFLAGS) $(TRAPS)' $(PLAIN)/upager-preload.so
	@mkdir -p $(@D)
	ln -sfr $(PLAIN)/upager-preload.so $@
endif
