#include "analyze/batch.h"
#include "recording/recording.h"

static int run(struct call *call)
{
	CLEANUP(plan_clear) struct plan plan = {};
	int status = plan_make(call, &plan);

	return status == EXIT_SUCCESS ? analyze_files(&plan) : status;
}

static const char *const machine_groups[] = { "1", "2", "small", NULL };
static const char *const supports[] = {
	[SUPPORT_RIGID] = "rigid",
	[SUPPORT_FLEXIBLE] = "flexible",
	NULL,
};
static const double max_frequencies_hz[] = { 200, 500, 1000, 2000, 5000, 10000, NAN };
static const double envelope_max_frequencies_hz[] = { 200, 500, 1000, 2000, NAN };
static const double highpasses_hz[] = { 500, 1000, 2000, NAN };

static const struct option options[] = {
	[ANALYZE_RATE] = { "--rate", "HZ", "samples a second, instead of the file's", OPTION_NUMBER,
			   .min = MIN_INPUT_RATE_HZ, .max = MAX_INPUT_RATE_HZ },
	[ANALYZE_UNIT] = { "--unit", "UNIT", "g, mg, m/s2, V or mV, instead of the file's",
			   OPTION_WORD, .words = recording_unit_words },
	[ANALYZE_FULL_SCALE] = { "--full-scale", "X",
				 "what 1, or integer sound's limit, is in it (1)", OPTION_NUMBER,
				 .min = 1e-9, .max = 1e9 },
	[ANALYZE_SENSITIVITY] = { "--sensitivity", "MV_PER_G", "the sensor's, for a voltage (100)",
				  OPTION_NUMBER, .min = 1e-3, .max = 1e6 },
	[ANALYZE_COLUMNS] = { "--columns", "LIST", "headings, or numbers from 1 (all with samples)",
			      OPTION_TEXT },
	[ANALYZE_DECIMAL_MARK] = { "--decimal-mark", "MARK",
				   "point or comma, where a table leaves it open", OPTION_WORD,
				   .words = recording_mark_words },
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
	[ANALYZE_MACHINE_GROUP] = { "--machine-group", "GROUP",
				    "1, 2 or small: tell the ISO 10816 zone", OPTION_WORD,
				    .words = machine_groups },
	[ANALYZE_SUPPORT] = { "--support", "KIND", "rigid or flexible, for groups 1 and 2",
			      OPTION_WORD, .words = supports },
	[ANALYZE_CONFIG] = { "--config", "FILE", "take channels, bands and speeds from this file",
			     OPTION_TEXT },
	[ANALYZE_CYCLES] = { "--cycles", NULL, "print every frame instead of the medians" },
	[ANALYZE_REPORT] = { "--report", "FILE.html", "also write a page with verdict and plots",
			     OPTION_TEXT },
	{},
};

const struct command analyze_command = {
	.name = "analyze",
	.synopsis = "FILE...",
	.summary = "compute the values of recordings, with no daemon",
	.details = "Runs the daemon's pipeline on sound files or text tables, and prints each\n"
		   "value's median over the recording; of several files, a row each. The channels\n"
		   "are ch1, ch2 and so on, or those of --config. Defaults are in brackets.",
	.min_arguments = 1,
	.max_arguments = ANY_NUMBER,
	.options = options,
	.run = run,
};
