#include "snapshot.h"

#include "connection.h"
#include "output/message.h"
#include "output/table.h"

/* Keeps a value that lies on the end of a range inside it. */
#define ROUNDING 1e-6

static int fail_empty(const struct snapshot *snapshot, const char *channel)
{
	uint32_t flags = snapshot->buffer.flags;
	bool will_come =
		!(flags & VIBMON_STALE) &&
		!(flags & VIBMON_INVALID & ~(VIBMON_FILLING | VIBMON_SETTLING | VIBMON_GAP));

	return fail("%s has no %s %s (%s); %s", channel, snapshot->signal, snapshot->what,
		    format_flags(flags).text,
		    will_come ? "try again in a moment" : "see `vibmonctl status`");
}

int snapshot_take(struct call *call, enum vibmon_buffer_kind kind, struct snapshot *snapshot)
{
	const char *name = call->arguments[0];
	struct selected *channel = &snapshot->channel;
	int status = connect_daemon(call);

	if (status == EXIT_SUCCESS)
		status = find_channel(call->client, name, &channel->group);
	if (status != EXIT_SUCCESS)
		return status;

	int result = vibmon_frame_new(channel->group, &channel->frame);

	channel->is_whole = true;
	if (result == 0)
		result = vibmon_frame_read_buffers(channel->frame);
	if (result == 0)
		result = vibmon_frame_buffer(channel->frame, kind, &snapshot->buffer,
					     sizeof(snapshot->buffer));
	if (result < 0)
		return fail("%s: %s", name, vibmon_strerror(result));
	return snapshot->buffer.count > 0 ? EXIT_SUCCESS : fail_empty(snapshot, name);
}

void snapshot_clear(struct snapshot *snapshot)
{
	vibmon_frame_free(snapshot->channel.frame);
}

int snapshot_cut(struct snapshot *snapshot, struct axis range)
{
	const struct vibmon_buffer *buffer = &snapshot->buffer;
	double end = (double)(buffer->count - 1);
	double first = fmax(0, ceil(range.from / buffer->step - ROUNDING));
	double last = fmin(end, floor(range.to / buffer->step + ROUNDING));

	if (!(first < last))
		return fail(
			"the %s has fewer than two values from %g to %g %s; it runs from 0 to %g "
			"in steps of %g",
			snapshot->what, range.from, range.to, snapshot->x_unit, end * buffer->step,
			buffer->step);
	snapshot->part = (struct series){
		.values = buffer->values + (size_t)first,
		.count = (size_t)(last - first) + 1,
		.first = (size_t)first,
		.step = buffer->step,
	};
	return EXIT_SUCCESS;
}

json_object *snapshot_json(const struct snapshot *snapshot, json_object **ret_part)
{
	CLEANUP(report_clear) struct report report = selected_report(&snapshot->channel);
	json_object *object = report_json(&report);
	json_object *part = json_set(object, snapshot->what, json_new_object());

	json_set(part, "signal", json_new_text(snapshot->signal));
	json_set(part, "unit", json_new_text(snapshot->unit));
	json_set(part, "flags", json_new_flags(snapshot->buffer.flags));
	json_set(part, "start", json_new_double(series_x(&snapshot->part, 0)));
	json_set(part, "step", json_new_double(snapshot->part.step));
	json_set(part, "values", json_new_floats(snapshot->part.values, snapshot->part.count));
	*ret_part = part;
	return object;
}

void snapshot_print_title(const struct snapshot *snapshot, const char *detail)
{
	CLEANUP(report_clear) struct report report = selected_report(&snapshot->channel);

	report_print_title(&report, format_timestamp(report.timestamp_ns).text);
	printf("%s %s, %s", snapshot->signal, snapshot->what, detail);
	end_title(snapshot->buffer.flags);
}

void snapshot_print_csv(const struct snapshot *snapshot, const char *heading)
{
	const struct series *part = &snapshot->part;

	puts(heading);
	for (size_t i = 0; i < part->count; i++)
		printf("%.12g,%s\n", series_x(part, i), format_exact(part->values[i]).text);
	snapshot_tell_flags(snapshot);
}

void snapshot_tell_flags(const struct snapshot *snapshot)
{
	if (snapshot->buffer.flags)
		notice("the %s is flagged %s", snapshot->what,
		       format_flags(snapshot->buffer.flags).text);
}
