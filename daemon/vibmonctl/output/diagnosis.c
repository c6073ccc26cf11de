#include "output/diagnosis.h"

#include "diagnosis/machine.h"
#include "output/table.h"

static const char *const part_names[FAULT_COUNT] = {
	[VIBMON_FAULT_OUTER] = "outer race",
	[VIBMON_FAULT_INNER] = "inner race",
	[VIBMON_FAULT_BALL] = "ball or roller",
	[VIBMON_FAULT_CAGE] = "cage",
};

const char *fault_part_name(uint32_t fault)
{
	/* A later daemon may know more faults. */
	return fault < FAULT_COUNT && part_names[fault] ? part_names[fault] : "unknown";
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
