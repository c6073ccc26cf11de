#include "service/safe_outputs.h"

#include <errno.h>
#include <signal.h>

#include "acquisition/source.h"
#include "base/clock.h"
#include "log.h"
#include "shm/segment.h"

#define PATIENCE_NS (5 * NS_PER_S)
#define LOOK_EVERY_US 10000

/* A source that nobody vouches for keeps its output off from the start. */
static struct source *start(struct config *config, const struct output_config *output)
{
	struct source *source = output->source ? source_new(config, output->source, NULL) : NULL;

	if (source) {
		source_set_driven(source, true);
		source_run(source);
	}
	return source;
}

static int finish(struct source *source, const struct output_config *output, int64_t deadline_ns)
{
	struct vibmon_source_status status;

	if (!source)
		return output->source ? log_error(-ENOMEM, "out of memory") : 0;
	while (!source_is_running(source) && monotonic_ns() < deadline_ns)
		usleep(LOOK_EVERY_US);
	source_get_status(source, &status);
	source_stop(source);
	source_free(source, deadline_ns + NS_PER_S);
	if (status.state != VIBMON_SOURCE_RUNNING)
		return log_error(-EIO, "output %s may still be on: %s", output->name,
				 *status.message ? status.message : "its device does not answer");
	log_line(LOG_INFO, "output %s is off", output->name);
	return 0;
}

int safe_outputs_run(const char *instance, struct config *config)
{
	struct source *sources[CONFIG_MAX_OUTPUTS] = {};
	int64_t deadline_ns = monotonic_ns() + PATIENCE_NS;
	char error[SEGMENT_ERROR_SIZE];
	int result = 0;

	if (segment_check_name(instance, error) == -EBUSY)
		return log_error(-EBUSY,
				 "vibmond is running and drives the outputs; stop it instead");
	signal(SIGPIPE, SIG_IGN);
	for (size_t i = 0; i < config->output_count; i++)
		sources[i] = start(config, &config->outputs[i]);
	for (size_t i = 0; i < config->output_count; i++) {
		if (finish(sources[i], &config->outputs[i], deadline_ns) < 0)
			result = -EIO;
	}
	return result;
}
