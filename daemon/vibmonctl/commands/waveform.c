#include "output/message.h"
#include "recording/recording.h"
#include "snapshot.h"

#define TITLE_ROWS 2

enum {
	SIGNAL,
	FROM,
	TO,
	CSV,
	WAV
};

/* In the order of enum vibmon_buffer_kind */
static const char *const signals[] = { "raw", "envelope", NULL };

static void print_plot(const struct snapshot *snapshot, struct axis range)
{
	const struct series *part = &snapshot->part;
	const struct plot plot = {
		.series = *part,
		.x = { range.from, fmin(range.to, series_x(part, part->count)) },
		.x_unit = snapshot->x_unit,
		.y_unit = snapshot->unit,
		.other_rows = TITLE_ROWS,
	};
	struct phrase detail = {};
	double energy = 0;
	double peak = 0;

	for (size_t i = 0; i < part->count; i++) {
		double sample = part->values[i];

		energy += sample * sample;
		peak = fmax(peak, fabs(sample));
	}
	phrase_add(&detail, "", "%zu samples, RMS %s g, peak %s g", part->count,
		   format_value(sqrt(energy / (double)part->count)).text, format_value(peak).text);
	snapshot_print_title(snapshot, detail.text);
	plot_curve(&plot);
}

static int write_wav(const struct snapshot *snapshot, const char *path)
{
	const struct series *part = &snapshot->part;
	double rate_hz = 1 / part->step;
	char error[RECORDING_ERROR_SIZE];

	if (recording_write_wav(path, part->values, part->count, 1, rate_hz, error) < 0)
		return fail("%s: %s", path, error);
	notice("wrote %zu samples in g to %s; WAV rounds their rate of %.10g Hz to %.0f",
	       part->count, path, rate_hz, round(rate_hz));
	snapshot_tell_flags(snapshot);
	return EXIT_SUCCESS;
}

static int run(struct call *call)
{
	int signal = (int)option_or(call, SIGNAL, 0);
	struct axis range = { option_or(call, FROM, 0), option_or(call, TO, INFINITY) };
	CLEANUP(snapshot_clear)
	struct snapshot snapshot = { "waveform", signals[signal], "g", "s" };
	json_object *unused;

	if (call->json + call->options[CSV].given + call->options[WAV].given > 1)
		return usage_error("give only one of --json, --csv and --wav");
	if (range.from >= range.to)
		return usage_error("--to has to be above --from");
	if (snapshot_take(call, VIBMON_WAVEFORM_RAW + signal, &snapshot) != EXIT_SUCCESS ||
	    snapshot_cut(&snapshot, range) != EXIT_SUCCESS)
		return EXIT_FAILURE;

	if (call->options[WAV].given)
		return write_wav(&snapshot, call->options[WAV].text);
	if (call->options[CSV].given)
		snapshot_print_csv(&snapshot, "time_s,acceleration_g");
	else if (call->json)
		json_print(snapshot_json(&snapshot, &unused));
	else
		print_plot(&snapshot, range);
	return EXIT_SUCCESS;
}

static const struct option options[] = {
	[SIGNAL] = { "--signal", "SIGNAL", "raw (default) or envelope", OPTION_WORD,
		     .words = signals },
	[FROM] = { "--from", "SECONDS", "start this long after the oldest sample", OPTION_NUMBER,
		   .max = 1e6 },
	[TO] = { "--to", "SECONDS", "end this long after the oldest sample", OPTION_NUMBER,
		 .max = 1e6 },
	[CSV] = { "--csv", NULL, "print CSV instead of a plot" },
	[WAV] = { "--wav", "FILE", "write a floating-point WAV file instead of a plot",
		  OPTION_TEXT },
	{},
};

const struct command waveform_command = {
	.name = "waveform",
	.synopsis = "CHANNEL",
	.summary = "plot a waveform, or save it",
	.details = "Plots the samples that a channel's newest frame was computed from, in g and\n"
		   "without their mean. To see single impacts, choose a part, as with --to 0.1.",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
};
