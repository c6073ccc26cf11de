#include <errno.h>
#include <sys/param.h>

#include "analyze/track.h"
#include "output/message.h"

static int check_recording(const struct call *call, const char *path,
			   const struct recording_info *info)
{
	if (info->rate_hz < MIN_INPUT_RATE_HZ || info->rate_hz > MAX_INPUT_RATE_HZ)
		return fail("%s: its rate of %.15g Hz is not between %.0f and %.0f; if that is not "
			    "its true rate, give --rate",
			    path, info->rate_hz, MIN_INPUT_RATE_HZ, MAX_INPUT_RATE_HZ);
	if (call->options[ANALYZE_SENSITIVITY].given && !info->is_voltage)
		notice("%s: --sensitivity has no effect, as the samples are taken as acceleration; "
		       "for a voltage give --unit V or mV",
		       path);
	return EXIT_SUCCESS;
}

static int feed_tracks(struct recording *recording, struct track *tracks, size_t count)
{
	/* No block holds two cycles, so the frames of all channels come in the order of time. */
	double cycle_length = recording_info(recording)->rate_hz * tracks->plan.settings.cycle_s;
	size_t block_length = MIN((size_t)cycle_length, TRACK_BLOCK_LENGTH);
	char error[RECORDING_ERROR_SIZE];
	int status = EXIT_SUCCESS;
	ssize_t length;

	while ((length = recording_read(recording, block_length, error)) > 0) {
		for (size_t i = 0; i < count; i++)
			track_feed(&tracks[i], recording, length);
		if (!output_flush())
			return EXIT_SUCCESS;
	}
	if (length < 0)
		return fail("%s: %s", tracks->path, error);
	for (size_t i = 0; i < count; i++)
		status |= track_finish(&tracks[i]);
	return status;
}

static int analyze_recording(const struct plan *plan, const char *path, struct recording *recording)
{
	const struct recording_info *info = recording_info(recording);
	size_t count = plan_channel_count(plan, info->column_count);
	struct track *tracks = allocated(calloc(count, sizeof(*tracks)));
	int status = check_recording(plan->call, path, info);

	for (size_t i = 0; i < count && status == EXIT_SUCCESS; i++) {
		tracks[i] = (struct track){ plan->call, path, plan_channel(plan, i) };
		status = track_start(&tracks[i], info);
	}
	if (status == EXIT_SUCCESS)
		status = feed_tracks(recording, tracks, count);

	for (size_t i = 0; i < count; i++)
		track_clear(&tracks[i]);
	free(tracks);
	return status;
}

static int analyze_file(const struct plan *plan, const char *path)
{
	const struct recording_options options = {
		.rate_hz = option_or(plan->call, ANALYZE_RATE, 0),
		.unit = (int)option_or(plan->call, ANALYZE_UNIT, RECORDING_UNIT_UNSTATED),
		.full_scale = option_or(plan->call, ANALYZE_FULL_SCALE, 0),
	};
	char error[RECORDING_ERROR_SIZE];
	struct recording *recording;
	int result = recording_open(path, &options, &recording, error);

	if (result < 0)
		return fail("%s: %s%s", path, error,
			    result == -EDOM ? ", as in --unit g --full-scale 16" : "");

	int status = analyze_recording(plan, path, recording);

	recording_close(recording);
	return status;
}

static int run(struct call *call)
{
	CLEANUP(plan_clear) struct plan plan = {};
	int status = plan_make(call, &plan);

	if (status != EXIT_SUCCESS)
		return status;
	for (size_t i = 0; i < call->argument_count && output_flush(); i++)
		status |= analyze_file(&plan, call->arguments[i]);
	return status;
}

static const double max_frequencies_hz[] = { 200, 500, 1000, 2000, 5000, 10000, NAN };
static const double envelope_max_frequencies_hz[] = { 200, 500, 1000, 2000, NAN };
static const double highpasses_hz[] = { 500, 1000, 2000, NAN };

static const struct option options[] = {
	[ANALYZE_RATE] = { "--rate", "HZ", "samples a second, instead of the file's", OPTION_NUMBER,
			   .min = MIN_INPUT_RATE_HZ, .max = MAX_INPUT_RATE_HZ },
	[ANALYZE_UNIT] = { "--unit", "UNIT", "g, mg, m/s2, V or mV (floating point: g)",
			   OPTION_WORD, .words = recording_unit_words },
	[ANALYZE_FULL_SCALE] = { "--full-scale", "X", "the file's full scale in that unit (1)",
				 OPTION_NUMBER, .min = 1e-9, .max = 1e9 },
	[ANALYZE_SENSITIVITY] = { "--sensitivity", "MV_PER_G", "the sensor's, for a voltage (100)",
				  OPTION_NUMBER, .min = 1e-3, .max = 1e6 },
	[ANALYZE_COLUMNS] = { "--columns", "LIST", "the columns to analyse, such as 1,3 (all)",
			      OPTION_TEXT },
	[ANALYZE_MAX_FREQUENCY] = { "--max-frequency", "HZ",
				    "200, 500, 1000, 2000, 5000 or 10000 (2000)", OPTION_NUMBER,
				    .allowed = max_frequencies_hz },
	[ANALYZE_ENVELOPE_MAX_FREQUENCY] = { "--envelope-max-frequency", "HZ",
					     "200, 500, 1000 or 2000 (2000)", OPTION_NUMBER,
					     .allowed = envelope_max_frequencies_hz },
	[ANALYZE_HIGHPASS] = { "--highpass", "HZ", "500, 1000 or 2000 (1000)", OPTION_NUMBER,
			       .allowed = highpasses_hz },
	[ANALYZE_RPM] = { "--rpm", "RPM", "the shaft's speed", OPTION_NUMBER, .max = MAX_RPM },
	[ANALYZE_BEARING_ORDERS] = { "--bearing-orders", "LIST",
				     "OUTER,INNER,BALL_SPIN,CAGE: diagnose the bearing",
				     OPTION_TEXT },
	[ANALYZE_CONFIG] = { "--config", "FILE", "take channels, bands and speeds from this file",
			     OPTION_TEXT },
	[ANALYZE_CYCLES] = { "--cycles", NULL, "print every frame instead of the medians" },
	{},
};

const struct command analyze_command = {
	.name = "analyze",
	.synopsis = "FILE...",
	.summary = "compute the values of recordings, with no daemon",
	.details =
		"Runs the daemon's pipeline on WAV or FLAC files, and prints each value's median\n"
		"over the recording. The channels are ch1, ch2 and so on, or those of --config.\n"
		"Defaults are in brackets.",
	.min_arguments = 1,
	.max_arguments = ANY_NUMBER,
	.options = options,
	.run = run,
};
