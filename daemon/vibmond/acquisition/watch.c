/* The main thread's eye on a source: its silence, its status and its lines in the log. */
#include <inttypes.h>
#include <stdarg.h>

#include "acquisition/private.h"
#include "group.h"

void source_remark(struct source *source, const char *format, ...)
{
	HOLD(&source->lock);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(source->remark, sizeof(source->remark), format, arguments);
	va_end(arguments);
}

void source_clear_remark(struct source *source)
{
	HOLD(&source->lock);

	source->remark[0] = '\0';
}

static bool lacks_input(const struct source *source, const struct listener *listener)
{
	bool gets_frames = source->config->type->analyses && listener->take_frame;

	return source->status.state == VIBMON_SOURCE_RUNNING && listener->input == NO_INPUT &&
	       !gets_frames;
}

static void name_missing_input(const struct source *source, const struct listener *listener,
			       char text[VIBMON_TEXT_SIZE])
{
	int length = snprintf(text, VIBMON_TEXT_SIZE, "%s wants input %s, but it has %s",
			      listener->name, listener->input_name ? listener->input_name : "1",
			      source->input_count > 0 ? "only" : "none");

	for (size_t i = 0; i < source->input_count && length < VIBMON_TEXT_SIZE; i++)
		length += snprintf(text + length, VIBMON_TEXT_SIZE - (size_t)length, "%s %zu (%s)",
				   i > 0 ? "," : "", i + 1, source->inputs[i].name);
}

bool source_is_running(struct source *source)
{
	HOLD(&source->lock);

	return source->status.state == VIBMON_SOURCE_RUNNING;
}

void source_get_status(struct source *source, struct vibmon_source_status *status)
{
	HOLD(&source->lock);

	*status = source->status;
	if (status->state == VIBMON_SOURCE_FAILED)
		return;
	memcpy(status->message, source->remark, sizeof(status->message));
	for (const struct listener *each = source->listeners; each; each = each->next) {
		if (lacks_input(source, each))
			name_missing_input(source, each, status->message);
	}
}

static void cancel_if_silent(struct source *source, int64_t now_ns)
{
	double timeout_s = source->run.number > 0 ? source->run.timeout_s : DEFAULT_TIMEOUT_S;
	char message[VIBMON_TEXT_SIZE];

	if (!source->is_open || source->cancelled)
		return;
	if (now_ns - source->heard_ns <= ns_from_s(timeout_s))
		return;
	snprintf(message, sizeof(message), "no data for %g s: check the device and its cable",
		 timeout_s);
	source_set_failed(source, message);
	source_cancel(source);
}

/* A source has a moment to start, and a recording's last values stay as long. */
static bool is_down(const struct source *source, int64_t now_ns)
{
	if (source->status.state == VIBMON_SOURCE_RUNNING)
		return false;
	return source->status.state == VIBMON_SOURCE_FAILED ||
	       now_ns - source->state_since_ns > ns_from_s(DEFAULT_TIMEOUT_S);
}

static void supervise(struct source *source, int64_t now_ns, bool was_paused)
{
	HOLD(&source->lock);

	if (was_paused)
		source->heard_ns = now_ns;
	cancel_if_silent(source, now_ns);

	bool down = is_down(source, now_ns);
	double time_s = source_time_at(source, now_ns);

	if (down && source->group)
		group_publish_no_data(source->group, time_s, now_ns);
	for (struct listener *each = source->listeners; each; each = each->next) {
		if (down || lacks_input(source, each))
			each->miss(each, time_s, now_ns);
	}
}

static void log_state(const struct vibmon_source_status *status)
{
	const char *colon = status->message[0] ? ": " : "";

	if (status->state == VIBMON_SOURCE_FAILED)
		log_line(LOG_WARNING, "source %s failed: %s", status->name, status->message);
	else if (status->state == VIBMON_SOURCE_ENDED)
		log_line(LOG_INFO, "source %s has ended", status->name);
	else
		log_line(status->message[0] ? LOG_NOTICE : LOG_INFO, "source %s is running%s%s",
			 status->name, colon, status->message);
}

/* What the budget holds back is logged later, as it then stands. */
static void log_changes(struct source *source, int64_t now_ns)
{
	struct vibmon_source_status *logged = &source->logged;
	struct vibmon_source_status status;

	source_get_status(source, &status);
	if (status.state == VIBMON_SOURCE_STARTING)
		return;

	bool changed =
		status.state != logged->state || strcmp(status.message, logged->message) != 0;

	if (changed && log_budget_take(&source->state_budget, now_ns)) {
		log_state(&status);
		logged->state = status.state;
		memcpy(logged->message, status.message, sizeof(logged->message));
	}
	if (status.lost_samples > logged->lost_samples &&
	    log_budget_take(&source->loss_budget, now_ns)) {
		log_line(LOG_WARNING, "source %s lost %" PRIu64 " samples", status.name,
			 status.lost_samples - logged->lost_samples);
		logged->lost_samples = status.lost_samples;
	}
}

void source_tick(struct source *source, int64_t now_ns, bool was_paused)
{
	source_run(source);
	supervise(source, now_ns, was_paused);
	log_changes(source, now_ns);
}
