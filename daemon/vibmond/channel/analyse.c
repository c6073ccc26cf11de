/* The side of a channel that the pool runs: messages in, frames out. */
#include "channel/delivery.h"
#include "channel/task.h"

static int64_t due_after(const struct task *task, const struct delivery *delivery)
{
	return delivery_due_ns(delivery, task->config->analysis.cycle_s);
}

static bool is_to_publish(const struct task *task, const struct channel_frame *frame)
{
	if (task->analysis.delivery->run.bursts)
		return frame->final;
	if (!frame->final)
		return true;

	/* Of a recording's end, only what no cycle could give. */
	for (size_t i = 0; i < task->group->point_count; i++) {
		if (frame->readings[i].flags & VIBMON_SHORT)
			return true;
	}
	return false;
}

/* A window that fills after a failure is one with samples missing. */
static uint32_t resumed_flags(const struct analysis *analysis, uint32_t flags)
{
	if (analysis->is_resumed && (flags & VIBMON_FILLING))
		return (flags & ~(uint32_t)VIBMON_FILLING) | VIBMON_GAP;
	return flags;
}

static void publish(const struct channel_frame *frame, void *userdata)
{
	struct task *task = userdata;
	struct analysis *analysis = &task->analysis;
	struct reading readings[MAX_CHANNEL_POINTS];
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];
	struct vibmon_diagnosis diagnosis;

	if (!is_to_publish(task, frame))
		return;
	memcpy(readings, frame->readings, task->group->point_count * sizeof(readings[0]));
	task_apply_references(task, readings);
	for (size_t i = 0; i < task->group->point_count; i++)
		readings[i].flags = resumed_flags(analysis, readings[i].flags);
	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++) {
		buffers[kind] = frame->buffers[kind];
		buffers[kind].flags = resumed_flags(analysis, buffers[kind].flags);
	}
	if (frame->diagnosis) {
		diagnosis = *frame->diagnosis;
		diagnosis.flags = resumed_flags(analysis, diagnosis.flags);
	}

	struct update update = {
		.readings = readings,
		.buffers = buffers,
		.diagnosis = frame->diagnosis ? &diagnosis : NULL,
		.time_s = analysis->start_s + frame->time_s,
		.lead_s = analysis->lead_s,
		.duration_s = frame->final ? frame->time_s - analysis->last_frame_s
					   : task->config->analysis.cycle_s,
		.rpm = frame->shaft_hz * 60,
		.instant_ns = delivery_instant_ns(analysis->delivery, analysis->first_position,
						  frame->time_s),
		.due_ns = due_after(task, analysis->delivery),
	};

	group_publish(task->group, &update);
	analysis->last_frame_s = frame->time_s;
	analysis->has_published = true;
}

/* Frames stay on multiples of the cycle, and their time never runs back. */
static double start_time_s(struct task *task, const struct delivery *delivery)
{
	const double rounding = 1e-6;
	double cycle_s = task->config->analysis.cycle_s;
	double cycles = fmax(delivery_time_s(delivery), group_time_s(task->group)) / cycle_s;

	return cycles > 0 ? ceil(cycles - rounding) * cycle_s : 0;
}

/* A device that was opened again may have another rate, and its sensor has to settle again. */
static int begin_run(struct task *task, const struct delivery *delivery)
{
	struct analysis *analysis = &task->analysis;
	struct channel_input input = delivery_input(delivery, &delivery->input, task->config);
	bool is_resumed = analysis->run_number != 0;

	if (analysis->pipeline)
		channel_free(analysis->pipeline);
	*analysis = (struct analysis){
		.run_number = delivery->run.number,
		.first_position = delivery->position,
		.next_position = delivery->position,
		.start_s = start_time_s(task, delivery),
		.is_resumed = is_resumed,
	};
	analysis->lead_s = analysis->start_s - delivery_time_s(delivery);
	return channel_new(&task->config->analysis, &input, publish, task, &analysis->pipeline);
}

static void analyse(struct task *task, const struct message *message)
{
	const struct delivery *delivery = &message->delivery;
	struct analysis *analysis = &task->analysis;

	if (!analysis->pipeline || delivery->run.number != analysis->run_number) {
		/* Only memory can be lacking. The values turn stale until there is some. */
		if (begin_run(task, delivery) < 0)
			return;
	}
	if (delivery->run.bursts || !analysis->has_published)
		group_postpone(task->group, due_after(task, delivery));

	analysis->delivery = delivery;
	if (delivery->position > analysis->next_position)
		channel_skip(analysis->pipeline, delivery->position - analysis->next_position);
	analysis->next_position = delivery->position + delivery->count;

	if (delivery->ends) {
		channel_finish(analysis->pipeline);
		return;
	}
	channel_set_speed(analysis->pipeline, message->shaft_hz);
	channel_feed(analysis->pipeline, message->samples_g, delivery->count, delivery->flags);
}

void task_analyse(struct task *task, const struct message *message)
{
	const struct analysis *analysis = &task->analysis;

	analyse(task, message);

	/* Until the first frame, and in bursts, each delivery postpones the next frame's deadline.
	 */
	if (analysis->pipeline && analysis->has_published && !message->delivery.run.bursts)
		task->wake_position =
			analysis->next_position + channel_samples_wanted(analysis->pipeline);
	else
		task->wake_position = 0;
}
