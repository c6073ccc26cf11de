/* Setting and learning the references of K(t). */
#include "control/commands.h"

#define MIN_REFERENCE_G 1e-9
#define MAX_REFERENCE_G 1e6

static int refuse_channel(const struct request *request)
{
	return refuse(request->reply, -ENXIO, "there is no channel %s", request->arguments[0]);
}

static int take_references(const struct request *request, struct task *task,
			   struct references values)
{
	struct store *store = request->monitor->store;

	if (task_set_references(task, &values, store_state(store)) < 0)
		return refuse(request->reply, -ENOMEM, "out of memory");
	store_save_soon(store);
	snprintf(request->reply, SOURCE_REPLY_SIZE,
		 "references of %s: raw RMS %.4g g, peak %.4g g; "
		 "high frequency RMS %.4g g, peak %.4g g",
		 task->config->name, values.rms_raw_g, values.peak_raw_g,
		 values.rms_high_frequency_g, values.peak_high_frequency_g);
	return 0;
}

int command_reference(const struct request *request)
{
	struct task *task = setup_find_task(&request->monitor->setup, request->arguments[0]);
	double values[4];

	if (!task)
		return refuse_channel(request);
	for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
		const char *word = request->arguments[i + 1];

		if (!parse_number(word, &values[i]) || values[i] < MIN_REFERENCE_G ||
		    values[i] > MAX_REFERENCE_G)
			return refuse(request->reply, -ERANGE, "%s is not a value from %g to %g g",
				      word, MIN_REFERENCE_G, MAX_REFERENCE_G);
	}
	return take_references(request, task,
			       (struct references){ values[0], values[1], values[2], values[3] });
}

/* An RMS and a peak are of use only together. False if neither signal has both. */
static bool keep_pairs(struct references *values)
{
	if (isnan(values->rms_raw_g + values->peak_raw_g))
		values->rms_raw_g = values->peak_raw_g = NAN;
	if (isnan(values->rms_high_frequency_g + values->peak_high_frequency_g))
		values->rms_high_frequency_g = values->peak_high_frequency_g = NAN;
	return !isnan(values->rms_raw_g) || !isnan(values->rms_high_frequency_g);
}

/* All of them or none. */
static int learn(const struct request *request, struct task *const *tasks, size_t count)
{
	CLEANUP(free_pointer) struct references *values = calloc(count + 1, sizeof(*values));
	int result = 0;

	if (!values)
		return refuse(request->reply, -ENOMEM, "out of memory");
	for (size_t i = 0; i < count; i++) {
		values[i] = task_recent_values(tasks[i]);
		if (!keep_pairs(&values[i]))
			return refuse(
				request->reply, -ENODATA,
				"%s has no valid, unclipped values now, so nothing was learned",
				tasks[i]->config->name);
	}
	for (size_t i = 0; result == 0 && i < count; i++)
		result = take_references(request, tasks[i], values[i]);
	if (result == 0 && count != 1)
		snprintf(request->reply, SOURCE_REPLY_SIZE,
			 "learned the references of %zu channels", count);
	return result;
}

int command_learn(const struct request *request)
{
	const struct setup *setup = &request->monitor->setup;

	if (strcmp(request->arguments[0], "*") == 0)
		return learn(request, setup->tasks, setup->plan.config->channel_count);

	struct task *task = setup_find_task(setup, request->arguments[0]);

	return task ? learn(request, &task, 1) : refuse_channel(request);
}
