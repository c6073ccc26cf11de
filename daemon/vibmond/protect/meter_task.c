/* The side of a meter that its source's thread runs. */
#include "protect/meter_task.h"

static struct meter_task *task_of(struct listener *listener)
{
	return CONTAINER_OF(listener, struct axis_listener, listener)->task;
}

static size_t size_of(const struct meter_task *task, const struct delivery *delivery)
{
	return sizeof(struct meter_message) +
	       task->config->channel_count * delivery->count * sizeof(float);
}

/* The axes of a delivery come one after the other. A message that lacks one is never pushed. */
static struct meter_message *message_for(struct meter_task *task, const struct delivery *delivery)
{
	struct meter_message *message = task->filling;

	if (message && message->delivery.position == delivery->position &&
	    message->delivery.run.number == delivery->run.number)
		return message;
	message = task->filling = queue_reserve(&task->queue, size_of(task, delivery));
	task->filled_axes = 0;
	if (message)
		message->delivery = *delivery;
	return message;
}

static void push(struct meter_task *task, struct meter_message *message)
{
	message->is_enabled = task->is_enabled;
	message->triggers = atomic_exchange(&task->wants_trigger, false);
	message->drops_held_peak = atomic_exchange(&task->wants_drop, false);
	task->filling = NULL;
	queue_push(&task->queue, size_of(task, &message->delivery));
	pool_schedule(task->pool, &task->job);
}

static bool take_samples(struct listener *listener, const struct delivery *delivery,
			 const float *samples)
{
	struct meter_task *task = task_of(listener);
	size_t axis = (size_t)(CONTAINER_OF(listener, struct axis_listener, listener) - task->axes);
	const struct channel_config *channel = task->config->channels[axis];
	float to_g = input_to_g(&delivery->input, channel);

	if (delivery->ends)
		return true;

	struct meter_message *message = message_for(task, delivery);

	if (!message)
		return false;
	message->delivery.flags |= delivery->flags;
	message->inputs[axis] = delivery_input(delivery, &delivery->input, channel);
	for (size_t i = 0; i < delivery->count; i++)
		message->samples_g[axis * delivery->count + i] = samples[i] * to_g;
	if (++task->filled_axes == task->config->channel_count)
		push(task, message);
	return true;
}

static void miss_samples(struct listener *listener, double time_s, int64_t now_ns)
{
	struct meter_task *task = task_of(listener);

	/* A measurement that was asked for now must not be made when the source is back. */
	task->wants_trigger = false;
	if (queue_used(&task->queue) == 0)
		group_publish_no_data(task->group, time_s, now_ns);
}

static bool is_behind(struct listener *listener)
{
	return queue_used(&task_of(listener)->queue) > BEHIND_BYTES;
}

static bool run_job(struct job *job)
{
	struct meter_task *task = CONTAINER_OF(job, struct meter_task, job);

	for (int i = 0; i < MESSAGES_A_TURN; i++) {
		const struct meter_message *message = queue_peek(&task->queue);

		if (!message)
			return false;
		meter_task_measure(task, message);
		queue_pop(&task->queue, size_of(task, &message->delivery));
	}
	return true;
}

struct meter_task *meter_task_new(struct config *owner, const struct meter_config *config,
				  struct group *group, struct pool *pool)
{
	struct meter_task *task = calloc(1, sizeof(*task));

	if (!task)
		return NULL;
	task->owner = config_ref(owner);
	task->config = config;
	task->group = group;
	task->pool = pool;
	task->is_enabled = config->enabled;
	task->job.run = run_job;
	for (size_t i = 0; i < config->channel_count; i++) {
		task->axes[i].task = task;
		task->axes[i].listener = (struct listener){
			.name = config->name,
			.input_name = config->channels[i]->input,
			.take = take_samples,
			.miss = miss_samples,
			.is_behind = is_behind,
		};
	}
	if (queue_init(&task->queue, config->channel_count * QUEUE_BYTES) == 0)
		return task;
	meter_task_free(task);
	return NULL;
}

void meter_task_free(struct meter_task *task)
{
	if (!task)
		return;
	pool_withdraw(task->pool, &task->job);
	meter_free(task->run.meter);
	queue_release(&task->queue);
	config_unref(task->owner);
	free(task);
}
