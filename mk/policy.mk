# The example plug-in, which the tests load as $UPAGER_BUILD/examples/nru_policy.so.

$(BUILD)/examples/nru_policy.so: examples/nru_policy.c include/upager/policy.h
	@mkdir -p $(@D)
	$(CC) -Iinclude $(ALL_CFLAGS) $(LDFLAGS) -shared -o $@ $<

test-programs: $(BUILD)/examples/nru_policy.so
