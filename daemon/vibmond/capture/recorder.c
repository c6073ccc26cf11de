#include "capture/recorder.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "base/clock.h"

#define MAX_BYTES_IN_MEMORY (512 * UINT64_C(1000000))

static int fail(char *message, int error, const char *why)
{
	snprintf(message, VIBMON_TEXT_SIZE, "%s", why);
	return error;
}

static uint64_t bytes_in_memory(const struct recorder *recorder)
{
	uint64_t bytes = archive_waiting_bytes(recorder->archive);

	for (const struct capture *each = recorder->running; each; each = each->next)
		bytes += capture_bytes(each);
	return bytes;
}

static void give_name(struct recorder *recorder, struct capture *capture,
		      const struct capture_order *order)
{
	const struct vibmon_alarm_event *event = order->event;
	time_t seconds = (event ? event->timestamp_ns : clock_ns(CLOCK_REALTIME)) / NS_PER_S;
	struct tm utc;
	size_t length = strftime(capture->name, sizeof(capture->name), "%Y%m%dT%H%M%SZ",
				 gmtime_r(&seconds, &utc));

	snprintf(capture->name + length, sizeof(capture->name) - length, "-%s-%s%" PRIu64,
		 event ? event->name : order->channels[0].group->plan->name, event ? "" : "manual",
		 event ? event->number : ++recorder->command_count);
	snprintf(capture->alarm, sizeof(capture->alarm), "%s", event ? event->name : "");
}

static struct capture plan_capture(const struct capture_order *order)
{
	struct tape_extent extent = tape_extent(order->channels[0].tape);
	struct capture capture = {
		.channel_count = order->channel_count,
		.run = extent.run,
		.event = extent.samples.end,
		.progress_ns = monotonic_ns(),
		.quota_bytes = (uint64_t)(order->config->capture_quota_mb * 1e6),
	};
	double rate_hz = extent.run.rate_hz;

	if (order->event)
		capture.event = llround((order->source_time_s - extent.run.start_s) * rate_hz);
	capture.span.begin = MAX(capture.event - llround(order->config->capture_before_s * rate_hz),
				 extent.samples.begin);
	capture.span.end = capture.event + llround(order->config->capture_after_s * rate_hz);
	capture.collected = capture.span.begin;
	for (size_t i = 0; i < order->channel_count; i++)
		capture.tapes[i] = order->channels[i].tape;
	return capture;
}

int recorder_start(struct recorder *recorder, const struct capture_order *order,
		   char message[VIBMON_TEXT_SIZE])
{
	struct capture planned = plan_capture(order);

	if (planned.run.number == 0 || span_length(planned.span) <= 0)
		return fail(message, -ENODATA, "there are no samples from that time");
	if (bytes_in_memory(recorder) +
		    (uint64_t)span_length(planned.span) * planned.channel_count * sizeof(float) >
	    MAX_BYTES_IN_MEMORY)
		return fail(message, -ENOBUFS, "captures would take more than 512 MB of memory");

	struct capture *capture = malloc(sizeof(*capture));

	if (!capture)
		return fail(message, -ENOMEM, "out of memory");
	*capture = planned;
	capture->samples_g = malloc(capture_bytes(capture));
	capture->description = capture_describe(order->channels, order->channel_count, order->event,
						order->event ? order->source_time_s : INFINITY);
	if (!capture->samples_g || !capture->description) {
		capture_free(capture);
		return fail(message, -ENOMEM, "out of memory");
	}
	give_name(recorder, capture, order);
	snprintf(message, VIBMON_TEXT_SIZE, "%s", capture->name);
	capture->next = recorder->running;
	recorder->running = capture;
	recorder_collect(recorder);
	return 0;
}

bool recorder_has_capture_of(const struct recorder *recorder, const char *alarm)
{
	for (const struct capture *each = recorder->running; each; each = each->next) {
		if (strcmp(each->alarm, alarm) == 0)
			return true;
	}
	return false;
}

/* Returns whether more is to come. */
static bool collect(struct capture *capture)
{
	int64_t now_ns = monotonic_ns();
	struct span fresh = { capture->collected, capture->span.end };

	for (size_t i = 0; i < capture->channel_count; i++) {
		struct tape_extent extent = tape_extent(capture->tapes[i]);

		if (extent.run.number != capture->run.number)
			return false;
		fresh.end = MIN(fresh.end, extent.samples.end);
	}
	if (span_length(fresh) <= 0)
		return now_ns - capture->progress_ns < ns_from_s(capture->run.timeout_s);

	size_t place = (size_t)(fresh.begin - capture->span.begin) * capture->channel_count;

	for (size_t i = 0; i < capture->channel_count; i++)
		tape_read(capture->tapes[i], capture->run.number, fresh,
			  capture->samples_g + place + i, capture->channel_count);
	capture->collected = fresh.end;
	capture->progress_ns = now_ns;
	return fresh.end < capture->span.end;
}

static bool reads(const struct capture *capture, const struct tape *tape)
{
	for (size_t i = 0; i < capture->channel_count; i++) {
		if (capture->tapes[i] == tape)
			return true;
	}
	return false;
}

static void tell_tapes(const struct recorder *recorder, const struct capture *capture)
{
	for (size_t i = 0; i < capture->channel_count; i++) {
		int64_t needed = INT64_MAX;

		for (const struct capture *each = recorder->running; each; each = each->next) {
			if (reads(each, capture->tapes[i]))
				needed = MIN(needed, each->collected);
		}
		tape_keep_from(capture->tapes[i], needed);
	}
}

static void finish(struct recorder *recorder, struct capture *capture)
{
	capture->span.end = capture->collected;
	if (span_length(capture->span) == 0) {
		capture_free(capture);
		return;
	}
	capture_describe_samples(capture);
	archive_add(recorder->archive, capture);
}

/* `ending` is a tape that will have no more samples, or NULL. */
static void collect_all(struct recorder *recorder, const struct tape *ending)
{
	for (struct capture **link = &recorder->running; *link;) {
		struct capture *capture = *link;
		bool goes_on = collect(capture) && !reads(capture, ending);

		if (goes_on)
			link = &capture->next;
		else
			*link = capture->next;
		tell_tapes(recorder, capture);
		if (!goes_on)
			finish(recorder, capture);
	}
}

void recorder_collect(struct recorder *recorder)
{
	collect_all(recorder, NULL);
}

void recorder_release_tape(struct recorder *recorder, const struct tape *tape)
{
	collect_all(recorder, tape);
}
