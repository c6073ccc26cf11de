#include "page/page.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <time.h>

#include "output/diagnosis.h"
#include "output/message.h"
#include "page/html.h"
#include "page_style.h"

static void write_head(FILE *page, const char *file_name)
{
	fputs("<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
	      "<meta name=viewport content=\"width=device-width,initial-scale=1\">\n"
	      "<meta http-equiv=Content-Security-Policy "
	      "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
	      page);
	html_element(page, "title", "Vibration report: %s", file_name);
	fprintf(page, "<style>\n%s</style></head><body>\n", PAGE_STYLE);
}

static void write_fact(FILE *page, const char *name, const char *text)
{
	fprintf(page, "<div><dt>%s</dt>", name);
	html_element(page, "dd", "%s", text);
	fputs("</div>", page);
}

static void write_title(FILE *page, const struct track *track, const char *file_name)
{
	struct phrase rate = {};
	char today[32];
	time_t now = time(NULL);
	struct tm local;

	phrase_add(&rate, "", "%.9g Hz", track->rate_hz);
	strftime(today, sizeof(today), "%F", localtime_r(&now, &local));
	fputs("<header><p class=kind>Vibration report</p>\n", page);
	html_element(page, "h1", "%s", file_name);
	fputs("<dl>", page);
	write_fact(page, "Length", format_duration(track->end_s).text);
	write_fact(page, "Sample rate", rate.text);
	write_fact(page, "Analysed on", today);
	fputs("</dl></header>\n", page);
}

static void write_warnings(FILE *page, const char *warnings)
{
	if (!*warnings)
		return;
	fputs("<div class=\"card doubtful\"><h3>About the recording</h3>\n", page);
	for (const char *line = warnings; *line; line += strspn(line, "\n")) {
		int length = (int)strcspn(line, "\n");

		html_element(page, "p class=sentence", "%.*s.", length, line);
		line += length;
	}
	fputs("</div>\n", page);
}

static void write_name(FILE *page, const struct track *track)
{
	const char *label = *track->plan.label ? track->plan.label : track->column.name;

	html_text(page, "%s%s%s", track->plan.name, *label ? ": " : "", label);
}

static void write_overview(FILE *page, const struct track *tracks, size_t count)
{
	size_t damaged = 0;

	fputs("<table class=overview><tr><th>Channel<th>Bearing<th class=n>mm/s<th>Zone\n", page);
	for (size_t i = 0; i < count; i++) {
		const struct track *track = &tracks[i];
		const struct vibmon_diagnosis *diagnosis = track_diagnosis(track);

		damaged += diagnosis && diagnosis->bearing != VIBMON_FAULT_NONE;
		fprintf(page, "<tr><td><a href=#channel%zu>", i + 1);
		write_name(page, track);
		fprintf(page, "</a><td class=%s>%s<td class=n>%s<td class=%s>%s\n",
			bearing_class(track),
			diagnosis ? diagnosis_sentence(diagnosis).text : "not examined",
			format_value(track->medians.items[ISO10816].reading.value).text,
			zone_class(track), *track_zone(track) ? track_zone(track) : "-");
	}
	fputs("</table>\n", page);
	if (damaged > 1)
		html_element(page, "p class=note",
			     "One damaged bearing is felt by the sensors around it too. It is "
			     "mostly the one with the strongest lines.");
}

static void write_channel(FILE *page, const struct track *track, size_t number)
{
	struct phrase facts = {};

	phrase_add(&facts, "", "Column %zu", track->column.number);
	if (isfinite(track->plan.shaft_hz))
		phrase_add(&facts, " · ", "stated speed %.6g rpm", track->plan.shaft_hz * 60);
	if (track->column.is_voltage)
		phrase_add(&facts, " · ", "sensor of %g mV/g", track->plan.sensitivity_mv_per_g);
	if (track->gap_cycles > 0)
		phrase_add(&facts, " · ", "%" PRIu64 " of %" PRIu64 " cycles left out for gaps",
			   track->gap_cycles, track->cycles);

	fprintf(page, "<section id=channel%zu><h2>", number);
	write_name(page, track);
	fputs("</h2>\n", page);
	html_element(page, "p class=note", "%s", facts.text);
	write_findings(page, track);
	write_evidence(page, track);
	write_figures(page, track);
	write_values(page, track);
	fputs("</section>\n", page);
}

static void write_footer(FILE *page, const char *inferred)
{
	fputs("<footer>\n", page);
	if (*inferred)
		html_element(page, "p", "How the file was read: %s.", inferred);
	html_element(
		page, "p",
		"Made by vibmon %s from this recording alone. It cannot tell how long a damaged "
		"bearing will last; a trend over several recordings tells more.",
		VIBMON_VERSION);
	fputs("</footer></body></html>\n", page);
}

int page_save(const char *path, const struct track *tracks, size_t count, const char *inferred,
	      const char *warnings)
{
	const char *file_name = basename(tracks->path);
	FILE *page = fopen(path, "we");

	if (!page)
		return fail("cannot write the report %s: %s; choose another place", path,
			    strerror(errno));
	write_head(page, file_name);
	write_title(page, tracks, file_name);
	write_warnings(page, warnings);
	if (count > 1)
		write_overview(page, tracks, count);
	for (size_t i = 0; i < count; i++)
		write_channel(page, &tracks[i], i + 1);
	write_footer(page, inferred);

	bool has_failed = ferror(page);

	if (fclose(page) != 0 || has_failed)
		return fail("the report %s is incomplete: %s; make room, or choose another place",
			    path, strerror(errno));
	return EXIT_SUCCESS;
}
