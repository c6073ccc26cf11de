/* A group's frames. */
#include "group.h"

#include "analysis/channel.h"
#include "lock.h"
#include "segment/diagnosis.h"
#include "segment/freshness.h"

/* By then a source has delivered, or counts as silent. */
#define FIRST_FRAME_NS (5 * NS_PER_S)
#define NO_DATA_EVERY_NS (290 * NS_PER_MS)

struct group *group_new(const struct group_plan *plan)
{
	struct group *group = calloc(1, sizeof(*group));

	if (!group)
		return NULL;
	pthread_mutex_init(&group->lock, NULL);
	group->plan = plan;
	group->point_count = plan->point_count;
	group->waveform_length = plan->waveform_length;
	group->common_flags = plan->simulated ? VIBMON_SIMULATED : 0;
	group->readings = calloc(plan->point_count, sizeof(*group->readings));
	group->statistics = calloc(plan->point_count, sizeof(*group->statistics));
	if (group->readings && group->statistics)
		return group;
	group_free(group);
	return NULL;
}

void group_free(struct group *group)
{
	if (!group)
		return;
	pthread_mutex_destroy(&group->lock);
	free(group->readings);
	free(group->statistics);
	free(group);
}

void group_succeed(struct group *group, const struct group *predecessor)
{
	group->head.sequence = predecessor->head.sequence + 1;
	group->head.time_s = predecessor->head.time_s;
}

static void take_readings(struct group *group, const struct reading *readings)
{
	for (size_t i = 0; i < group->point_count; i++)
		group->readings[i] =
			reading_make(readings[i].value, readings[i].flags | group->common_flags);
}

static void count_readings(struct group *group, double duration_s)
{
	for (size_t i = 0; i < group->point_count; i++)
		statistics_add(&group->statistics[i], group->readings[i], duration_s,
			       group->head.timestamp_ns);
}

static void renew_deadline(const struct group *group, int64_t now_ns)
{
	int64_t latest_ns = now_ns + FRESH_FOR_NS;

	ring_set_fresh_until(&group->rings.frames,
			     group->due_ns < latest_ns ? group->due_ns : latest_ns);
}

static void write_buffers(const struct group *group, const struct frame_head *head,
			  const struct vibmon_buffer *buffers)
{
	if (buffers && group->rings.buffers.head)
		rings_write_buffers(&group->rings, head, group->readings, buffers,
				    group->waveform_length, group->common_flags);
}

static void write_diagnosis(const struct group *group, const struct vibmon_diagnosis *diagnosis)
{
	if (group->rings.diagnosis.head)
		rings_write_diagnosis(&group->rings, &group->head, diagnosis, group->common_flags);
}

static void write_records(const struct group *group, const struct vibmon_buffer *buffers)
{
	write_buffers(group, &group->head, buffers);
	rings_write_statistics(&group->rings, group->statistics);
	rings_write_frame(&group->rings, &group->head, group->readings);

	/* Last, or it would vouch for the frame before. */
	renew_deadline(group, monotonic_ns());
}

/* Makes the newest frame one without values. */
static void blank(struct group *group, uint32_t flag, struct vibmon_buffer *buffers)
{
	struct vibmon_diagnosis diagnosis = diagnosis_without_verdict(flag);

	for (size_t i = 0; i < group->point_count; i++)
		group->readings[i] = reading_make(NAN, flag | group->common_flags);
	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		buffers[kind] = (struct vibmon_buffer){ .flags = flag };
	group->head.timestamp_ns = clock_ns(CLOCK_REALTIME);
	group->head.rpm = NAN;
	group->due_ns = monotonic_ns() + FIRST_FRAME_NS;
	write_diagnosis(group, &diagnosis);
}

void group_bind(struct group *group, const struct group_rings *rings)
{
	HOLD(&group->lock);
	struct group_rings old = group->rings;
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];

	group->rings = *rings;
	if (!old.frames.head) {
		blank(group, VIBMON_FILLING, buffers);
		write_records(group, buffers);
	} else if (old.frames.head != rings->frames.head) {
		rings_copy(rings, &old);
	}
}

void group_publish(struct group *group, const struct update *update)
{
	HOLD(&group->lock);

	group->head.sequence++;
	group->head.timestamp_ns = wall_clock_at(update->instant_ns);
	group->head.time_s = fmax(update->time_s, group->head.time_s);
	group->head.rpm = update->rpm;
	group->lead_s = update->lead_s;
	group->due_ns = update->due_ns;
	group->next_no_data_ns = 0;
	take_readings(group, update->readings);
	count_readings(group, update->duration_s);
	write_diagnosis(group, update->diagnosis);
	write_records(group, update->buffers);
	group_show_readings(group, update->duration_s);
}

void group_publish_buffers(struct group *group, const struct update *update)
{
	HOLD(&group->lock);
	struct frame_head head = {
		.sequence = group->head.sequence,
		.timestamp_ns = wall_clock_at(update->instant_ns),
		.time_s = update->time_s,
		.rpm = update->rpm,
	};

	take_readings(group, update->readings);
	write_buffers(group, &head, update->buffers);
}

void group_publish_no_data(struct group *group, double time_s, int64_t now_ns)
{
	HOLD(&group->lock);
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];

	if (now_ns < group->next_no_data_ns)
		return;
	group->next_no_data_ns = now_ns + NO_DATA_EVERY_NS;
	group->head.sequence++;
	group->head.time_s = fmax(time_s, group->head.time_s);
	blank(group, VIBMON_NO_DATA, buffers);
	count_readings(group, 0);
	write_records(group, buffers);
	group_show_readings(group, 0);
}

void group_postpone(struct group *group, int64_t due_ns)
{
	HOLD(&group->lock);

	if (group->due_ns > monotonic_ns() && group->due_ns < due_ns)
		group->due_ns = due_ns;
}

void group_confirm(struct group *group, int64_t due_ns)
{
	HOLD(&group->lock);

	if (group->next_no_data_ns == 0)
		group->due_ns = due_ns;
}

void group_keep_fresh(struct group *group, int64_t now_ns)
{
	HOLD(&group->lock);

	renew_deadline(group, now_ns);
	if (group->due_ns < now_ns)
		group_show_overdue(group);
}

double group_time_s(struct group *group)
{
	HOLD(&group->lock);

	return group->head.time_s;
}
