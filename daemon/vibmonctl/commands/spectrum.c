#include <sys/param.h>

#include "lines.h"
#include "output/message.h"
#include "output/table.h"
#include "snapshot.h"

#define DEFAULT_LINES 5
#define MAX_LINES 100
#define TITLE_ROWS 2

enum {
	SIGNAL,
	FROM,
	TO,
	LOG,
	LINES,
	CSV
};

/* In the order of enum vibmon_buffer_kind */
static const char *const signals[] = { "acc_raw", "vel_raw", "acc_envelope", "vel_envelope", NULL };

struct strongest {
	struct spectral_line lines[MAX_LINES];
	size_t count;
	double shaft_hz; /* NaN without a speed, and at a standstill */
};

static void print_json(const struct snapshot *snapshot, const struct strongest *strongest)
{
	json_object *spectrum;
	json_object *object = snapshot_json(snapshot, &spectrum);
	json_object *lines = json_set(spectrum, "lines", json_new_array());

	for (size_t i = 0; i < strongest->count; i++) {
		const struct spectral_line *line = &strongest->lines[i];
		json_object *item = json_append(lines, json_new_object());

		json_set(item, "frequency", json_new_float((float)line->frequency_hz));
		json_set(item, "order",
			 json_new_float((float)(line->frequency_hz / strongest->shaft_hz)));
		json_set(item, "amplitude", json_new_float((float)line->amplitude));
	}
	json_print(object);
}

static void print_lines(const struct snapshot *snapshot, const struct strongest *strongest)
{
	struct table table = { .layout = "rrrd" };
	struct phrase amplitude = {};

	phrase_add(&amplitude, "", "PEAK (%s)", snapshot->unit);
	TABLE_HEADING(&table, "    LINE", "FREQUENCY (Hz)", "ORDER", amplitude.text);
	for (size_t i = 0; i < strongest->count; i++) {
		const struct spectral_line *line = &strongest->lines[i];

		table_add(&table, STYLE_HEADING, "%zu", i + 1);
		table_add(&table, STYLE_PLAIN, "%.2f", line->frequency_hz);
		if (isnan(strongest->shaft_hz))
			table_add(&table, STYLE_PLAIN, "-");
		else
			table_add(&table, STYLE_PLAIN, "%.3f",
				  line->frequency_hz / strongest->shaft_hz);
		table_add(&table, STYLE_PLAIN, "%s", format_value(line->amplitude).text);
	}
	table_print(&table);
}

static void print_plot(const struct call *call, const struct snapshot *snapshot,
		       const struct strongest *strongest)
{
	const struct series *part = &snapshot->part;
	double last_hz = series_x(part, part->count - 1);
	double to_hz = option_or(call, TO, snapshot->buffer.max_hz);
	const struct plot plot = {
		.series = *part,
		.x = { option_or(call, FROM, 0), fmin(to_hz, last_hz + part->step) },
		.x_unit = snapshot->x_unit,
		.y_unit = snapshot->unit,
		.other_rows = TITLE_ROWS + (int)MIN(strongest->count, DEFAULT_LINES) + 1,
	};
	double marked_hz[MAX_LINES];
	struct phrase detail = {};

	for (size_t i = 0; i < strongest->count; i++)
		marked_hz[i] = (double)strongest->lines[i].index * part->step;
	phrase_add(&detail, "", "peak amplitudes %.3g Hz apart", part->step);
	snapshot_print_title(snapshot, detail.text);
	plot_bars(&plot, call->options[LOG].given, marked_hz, strongest->count);
	if (strongest->count > 0)
		print_lines(snapshot, strongest);
}

static void print_spectrum(const struct call *call, const struct snapshot *snapshot,
			   bool is_velocity)
{
	double rpm = vibmon_frame_rpm(snapshot->channel.frame);
	struct strongest strongest = { .shaft_hz = rpm > 0 ? rpm / 60 : NAN };

	strongest.count =
		find_lines(&snapshot->buffer, &snapshot->part, is_velocity, strongest.lines,
			   (size_t)option_or(call, LINES, DEFAULT_LINES));
	if (call->options[CSV].given)
		snapshot_print_csv(snapshot, is_velocity ? "frequency_hz,amplitude_mm_per_s"
							 : "frequency_hz,amplitude_g");
	else if (call->json)
		print_json(snapshot, &strongest);
	else
		print_plot(call, snapshot, &strongest);
}

static int run(struct call *call)
{
	int signal = (int)option_or(call, SIGNAL, 0);
	enum vibmon_buffer_kind kind = VIBMON_SPECTRUM_ACC_RAW + signal;
	bool is_velocity = kind == VIBMON_SPECTRUM_VEL_RAW || kind == VIBMON_SPECTRUM_VEL_ENVELOPE;
	CLEANUP(snapshot_clear)
	struct snapshot snapshot = { "spectrum", signals[signal], is_velocity ? "mm/s" : "g",
				     "Hz" };

	if (call->json && call->options[CSV].given)
		return usage_error("give either --json or --csv");
	if (option_or(call, FROM, 0) >= option_or(call, TO, INFINITY))
		return usage_error("--to has to be above --from");
	if (snapshot_take(call, kind, &snapshot) != EXIT_SUCCESS)
		return EXIT_FAILURE;

	/* Above its maximum a signal is in its filter's slope, and would read too low. */
	struct axis range = {
		option_or(call, FROM, snapshot.buffer.min_hz),
		option_or(call, TO, snapshot.buffer.max_hz),
	};

	if (fmax(range.from, range.to) > snapshot.buffer.max_hz)
		return fail("the %s spectrum ends at %g Hz; choose a range below that",
			    snapshot.signal, snapshot.buffer.max_hz);
	if (snapshot_cut(&snapshot, range) != EXIT_SUCCESS)
		return EXIT_FAILURE;
	print_spectrum(call, &snapshot, is_velocity);
	return EXIT_SUCCESS;
}

static const struct option options[] = {
	[SIGNAL] = { "--signal", "SIGNAL",
		     "acc_raw (default), vel_raw, acc_envelope or vel_envelope", OPTION_WORD,
		     .words = signals },
	[FROM] = { "--from", "HZ", "the lowest frequency (default: the signal's minimum)",
		   OPTION_NUMBER, .max = 1e6 },
	[TO] = { "--to", "HZ", "the highest frequency (default: the signal's maximum)",
		 OPTION_NUMBER, .max = 1e6 },
	[LOG] = { "--log", NULL, "plot the amplitude on a logarithmic scale" },
	[LINES] = { "--lines", "N", "list the N strongest lines (default: 5)", OPTION_INTEGER,
		    .max = MAX_LINES },
	[CSV] = { "--csv", NULL, "print CSV instead of a plot" },
	{},
};

const struct command spectrum_command = {
	.name = "spectrum",
	.synopsis = "CHANNEL",
	.summary = "plot a spectrum and list its strongest lines",
	.details = "Plots a channel's newest spectrum, and lists its strongest lines in Hz and in\n"
		   "orders of the shaft's speed. Imbalance shows best in vel_raw, and a damaged\n"
		   "bearing in acc_envelope.",
	.min_arguments = 1,
	.max_arguments = 1,
	.options = options,
	.run = run,
};
