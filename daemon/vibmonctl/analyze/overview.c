#include "analyze/overview.h"

#include "output/diagnosis.h"
#include "output/format.h"

static const enum characteristic shown[] = { ISO10816, RMS_RAW, PEAK_RAW, KURTOSIS_RAW,
					     RMS_ACC_ENVELOPE };

static void start_table(struct table *table)
{
	*table = (struct table){ .layout = "lldddddlll" };
	TABLE_HEADING(table, "FILE", "CHANNEL", "ISO mm/s", "RMS g", "PEAK g", "KURTOSIS",
		      "ENVELOPE g", "ZONE", "BEARING", "FLAGS");
}

void overview_add(struct table *table, const struct track *track)
{
	const struct vibmon_diagnosis *diagnosis = track_diagnosis(track);
	uint32_t flags = 0;

	if (table->cell_count == 0)
		start_table(table);
	table_add(table, STYLE_PLAIN, "%s", track->path);
	table_add(table, STYLE_PLAIN, "%s", track->plan.name);
	for (size_t i = 0; i < ARRAY_SIZE(shown); i++) {
		struct reading reading = track->medians.items[shown[i]].reading;

		table_add(table, style_of_flags(reading.flags), "%s",
			  format_value(reading.value).text);
		flags |= reading.flags;
	}
	table_add(table, STYLE_PLAIN, "%s", track_zone(track));
	table_add(table, diagnosis ? diagnosis_style(diagnosis) : STYLE_PLAIN, "%s",
		  diagnosis ? diagnosis_sentence(diagnosis).text : "");
	table_add(table, style_of_flags(flags), "%s", format_flags(flags).text);
}
