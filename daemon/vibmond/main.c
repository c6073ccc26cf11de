#include <stdio.h>

#include "log.h"
#include "service/load.h"
#include "service/safe_outputs.h"
#include "service/service.h"

int main(int argc, char **argv)
{
	char first_error[VIBMON_TEXT_SIZE];
	struct config *config = NULL;
	static struct options options; /* a thread that hangs may outlive this function */
	int result = 0;

	options_parse(&options, argc, argv);
	log_open();
	if (load_config(options.config_path, &config, first_error) < 0)
		return EXIT_FAILURE;

	if (options.only_check)
		printf("%s is valid (sources: %zu, channels: %zu)\n", options.config_path,
		       config->source_count, config->channel_count);
	else if (options.only_safe_outputs)
		result = safe_outputs_run(options.instance, config);
	else
		result = service_run(&options, config);
	config_unref(config);
	return result < 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
