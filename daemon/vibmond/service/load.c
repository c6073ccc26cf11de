#include "service/load.h"

#include <assert.h>
#include <stdio.h>

#include "log.h"
#include "source/driver.h"

#define MAX_DRIVERS 32

static void log_message(bool is_error, const char *message, void *userdata)
{
	char *first_error = userdata;

	log_line(is_error ? LOG_ERR : LOG_WARNING, "%s", message);
	if (is_error && !*first_error)
		snprintf(first_error, VIBMON_TEXT_SIZE, "%s", message);
}

int load_config(const char *path, struct config **ret, char first_error[VIBMON_TEXT_SIZE])
{
	const struct source_type *types[MAX_DRIVERS + 1] = {};

	for (size_t i = 0; source_drivers[i]; i++) {
		assert(i < MAX_DRIVERS);
		types[i] = &source_drivers[i]->type;
	}
	*first_error = '\0';
	return config_load(path, types, log_message, first_error, ret);
}
