/* A configuration file, with the real drivers, and the segment's directory that follows from it. */
#include "fuzz.h"
#include "shm/directory.h"
#include "source/driver.h"

#define MAX_DRIVERS 32

static void count_errors(bool is_error, const char *message, void *userdata)
{
	size_t *errors = userdata;

	fuzz_require_line(message, strlen(message) + 1);
	*errors += is_error;
}

static struct config *parse(const uint8_t *data, size_t size)
{
	const struct source_type *types[MAX_DRIVERS + 1] = {};
	struct config *config = NULL;
	size_t errors = 0;

	for (size_t i = 0; i < MAX_DRIVERS && source_drivers[i]; i++)
		types[i] = &source_drivers[i]->type;

	int result = config_parse("fuzz.conf", data, size, types, count_errors, &errors, &config);

	REQUIRE((result < 0) == (errors > 0));
	return result < 0 ? NULL : config;
}

static void lay_out(struct config *config, struct directory *directory)
{
	const struct places places = { "fuzz", "/none", "/none", "/none" };
	struct plan plan = {};

	REQUIRE(plan_init(&plan, config) == 0);
	REQUIRE(directory_init(directory, &plan, &places, 1) == 0);
	plan_release(&plan);
}

/* Or a reload of the same file would restart something. */
static void require_same(struct config *a, struct config *b)
{
	CLEANUP(directory_release) struct directory first = {};
	CLEANUP(directory_release) struct directory second = {};

	for (size_t i = 0; i < a->source_count; i++)
		REQUIRE(source_config_equal(&a->sources[i], &b->sources[i]));
	for (size_t i = 0; i < a->speed_count; i++)
		REQUIRE(speed_config_equal(&a->speeds[i], &b->speeds[i]));
	for (size_t i = 0; i < a->channel_count; i++)
		REQUIRE(channel_config_equal(&a->channels[i], &b->channels[i]));
	for (size_t i = 0; i < a->meter_count; i++)
		REQUIRE(meter_config_equal(&a->meters[i], &b->meters[i]));
	for (size_t i = 0; i < a->output_count; i++)
		REQUIRE(output_config_equal(&a->outputs[i], &b->outputs[i]));
	lay_out(a, &first);
	lay_out(b, &second);
	REQUIRE(directory_equal(&first, &second));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct config *config = parse(data, size);

	if (!config)
		return 0;

	struct config *again = parse(data, size);

	REQUIRE(again);
	require_same(config, again);
	config_unref(again);
	config_unref(config);
	return 0;
}
