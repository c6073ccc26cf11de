/* The side of a meter that the pool runs: messages in, values and frames out. */
#include "protect/meter_task.h"

static int64_t instant_of(const struct meter_run *run, double time_s)
{
	return delivery_instant_ns(run->delivery, run->first_position, time_s);
}

static size_t judge(const struct meter_stretch *stretch, void *userdata)
{
	struct meter_task *task = userdata;
	struct meter_stretch timed = *stretch;

	timed.time_s += task->run.start_s;
	return group_show_samples(task->group, &timed, instant_of(&task->run, stretch->time_s));
}

static void publish(const struct meter_frame *frame, void *userdata)
{
	struct meter_task *task = userdata;
	const struct update update = {
		.readings = &frame->reading,
		.time_s = task->run.start_s + frame->time_s,
		.lead_s = task->run.lead_s,
		.duration_s = frame->duration_s,
		.rpm = NAN,
		.instant_ns = instant_of(&task->run, frame->time_s),
		.due_ns = delivery_due_ns(task->run.delivery, 0),
	};

	group_publish(task->group, &update);
}

static int begin_run(struct meter_task *task, const struct meter_message *message)
{
	const struct meter_handlers handlers = { judge, publish, task };
	const struct delivery *delivery = &message->delivery;
	struct meter *meter = NULL;
	int result = meter_new(&task->config->settings, message->inputs,
			       task->config->channel_count, &handlers, &meter);

	if (result < 0)
		return result;
	if (task->run.meter)
		meter_succeed(meter, task->run.meter);
	meter_free(task->run.meter);
	task->run = (struct meter_run){
		.meter = meter,
		.number = delivery->run.number,
		.first_position = delivery->position,
		.next_position = delivery->position,
		.start_s = fmax(delivery_time_s(delivery), group_time_s(task->group)),
	};
	task->run.lead_s = task->run.start_s - delivery_time_s(delivery);
	return 0;
}

void meter_task_measure(struct meter_task *task, const struct meter_message *message)
{
	const struct delivery *delivery = &message->delivery;
	struct meter_run *run = &task->run;
	const float *axes[MAX_AXES];

	/* Only memory can be lacking. The value turns stale until there is some. */
	if (delivery->run.number != run->number && begin_run(task, message) < 0)
		return;
	run->delivery = delivery;
	meter_skip(run->meter, delivery->position - run->next_position);
	run->next_position = delivery->position + delivery->count;

	meter_enable(run->meter, message->is_enabled);
	if (message->triggers)
		meter_trigger(run->meter);
	if (message->drops_held_peak)
		meter_drop_held_peak(run->meter);
	for (size_t i = 0; i < task->config->channel_count; i++)
		axes[i] = message->samples_g + i * delivery->count;
	meter_feed(run->meter, axes, delivery->count, delivery->flags);
	group_confirm(task->group, delivery_due_ns(delivery, 0));
}
