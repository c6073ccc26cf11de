/* The side of a channel that its source's thread runs. */
#include "channel/task.h"

#include "analysis/derived.h"
#include "channel/delivery.h"
#include "dsp/kernels.h"

static struct task *task_of(struct listener *listener)
{
	return CONTAINER_OF(listener, struct task, listener);
}

/* Ask after the push: a job that has not seen the message has set its wake position by then. */
static bool can_wait(const struct task *task, const struct delivery *delivery)
{
	return delivery->run.number == task->queued_run_number && !delivery->ends &&
	       delivery->position + delivery->count < task->wake_position;
}

static bool take_samples(struct listener *listener, const struct delivery *delivery,
			 const float *samples)
{
	struct task *task = task_of(listener);
	struct message *message = queue_reserve(&task->queue, message_size(delivery->count));
	float to_g = input_to_g(&delivery->input, task->config);

	if (!message)
		return false;
	message->delivery = *delivery;
	message->shaft_hz = speed_link_rpm(&task->speed, delivery->arrival_ns) / 60;
	kernels_best()->scale(message->samples_g, samples, delivery->count, to_g);

	queue_push(&task->queue, message_size(delivery->count));
	task->wants_wake = !can_wait(task, delivery) || queue_used(&task->queue) > BEHIND_BYTES / 4;
	if (task->wants_wake)
		pool_add(task->pool, &task->job);
	task->queued_run_number = delivery->run.number;
	return true;
}

static void flush_samples(struct listener *listener)
{
	struct task *task = task_of(listener);

	if (task->wants_wake)
		pool_wake(task->pool);
	task->wants_wake = false;
}

static void miss_samples(struct listener *listener, double time_s, int64_t now_ns)
{
	struct task *task = task_of(listener);

	/* The frames of the last samples come first. */
	if (queue_used(&task->queue) == 0)
		group_publish_no_data(task->group, time_s, now_ns);
	else
		pool_schedule(task->pool, &task->job);
}

static bool is_behind(struct listener *listener)
{
	return queue_used(&task_of(listener)->queue) > BEHIND_BYTES;
}

static void take_frame(struct listener *listener, const struct device_frame *given)
{
	struct task *task = task_of(listener);
	const struct channel_settings *settings = &task->config->analysis;
	struct reading readings[MAX_CHANNEL_POINTS];
	struct vibmon_buffer none_yet[BUFFER_KIND_COUNT];
	struct update update = {
		.readings = readings,
		.buffers = given->is_first ? none_yet : NULL,
		.time_s = given->time_s,
		.duration_s = given->duration_s,
		.rpm = given->frame->shaft_hz * 60,
		.instant_ns = given->instant_ns,
		.due_ns = given->due_ns,
	};

	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		none_yet[kind] = (struct vibmon_buffer){ .flags = VIBMON_UNAVAILABLE };
	memcpy(readings, given->frame->readings, zone_index(settings) * sizeof(readings[0]));
	task_apply_references(task, readings);
	if (has_zones(settings))
		readings[zone_index(settings)] =
			zone_reading(settings, readings[ISO10816], given->frame->shaft_hz);

	if (given->only_buffers) {
		update.buffers = given->frame->buffers;
		group_publish_buffers(task->group, &update);
	} else {
		group_publish(task->group, &update);
	}
}

static bool run_job(struct job *job)
{
	struct task *task = CONTAINER_OF(job, struct task, job);

	for (int i = 0; i < MESSAGES_A_TURN; i++) {
		const struct message *message = queue_peek(&task->queue);

		if (!message)
			return false;
		task_analyse(task, message);
		queue_pop(&task->queue, message_size(message->delivery.count));
	}
	return true;
}

struct task *task_new(struct config *owner, const struct channel_config *config,
		      struct group *group, struct pool *pool)
{
	struct task *task = calloc(1, sizeof(*task));

	if (!task)
		return NULL;
	pthread_mutex_init(&task->references_lock, NULL);
	task->owner = config_ref(owner);
	task->config = config;
	task->group = group;
	task->pool = pool;
	task->job.run = run_job;
	task->references = config->references;
	task->listener = (struct listener){
		.name = config->name,
		.input_name = config->input,
		.take = take_samples,
		.miss = miss_samples,
		.flush = flush_samples,
		.is_behind = is_behind,
		.take_frame = take_frame,
		.speed = &task->speed,
	};
	if (queue_init(&task->queue, QUEUE_BYTES) == 0)
		return task;
	task_free(task);
	return NULL;
}

void task_free(struct task *task)
{
	if (!task)
		return;
	pool_withdraw(task->pool, &task->job);
	if (task->analysis.pipeline)
		channel_free(task->analysis.pipeline);
	queue_release(&task->queue);
	pthread_mutex_destroy(&task->references_lock);
	config_unref(task->owner);
	free(task);
}
