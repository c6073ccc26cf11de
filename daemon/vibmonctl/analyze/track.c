#include "analyze/track.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "analysis/derived.h"
#include "analyze/progress.h"
#include "output/diagnosis.h"
#include "output/format.h"
#include "output/message.h"
#include "output/report.h"

static bool prints_cycles(const struct track *track)
{
	return track->call->options[ANALYZE_CYCLES].given;
}

static struct report start_report(const struct track *track, double time_s)
{
	return (struct report){
		.group = track->plan.name,
		.label = track->plan.label,
		.time_s = time_s,
		.rpm = track->plan.shaft_hz * 60,
	};
}

static json_object *track_json(const struct track *track, const struct report *report,
			       const struct vibmon_diagnosis *diagnosis)
{
	json_object *object = report_json(report);

	json_set(object, "file", json_new_text(track->path));
	json_set(object, "column", json_new_count(track->column.number));
	if (*track->column.name)
		json_set(object, "heading", json_new_text(track->column.name));
	json_set(object, "rate", json_new_double(track->rate_hz));
	if (diagnosis)
		json_set(object, "diagnosis", diagnosis_json(diagnosis));
	return object;
}

static void print_table(const struct track *track, const struct report *report,
			const struct vibmon_diagnosis *diagnosis, const char *what)
{
	char detail[4096];

	snprintf(detail, sizeof(detail), "%s, column %zu: %s %.10g s", track->path,
		 track->column.number, what, round(report->time_s * 1000) / 1000);
	report_print(report, detail);
	if (diagnosis) {
		putchar('\n');
		diagnosis_print(diagnosis);
	}
}

static void print_frame(const struct track *track, const struct channel_frame *frame)
{
	CLEANUP(report_clear) struct report report = start_report(track, frame->time_s);

	progress_hide();
	for (size_t i = 0; i < track->point_count; i++)
		report_add_item(&report, channel_point(&track->plan.settings, i),
				frame->readings[i]);
	if (track->call->json)
		json_print(track_json(track, &report, frame->diagnosis));
	else
		print_table(track, &report, frame->diagnosis, frame->final ? "end, at" : "at");
}

static void take_cycle(struct track *track, const struct channel_frame *frame)
{
	uint32_t flags = 0;

	for (size_t i = 0; i < track->point_count; i++) {
		summary_add_cycle(&track->summaries[i], frame->readings[i]);
		flags |= frame->readings[i].flags;
	}
	track->cycles++;
	track->gap_cycles += (flags & VIBMON_GAP) != 0;
	if (prints_cycles(track))
		print_frame(track, frame);
}

/* The final frame lies between the cycles, so it is printed only for a value that none had. */
static void take_final(struct track *track, const struct channel_frame *frame)
{
	bool has_news = false;

	for (size_t i = 0; i < track->point_count; i++) {
		track->summaries[i].final = frame->readings[i];
		has_news |= track->summaries[i].count == 0 && !isnan(frame->readings[i].value);
	}
	track->end_s = frame->time_s;
	if (has_news && prints_cycles(track))
		print_frame(track, frame);
}

static void take_frame(const struct channel_frame *frame, void *userdata)
{
	struct track *track = userdata;

	if (frame->diagnosis)
		verdicts_add(&track->verdicts, frame->diagnosis);
	if (track->pictures)
		pictures_add(track->pictures, frame);
	if (frame->final)
		take_final(track, frame);
	else
		take_cycle(track, frame);
}

int track_start(struct track *track, const struct recording_info *info)
{
	const struct planned_channel *plan = &track->plan;

	if (plan->column >= info->column_count)
		return fail("%s: there is no column %zu for %s, as the file has %zu with samples; "
			    "choose with "
			    "--columns",
			    track->path, plan->column + 1, plan->name, info->column_count);

	track->column = info->columns[plan->column];
	track->rate_hz = info->rate_hz;
	track->g_per_unit = track->column.is_voltage ? (float)(1 / plan->sensitivity_mv_per_g) : 1;
	track->point_count = channel_point_count(&plan->settings);
	track->summaries = allocated(calloc(track->point_count, sizeof(*track->summaries)));
	for (size_t i = 0; i < track->point_count; i++)
		track->summaries[i].final = reading_make(NAN, VIBMON_FILLING);
	if (track->call->options[ANALYZE_REPORT].given)
		track->pictures = allocated(calloc(1, sizeof(*track->pictures)));

	const struct channel_input input = {
		.rate_hz = info->rate_hz,
		.clip_low_g = track->column.clip_low * track->g_per_unit,
		.clip_high_g = track->column.clip_high * track->g_per_unit,
	};
	int result = channel_new(&plan->settings, &input, take_frame, track, &track->channel);

	if (result == -ERANGE)
		return fail("%s: the options do not go with the configuration's frequencies",
			    plan->name);
	if (result < 0)
		return fail("%s: %s", track->path, strerror(-result));
	channel_set_speed(track->channel, plan->shaft_hz);
	channel_set_references(track->channel, &plan->references);
	return EXIT_SUCCESS;
}

void track_clear(struct track *track)
{
	if (track->channel)
		channel_free(track->channel);
	for (size_t i = 0; i < track->point_count; i++)
		summary_clear(&track->summaries[i]);
	free(track->summaries);
	free(track->pictures);
	report_clear(&track->medians);
}

void track_feed(struct track *track, const struct recording *recording, size_t count)
{
	const float *samples = recording_column(recording, track->plan.column);
	float samples_g[TRACK_BLOCK_LENGTH];

	for (size_t i = 0; i < count; i++)
		samples_g[i] = samples[i] * track->g_per_unit;
	channel_feed(track->channel, samples_g, count, 0);
}

void track_finish(struct track *track)
{
	const struct channel_settings *settings = &track->plan.settings;

	channel_finish(track->channel);
	track->medians = start_report(track, track->end_s);
	track->verdict = verdicts_result(&track->verdicts);
	for (size_t i = 0; i < track->point_count; i++)
		report_add_item(&track->medians, channel_point(settings, i),
				summary_result(&track->summaries[i]));

	/* The median of the zones could lie between two, and a machine at rest is in none. */
	bool is_stopped = track_diagnosis(track) && track->verdict.reason == VIBMON_REASON_STOPPED;
	struct reading velocity = summary_result(&track->summaries[ISO10816]);

	if (has_zones(settings) && track->medians.item_count > zone_index(settings))
		track->medians.items[zone_index(settings)].reading =
			zone_reading(settings, velocity, is_stopped ? 0 : track->plan.shaft_hz);
}

const struct vibmon_diagnosis *track_diagnosis(const struct track *track)
{
	return machine_has_bearing(&track->plan.settings.machine) ? &track->verdict : NULL;
}

const char *track_zone(const struct track *track)
{
	static const char *const letters[] = { "A", "B", "C", "D" };
	const struct channel_settings *settings = &track->plan.settings;

	if (!has_zones(settings))
		return "";

	float zone = track->medians.items[zone_index(settings)].reading.value;

	return isnan(zone) ? "-" : letters[(int)zone - 1];
}

void track_print(const struct track *track)
{
	if (!track->call->json) {
		print_table(track, &track->medians, track_diagnosis(track), "medians over");
		return;
	}

	json_object *object = track_json(track, &track->medians, track_diagnosis(track));

	json_set(object, "cycles", json_new_count(track->cycles));
	json_set(object, "gap_cycles", json_new_count(track->gap_cycles));
	json_print(object);
}

int track_check(const struct track *track)
{
	const struct report *medians = &track->medians;
	bool has_value = false;

	for (size_t i = 0; i < medians->item_count; i++)
		has_value |= !isnan(medians->items[i].reading.value);
	if (!has_value)
		return fail("%s: %s has no values: %s", track->path, medians->group,
			    report_flags(medians) & VIBMON_GAP
				    ? "every window holds a gap; use a part that has none"
				    : "the recording is too short; record two seconds or more");
	if (track->gap_cycles > 0)
		notice("%s: %s lacks values in %" PRIu64 " of %" PRIu64
		       " cycles, near samples that are missing or not numbers",
		       track->path, medians->group, track->gap_cycles, track->cycles);
	return EXIT_SUCCESS;
}
