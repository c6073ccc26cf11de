/* What a channel's recording says of the bearing and of the machine, and the evidence. */
#include <ctype.h>

#include "output/diagnosis.h"
#include "page/html.h"
#include "page/page.h"

static const struct zone {
	const char *css_class;
	const char *meaning;
} zones[] = {
	{ "good", "The level of a new machine." },
	{ "good", "Acceptable for lasting operation." },
	{ "doubtful", "Too rough for lasting operation: plan a repair." },
	{ "bad", "Rough enough to damage the machine." },
};

const char *bearing_class(const struct track *track)
{
	if (!track_diagnosis(track))
		return "absent";
	if (diagnosis_style(&track->verdict) == STYLE_BAD)
		return "bad";
	return diagnosis_style(&track->verdict) == STYLE_GOOD ? "good" : "doubtful";
}

static const struct zone *zone_of(const struct track *track)
{
	char letter = *track_zone(track);

	return letter >= 'A' ? &zones[letter - 'A'] : NULL;
}

const char *zone_class(const struct track *track)
{
	return zone_of(track) ? zone_of(track)->css_class : "absent";
}

static void write_doubts(FILE *page, uint32_t flags)
{
	if (flags & VIBMON_CLIPPED)
		html_element(page, "p class=caution",
			     "The signal was clipped, which falsifies it.");
	if (flags & VIBMON_BAND_LIMITED)
		html_element(page, "p class=caution",
			     "The sample rate does not cover the whole range, so vibration may be "
			     "missed.");
	if (flags & VIBMON_SHORT)
		html_element(page, "p class=caution", "From a short recording.");
}

static void write_bearing(FILE *page, const struct track *track)
{
	const struct vibmon_diagnosis *diagnosis = track_diagnosis(track);

	html_element(page, "h3", "Bearing");
	if (!diagnosis) {
		html_element(page, "p class=headline", "Not examined");
		html_element(page, "p",
			     "A diagnosis needs the bearing's orders and the shaft's speed.");
		return;
	}

	struct phrase sentence = diagnosis_sentence(diagnosis);

	sentence.text[0] = (char)toupper((unsigned char)sentence.text[0]);
	html_element(page, "p class=headline", "%s", sentence.text);
	if (diagnosis->bearing != VIBMON_FAULT_NONE)
		html_element(page, "p",
			     "Impacts repeat at this part's frequency, near %.0f Hz. Its lines "
			     "stand %.1f dB over the floor on average.",
			     diagnosis->expected_hz[diagnosis->bearing],
			     diagnosis->score_db[diagnosis->bearing]);
	else if (diagnosis->reason == VIBMON_REASON_NO_EVIDENCE)
		html_element(page, "p", "No race, rolling element or cage shows its lines.");
	else
		html_element(page, "p", "This does not mean that the bearing is sound.");
	write_doubts(page, diagnosis->flags);
}

/* The zones are drawn equally wide, and D reaches to twice its limit. */
static void write_scale(FILE *page, const double *limits, double value)
{
	const double edges[] = { 0, limits[0], limits[1], limits[2], 2 * limits[2] };
	double place = 0;

	fputs("<div class=scale>", page);
	for (size_t i = 0; i < ARRAY_SIZE(zones); i++) {
		place += fmin(1, fmax(0, (value - edges[i]) / (edges[i + 1] - edges[i])));
		fprintf(page, "<div class=%s>%c", zones[i].css_class, (char)('A' + i));
		if (i > 0)
			fprintf(page, "<span>%g</span>", edges[i]);
		fputs("</div>", page);
	}
	fprintf(page, "<b style=\"left:%.1f%%\"></b></div>\n", 25 * place);
}

static void write_group(FILE *page, const struct planned_channel *plan)
{
	if (!zone_limits(plan->machine_group, SUPPORT_FLEXIBLE))
		html_element(page, "p class=note", "Limits for small machines, up to 15 kW.");
	else
		html_element(page, "p class=note", "Limits for group %s on a %s support.",
			     plan->machine_group,
			     plan->support == SUPPORT_RIGID ? "rigid" : "flexible");
}

static void write_zone(FILE *page, const struct track *track)
{
	const struct channel_settings *settings = &track->plan.settings;
	struct reading velocity = track->medians.items[ISO10816].reading;

	html_element(page, "h3", "Vibration severity, ISO 10816");
	if (isnan(velocity.value)) {
		html_element(page, "p class=headline", "Not available");
		html_element(page, "p", "Reason: %s.", format_flags(velocity.flags).text);
		return;
	}
	if (zone_of(track)) {
		html_element(page, "p class=headline", "Zone %s: %s mm/s", track_zone(track),
			     format_value(velocity.value).text);
		html_element(page, "p", "%s%s", zone_of(track)->meaning,
			     track_diagnosis(track) && track->verdict.bearing != VIBMON_FAULT_NONE
				     ? " The zone does not judge the bearing."
				     : "");
		write_scale(page, settings->zone_limits_mm_per_s, velocity.value);
		write_group(page, &track->plan);
	} else {
		html_element(page, "p class=headline", "%s mm/s",
			     format_value(velocity.value).text);
		html_element(page, "p", "%s",
			     has_zones(settings) ? "No zone: the shaft stands still, turns too "
						   "slowly, or its speed is unknown."
						 : "A zone needs the machine's group and support.");
	}
	write_doubts(page, velocity.flags);
}

void write_findings(FILE *page, const struct track *track)
{
	fprintf(page, "<div class=findings><div class=\"card %s\">\n", bearing_class(track));
	write_bearing(page, track);
	fprintf(page, "</div><div class=\"card %s\">\n", zone_class(track));
	write_zone(page, track);
	fputs("</div></div>\n", page);
}

static void write_scores(FILE *page, const struct track *track)
{
	const struct vibmon_diagnosis *diagnosis = &track->verdict;

	fputs("<div><h3>Faults looked for</h3><table><tr><th>Part<th class=n>Order"
	      "<th class=n>Hz<th class=n>Score, dB\n",
	      page);
	for (uint32_t fault = VIBMON_FAULT_OUTER; fault < FAULT_COUNT; fault++)
		fprintf(page, "<tr%s><td>%s<td class=n>%.3f<td class=n>%.2f<td class=n>%.1f\n",
			fault == diagnosis->bearing ? " class=named" : "", fault_part_name(fault),
			bearing_fault_order(&track->plan.settings.machine.bearing, fault),
			diagnosis->expected_hz[fault], diagnosis->score_db[fault]);
	fputs("</table>\n", page);
	html_element(
		page, "p class=note",
		"From %.0f turns at %.0f rpm. A score is the mean height of a fault's harmonics "
		"over the floor. A ball strikes at twice its spin.",
		diagnosis->turns, diagnosis->rpm);
	fputs("</div>\n", page);
}

static void write_lines(FILE *page, const struct vibmon_diagnosis *diagnosis)
{
	fprintf(page,
		"<div><h3>Lines of the %s</h3><table><tr><th>Line<th class=n>Order<th class=n>Hz"
		"<th class=n>Over floor, dB\n",
		fault_part_name(diagnosis->suspect));
	for (size_t i = 0; i < diagnosis->line_count; i++) {
		const struct vibmon_fault_line *line = &diagnosis->lines[i];

		fprintf(page, "<tr><td>%d×", line->harmonic);
		if (line->sideband != 0)
			fprintf(page, " %s %s", line->sideband < 0 ? "−" : "+",
				diagnosis->suspect == VIBMON_FAULT_BALL ? "cage" : "shaft");
		fprintf(page, "<td class=n>%.3f<td class=n>%.2f<td class=n>%.1f\n", line->order,
			line->frequency_hz, line->height_db);
	}
	fputs("</table>\n", page);
	html_element(page, "p class=note", "Found in the envelope of %.0f to %.0f Hz.",
		     diagnosis->band_min_hz, diagnosis->band_max_hz);
	fputs("</div>\n", page);
}

void write_evidence(FILE *page, const struct track *track)
{
	const struct vibmon_diagnosis *diagnosis = track_diagnosis(track);

	if (!diagnosis || diagnosis->flags & VIBMON_INVALID)
		return;
	fputs("<div class=pair>\n", page);
	write_scores(page, track);
	if (diagnosis->line_count > 0)
		write_lines(page, diagnosis);
	fputs("</div>\n", page);
}
