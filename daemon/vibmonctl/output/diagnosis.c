#include "output/diagnosis.h"

#include <math.h>

#include "diagnosis/machine.h"
#include "output/table.h"

static const char *const part_names[FAULT_COUNT] = {
	[VIBMON_FAULT_OUTER] = "outer race",
	[VIBMON_FAULT_INNER] = "inner race",
	[VIBMON_FAULT_BALL] = "ball or roller",
	[VIBMON_FAULT_CAGE] = "cage",
};

/* A later daemon may know more faults and reasons. */
static const char *or_unknown(const char *name)
{
	return name ? name : "unknown";
}

const char *fault_part_name(uint32_t fault)
{
	return or_unknown(fault < FAULT_COUNT ? part_names[fault] : NULL);
}

static json_object *by_fault(const float *values)
{
	json_object *object = json_new_object();

	for (uint32_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		json_set(object, vibmon_fault_name(fault), json_new_float(values[fault]));
	return object;
}

static json_object *line_json(const struct vibmon_fault_line *line)
{
	json_object *object = json_new_object();

	json_set(object, "frequency", json_new_float(line->frequency_hz));
	json_set(object, "order", json_new_float(line->order));
	json_set(object, "height", json_new_float(line->height_db));
	json_set(object, "harmonic", json_new_count((uint64_t)line->harmonic));
	json_set(object, "sideband", json_object_new_int(line->sideband));
	return object;
}

json_object *diagnosis_json(const struct vibmon_diagnosis *diagnosis)
{
	json_object *object = json_new_object();
	const float band_hz[] = { diagnosis->band_min_hz, diagnosis->band_max_hz };

	json_set(object, "bearing",
		 json_new_text(or_unknown(vibmon_fault_name(diagnosis->bearing))));
	json_set(object, "reason",
		 json_new_text(or_unknown(vibmon_reason_name(diagnosis->reason))));
	json_set(object, "suspect",
		 json_new_text(or_unknown(vibmon_fault_name(diagnosis->suspect))));
	json_set(object, "flags", json_new_flags(diagnosis->flags));
	json_set(object, "rpm", json_new_float(diagnosis->rpm));
	json_set(object, "turns", json_new_float(roundf(diagnosis->turns)));
	json_set(object, "expected", by_fault(diagnosis->expected_hz));
	json_set(object, "scores", by_fault(diagnosis->score_db));
	json_set(object, "band", isnan(band_hz[0]) ? NULL : json_new_floats(band_hz, 2));

	json_object *lines = json_set(object, "lines", json_new_array());

	for (size_t i = 0; i < diagnosis->line_count; i++)
		json_append(lines, line_json(&diagnosis->lines[i]));
	return object;
}

static const char *why_no_verdict(const struct vibmon_diagnosis *diagnosis)
{
	if (diagnosis->flags & VIBMON_STALE)
		return "the daemon has stopped updating it";
	if (diagnosis->reason == VIBMON_REASON_STOPPED)
		return "the machine stands still";
	if (diagnosis->reason == VIBMON_REASON_NO_SPEED)
		return "the shaft's speed is not known";
	if (diagnosis->flags & VIBMON_BAND_LIMITED)
		return "the sample rate is too low for this bearing";
	if (diagnosis->flags & VIBMON_FILLING)
		return "too few turns of the shaft so far";
	if (diagnosis->flags & VIBMON_INVALID)
		return "the signal is not usable";
	return "the evidence is inconclusive";
}

struct phrase diagnosis_sentence(const struct vibmon_diagnosis *diagnosis)
{
	struct phrase sentence = {};

	if (diagnosis->bearing != VIBMON_FAULT_NONE)
		phrase_add(&sentence, "", "%s damaged", fault_part_name(diagnosis->bearing));
	else if (diagnosis->reason == VIBMON_REASON_NO_EVIDENCE)
		phrase_add(&sentence, "", "no evidence of damage");
	else
		phrase_add(&sentence, "", "no verdict: %s", why_no_verdict(diagnosis));
	return sentence;
}

enum style diagnosis_style(const struct vibmon_diagnosis *diagnosis)
{
	if (diagnosis->bearing != VIBMON_FAULT_NONE)
		return STYLE_BAD;
	return diagnosis->reason == VIBMON_REASON_NO_EVIDENCE ? STYLE_GOOD : STYLE_DOUBTFUL;
}

static void print_scores(const struct vibmon_diagnosis *diagnosis)
{
	struct table table = { .layout = "ldd" };

	printf("From %.0f turns at %s rpm\n\n", diagnosis->turns,
	       format_value(diagnosis->rpm).text);
	TABLE_HEADING(&table, "FAULT", "EXPECTED Hz", "SCORE dB");
	for (uint32_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++) {
		enum style style = fault == diagnosis->bearing ? STYLE_BAD : STYLE_PLAIN;

		table_add(&table, style, "%s", fault_part_name(fault));
		table_add(&table, style, "%.2f", diagnosis->expected_hz[fault]);
		table_add(&table, style, "%.1f", diagnosis->score_db[fault]);
	}
	table_print(&table);
}

static void print_lines(const struct vibmon_diagnosis *diagnosis)
{
	struct table table = { .layout = "lddd" };

	printf("\nLines of the %s, in the envelope of %.0f to %.0f Hz\n\n",
	       fault_part_name(diagnosis->suspect), diagnosis->band_min_hz, diagnosis->band_max_hz);
	TABLE_HEADING(&table, "LINE", "Hz", "ORDER", "OVER FLOOR dB");
	for (size_t i = 0; i < diagnosis->line_count; i++) {
		const struct vibmon_fault_line *line = &diagnosis->lines[i];
		const char *spacing = diagnosis->suspect == VIBMON_FAULT_BALL ? "cage" : "shaft";

		if (line->sideband == 0)
			table_add(&table, STYLE_PLAIN, "%dx", line->harmonic);
		else
			table_add(&table, STYLE_PLAIN, "%dx %c %s", line->harmonic,
				  line->sideband < 0 ? '-' : '+', spacing);
		table_add(&table, STYLE_PLAIN, "%.2f", line->frequency_hz);
		table_add(&table, STYLE_PLAIN, "%.3f", line->order);
		table_add(&table, STYLE_PLAIN, "%.1f", line->height_db);
	}
	table_print(&table);
}

void diagnosis_print(const struct vibmon_diagnosis *diagnosis)
{
	print_styled(diagnosis_style(diagnosis), "Bearing: %s", diagnosis_sentence(diagnosis).text);
	if (diagnosis->flags)
		print_styled(style_of_flags(diagnosis->flags), "  (%s)",
			     format_flags(diagnosis->flags).text);
	putchar('\n');
	if (!(diagnosis->flags & VIBMON_INVALID))
		print_scores(diagnosis);
	if (diagnosis->line_count > 0)
		print_lines(diagnosis);
}
