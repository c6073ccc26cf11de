/* What `vibmonctl device NAME` can ask of an NVA65. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "source/nva65/device.h"

static int save(struct nva65 *device)
{
	int error = nva65_save(&device->link);

	if (error == 0)
		device->has_unsaved_settings = false;
	nva65_remark(device);
	return error;
}

static int reset(struct nva65 *device)
{
	nva65_publish_no_data(device);
	return can_link_reset(&device->link);
}

static int clear_peaks(struct nva65 *device)
{
	int error = nva65_read_samples(&device->link, &device->codes, false, device->samples);

	if (error < 0)
		return error;
	nva65_observe(device);
	for (size_t i = 0; error == 0 && i < NVA65_FILTERS; i++) {
		if (!nva65_peak_is_evidence(&device->codes, i, device->samples[i].peak))
			error = nva65_forget_peak(device, i);
	}
	return error;
}

static const struct {
	const char *name;
	int (*run)(struct nva65 *device);
	const char *done;
} commands[] = {
	{ "save", save, "Saved." },
	{ "reset", reset, "The sensor has restarted." },
	{ "clear-peaks", clear_peaks, "Cleared every peak that is not above its alarm limit." },
};

int nva65_command(void *state, size_t count, char *const *words, char reply[SOURCE_REPLY_SIZE])
{
	struct nva65 *device = state;

	for (size_t i = 0; count == 1 && i < ARRAY_SIZE(commands); i++) {
		if (strcasecmp(words[0], commands[i].name) != 0)
			continue;

		/* Its settings may not be ours just now. */
		int error = device->link.node.events
				    ? can_link_fail(&device->link, -EBUSY,
						    "it is being set up: try again")
				    : commands[i].run(device);

		snprintf(reply, SOURCE_REPLY_SIZE, "%s",
			 error < 0 ? device->link.problem : commands[i].done);
		return error;
	}
	snprintf(reply, SOURCE_REPLY_SIZE, "an NVA65 takes one of: save, reset, clear-peaks");
	return -EINVAL;
}
