#include "analyze/batch.h"

#include <string.h>
#include <sys/param.h>

#include "analyze/overview.h"
#include "analyze/progress.h"
#include "output/message.h"
#include "page/page.h"

struct batch {
	const struct plan *plan;
	size_t index; /* of the file at hand */
	const char *path;
	bool has_overview;
	struct table overview;
	char inferred[RECORDING_ERROR_SIZE];     /* of the file before */
	char warnings[8 * RECORDING_ERROR_SIZE]; /* for the report, a line each */
};

static void show_progress(const struct batch *batch, const char *activity, double fraction)
{
	progress_show(activity, ((double)batch->index + fraction) /
					(double)batch->plan->call->argument_count);
}

static bool show_checking(double fraction, void *userdata)
{
	show_progress(userdata, "checking", fraction);
	return true;
}

static void warn(const char *message, void *userdata)
{
	struct batch *batch = userdata;
	size_t length = strlen(batch->warnings);

	snprintf(batch->warnings + length, sizeof(batch->warnings) - length, "%s\n", message);
	progress_hide();
	notice("%s: %s", batch->path, message);
}

static int check_recording(struct batch *batch, const struct recording_info *info)
{
	bool has_voltage = false;

	if (*info->inferred && strcmp(info->inferred, batch->inferred) != 0)
		notice("%s: %s", batch->path, info->inferred);
	snprintf(batch->inferred, sizeof(batch->inferred), "%s", info->inferred);

	if (info->rate_hz < SLOWEST_RATE_HZ || info->rate_hz > MAX_INPUT_RATE_HZ)
		return fail("%s: its rate of %.15g Hz is not between %.0f and %.0f; if that is not "
			    "its true rate, give --rate",
			    batch->path, info->rate_hz, MIN_INPUT_RATE_HZ, MAX_INPUT_RATE_HZ);
	for (size_t i = 0; i < info->column_count; i++)
		has_voltage |= info->columns[i].is_voltage;

	bool has_sensitivity = batch->plan->call->options[ANALYZE_SENSITIVITY].given;

	if (has_sensitivity && !has_voltage)
		warn("--sensitivity has no effect, as the samples are taken as acceleration; for a "
		     "voltage give --unit V or mV",
		     batch);
	if (!has_sensitivity && has_voltage && !batch->plan->config)
		warn("the sensor is taken to give 100 mV/g; if it does not, give --sensitivity",
		     batch);
	return EXIT_SUCCESS;
}

/* A report is still wanted when the output's reader has left. */
static bool goes_on(const struct batch *batch)
{
	return output_flush() || batch->plan->call->options[ANALYZE_REPORT].given;
}

static int feed_tracks(const struct batch *batch, struct recording *recording, struct track *tracks,
		       size_t count)
{
	const struct recording_info *info = recording_info(recording);
	/* No block holds two cycles, so the frames of all channels come in the order of time. */
	double cycle_length = info->rate_hz * tracks->plan.settings.cycle_s;
	size_t block_length = MIN((size_t)cycle_length, TRACK_BLOCK_LENGTH);
	char error[RECORDING_ERROR_SIZE];
	double position = 0;
	ssize_t length = 0;

	while (goes_on(batch) && (length = recording_read(recording, block_length, error)) > 0) {
		for (size_t i = 0; i < count; i++)
			track_feed(&tracks[i], recording, length);
		position += (double)length;
		if (info->length > 0)
			show_progress(batch, "analysing", position / (double)info->length);
	}
	progress_hide();
	return length < 0 ? fail("%s: %s", batch->path, error) : EXIT_SUCCESS;
}

static int finish_tracks(struct batch *batch, struct track *tracks, size_t count)
{
	const struct option_value *report = &batch->plan->call->options[ANALYZE_REPORT];
	int status = EXIT_SUCCESS;

	for (size_t i = 0; i < count; i++) {
		track_finish(&tracks[i]);
		if (batch->has_overview)
			overview_add(&batch->overview, &tracks[i]);
		else if (!batch->plan->call->options[ANALYZE_CYCLES].given)
			track_print(&tracks[i]);
		status |= track_check(&tracks[i]);
	}
	if (report->given)
		status |= page_save(report->text, tracks, count, batch->inferred, batch->warnings);
	return status;
}

static int analyze_recording(struct batch *batch, struct recording *recording)
{
	const struct plan *plan = batch->plan;
	const struct recording_info *info = recording_info(recording);
	size_t count = plan_channel_count(plan, info->column_count);
	struct track *tracks = allocated(calloc(count, sizeof(*tracks)));
	int status = check_recording(batch, info);

	for (size_t i = 0; i < count && status == EXIT_SUCCESS; i++) {
		tracks[i] = (struct track){ plan->call, batch->path, plan_channel(plan, i) };
		status = track_start(&tracks[i], info);
	}
	if (status == EXIT_SUCCESS)
		status = feed_tracks(batch, recording, tracks, count);
	if (status == EXIT_SUCCESS && goes_on(batch))
		status = finish_tracks(batch, tracks, count);

	for (size_t i = 0; i < count; i++)
		track_clear(&tracks[i]);
	free(tracks);
	return status;
}

static int analyze_file(struct batch *batch)
{
	const struct call *call = batch->plan->call;
	const struct recording_options options = {
		.rate_hz = option_or(call, ANALYZE_RATE, 0),
		.unit = (int)option_or(call, ANALYZE_UNIT, RECORDING_UNIT_UNSTATED),
		.full_scale = option_or(call, ANALYZE_FULL_SCALE, 0),
		.columns = call->options[ANALYZE_COLUMNS].text,
		.decimal_mark = (int)option_or(call, ANALYZE_DECIMAL_MARK, RECORDING_MARK_UNSTATED),
		.warn = warn,
		.progress = show_checking,
		.userdata = batch,
	};
	char error[RECORDING_ERROR_SIZE];
	struct recording *recording;
	int result = recording_open(batch->path, &options, &recording, error);

	progress_hide();
	if (result < 0)
		return fail("%s: %s", batch->path, error);

	int status = analyze_recording(batch, recording);

	recording_close(recording);
	return status;
}

int analyze_files(const struct plan *plan)
{
	const struct call *call = plan->call;
	struct batch batch = {
		.plan = plan,
		.has_overview = call->argument_count > 1 && !call->json &&
				!call->options[ANALYZE_CYCLES].given,
	};
	int status = EXIT_SUCCESS;

	for (; batch.index < call->argument_count && output_flush(); batch.index++) {
		batch.path = call->arguments[batch.index];
		status |= analyze_file(&batch);
	}
	if (batch.overview.cell_count > 0)
		table_print(&batch.overview);
	return status;
}
