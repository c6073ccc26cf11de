/* The table of a channel's values. */
#include <string.h>

#include "output/format.h"
#include "page/html.h"
#include "page/page.h"

static const char *const captions[CHARACTERISTIC_COUNT] = {
	[RMS_RAW] = "Acceleration, RMS",
	[PEAK_RAW] = "Acceleration, peak",
	[CREST_FACTOR_RAW] = "Crest factor",
	[SKEWNESS_RAW] = "Skewness",
	[KURTOSIS_RAW] = "Kurtosis (0 for noise)",
	[RMS_ACC_RAW] = "Acceleration spectrum, RMS",
	[RMS_VEL_RAW] = "Velocity spectrum, RMS",
	[RMS_HIGH_FREQUENCY] = "High frequencies, RMS",
	[PEAK_HIGH_FREQUENCY] = "High frequencies, peak",
	[CREST_FACTOR_HIGH_FREQUENCY] = "High frequencies, crest factor",
	[RMS_ACC_ENVELOPE] = "Envelope, RMS",
	[RMS_VEL_ENVELOPE] = "Envelope as velocity, RMS",
	[ISO10816] = "Velocity in the ISO band, RMS",
	[VDI3832_KT_RAW] = "K(t)",
	[VDI3832_KT_HIGH_FREQUENCY] = "K(t) of high frequencies",
};

static const char *const fault_captions[][2] = {
	{ "fault_imbalance", "Imbalance" },
	{ "fault_misalignment", "Misalignment" },
	{ "fault_looseness", "Looseness" },
	{ "fault_outer", "Outer race" },
	{ "fault_inner", "Inner race" },
	{ "fault_ball", "Ball or roller" },
	{ "fault_cage", "Cage" },
	{ "score_outer", "Outer race, score" },
	{ "score_inner", "Inner race, score" },
	{ "score_ball", "Ball or roller, score" },
	{ "score_cage", "Cage, score" },
};

static const struct {
	uint32_t flag;
	const char *tag;
	const char *meaning;
} flag_notes[] = {
	{ VIBMON_CLIPPED, "clipped", "the converter reached its limit" },
	{ VIBMON_BAND_LIMITED, "limited", "the sample rate covers only part of the range" },
	{ VIBMON_SHORT, "short", "from less than a full window" },
	{ VIBMON_FILLING, "too short", "the recording is too short for it" },
	{ VIBMON_GAP, "gap", "samples are missing in every window" },
	{ VIBMON_UNAVAILABLE, "unavailable", "it needs a speed, or a higher sample rate" },
};

void write_flags(FILE *page, uint32_t flags)
{
	for (size_t i = 0; i < ARRAY_SIZE(flag_notes); i++) {
		if (flags & flag_notes[i].flag)
			fprintf(page, " <span class=flag title=\"%s\">%s</span>",
				flag_notes[i].meaning, flag_notes[i].tag);
	}
}

static const char *caption_of(const struct point_description *point, size_t index)
{
	if (index < CHARACTERISTIC_COUNT)
		return captions[index];
	for (size_t i = 0; i < ARRAY_SIZE(fault_captions) && !*point->label; i++) {
		if (strcmp(point->name, fault_captions[i][0]) == 0)
			return fault_captions[i][1];
	}
	return *point->label ? point->label : point->name;
}

/* K(t) exists only with a reference, and the zone has its own place. */
static bool is_listed(const struct track *track, size_t index)
{
	if (index == VDI3832_KT_RAW || index == VDI3832_KT_HIGH_FREQUENCY)
		return !isnan(track->medians.items[index].reading.value);
	return !has_zones(&track->plan.settings) || index != zone_index(&track->plan.settings);
}

static void write_row(FILE *page, const struct report_item *item, const char *caption)
{
	fputs("<tr><td title=\"", page);
	html_text(page, "%s", item->point.name);
	fputs("\">", page);
	html_text(page, "%s", caption);
	write_flags(page, item->reading.flags);
	html_element(page, "td class=n", "%s",
		     isnan(item->reading.value) ? "–" : format_value(item->reading.value).text);
	html_element(page, "td class=unit", "%s", item->point.unit);
}

static void write_table(FILE *page, const struct track *track, const char *title, size_t from,
			size_t to)
{
	bool is_open = false;

	for (size_t i = from; i < to; i++) {
		const struct report_item *item = &track->medians.items[i];

		if (!is_listed(track, i))
			continue;
		if (!is_open)
			fprintf(page, "<div><h3>%s</h3><table>\n", title);
		is_open = true;
		write_row(page, item, caption_of(&item->point, i));
	}
	if (is_open)
		fputs("</table></div>\n", page);
}

void write_values(FILE *page, const struct track *track)
{
	uint32_t flags = 0;

	for (size_t i = 0; i < track->point_count; i++)
		flags |= is_listed(track, i) ? track->medians.items[i].reading.flags : 0;
	fputs("<div class=pair>\n", page);
	write_table(page, track, "Values", 0, CHARACTERISTIC_COUNT);
	write_table(page, track, "Bands and scores", CHARACTERISTIC_COUNT, track->point_count);
	fputs("</div>\n", page);
	fputs("<p class=note>Each value is the median over the recording.", page);
	for (size_t i = 0; i < ARRAY_SIZE(flag_notes); i++) {
		if (!(flags & flag_notes[i].flag))
			continue;
		write_flags(page, flag_notes[i].flag);
		fprintf(page, " %s.", flag_notes[i].meaning);
	}
	fputs("</p>\n", page);
}
