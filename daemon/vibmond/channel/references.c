/* A channel's references for K(t): configured, set by a client, or learned. */
#include "analysis/derived.h"
#include "channel/task.h"
#include "lock.h"
#include "segment/freshness.h"

#define LEARN_S 10.0
#define MAX_LEARN_FRAMES 512

void task_apply_references(struct task *task, struct reading *readings)
{
	HOLD(&task->references_lock);
	const struct references *references = &task->references;

	readings[VDI3832_KT_RAW] = kt_reading(readings[RMS_RAW], readings[PEAK_RAW],
					      references->rms_raw_g, references->peak_raw_g);
	readings[VDI3832_KT_HIGH_FREQUENCY] =
		kt_reading(readings[RMS_HIGH_FREQUENCY], readings[PEAK_HIGH_FREQUENCY],
			   references->rms_high_frequency_g, references->peak_high_frequency_g);
}

static void use(struct task *task, const struct references *references)
{
	HOLD(&task->references_lock);

	task->references = *references;
}

static bool same(double a, double b)
{
	return a == b || (isnan(a) && isnan(b));
}

static bool same_references(const struct references *a, const struct references *b)
{
	return same(a->rms_raw_g, b->rms_raw_g) && same(a->peak_raw_g, b->peak_raw_g) &&
	       same(a->rms_high_frequency_g, b->rms_high_frequency_g) &&
	       same(a->peak_high_frequency_g, b->peak_high_frequency_g);
}

void task_restore_references(struct task *task, const struct state *state)
{
	struct stored_references stored;

	if (state_get_references(state, task->config->name, task->group->plan->simulated,
				 &stored) &&
	    same_references(&stored.configured, &task->config->references))
		use(task, &stored.values);
}

static void fill_in(double *value, double old)
{
	if (isnan(*value))
		*value = old;
}

int task_set_references(struct task *task, struct references *values, struct state *state)
{
	fill_in(&values->rms_raw_g, task->references.rms_raw_g);
	fill_in(&values->peak_raw_g, task->references.peak_raw_g);
	fill_in(&values->rms_high_frequency_g, task->references.rms_high_frequency_g);
	fill_in(&values->peak_high_frequency_g, task->references.peak_high_frequency_g);

	struct stored_references stored = { *values, task->config->references };
	int result = state_put_references(state, task->config->name, task->group->plan->simulated,
					  &stored);

	if (result == 0)
		use(task, values);
	return result;
}

static int compare_floats(const void *a, const void *b)
{
	return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static bool read_sound_value(const struct group *group, uint64_t age, size_t point, float *value)
{
	const struct ring *ring = &group->rings.frames;
	uint64_t sequence = group->head.sequence - age;
	const struct slot *slot = ring_read_begin(ring, (uint32_t)sequence);
	struct frame_head head;
	struct frame_item item;

	if (!slot)
		return false;
	slot_read(slot, 0, &head, sizeof(head));
	slot_read(slot, ring_item_offset(ring, point), &item, sizeof(item));
	*value = item.value;
	return head.sequence == sequence && group->head.time_s - head.time_s <= LEARN_S &&
	       !(item.flags & (VIBMON_INVALID | VIBMON_CLIPPED)) && item.value > 0;
}

/* Of the unbroken row of sound values that ends with the newest frame. */
static double recent_median(struct group *group, size_t point)
{
	float values[MAX_LEARN_FRAMES];
	size_t count = 0;

	pthread_mutex_lock(&group->lock);
	if (ring_is_fresh(&group->rings.frames)) {
		while (count < MAX_LEARN_FRAMES &&
		       read_sound_value(group, count, point, &values[count]))
			count++;
	}
	pthread_mutex_unlock(&group->lock);

	if (count == 0)
		return NAN;
	qsort(values, count, sizeof(values[0]), compare_floats);
	return ((double)values[(count - 1) / 2] + values[count / 2]) / 2;
}

struct references task_recent_values(struct task *task)
{
	return (struct references){
		.rms_raw_g = recent_median(task->group, RMS_RAW),
		.peak_raw_g = recent_median(task->group, PEAK_RAW),
		.rms_high_frequency_g = recent_median(task->group, RMS_HIGH_FREQUENCY),
		.peak_high_frequency_g = recent_median(task->group, PEAK_HIGH_FREQUENCY),
	};
}
