#include "speed.h"

#include "base/clock.h"

void speed_set(struct speed *speed, double rpm, double valid_s)
{
	/* In this order, a reader never takes an expired speed for a valid one. */
	speed->rpm = rpm;
	speed->expires_ns = valid_s > 0 ? monotonic_ns() + ns_from_s(valid_s) : INT64_MAX;
}

double speed_link_rpm(const struct speed_link *link, int64_t now_ns)
{
	if (!link->root || now_ns >= link->root->expires_ns)
		return NAN;
	return link->root->rpm * link->ratio;
}

static bool take_pulses(struct listener *listener, const struct delivery *delivery,
			const float *samples)
{
	struct speed *speed = CONTAINER_OF(listener, struct speed, listener);
	bool follows_on = delivery->run.number == speed->run_number &&
			  delivery->position == speed->next_position;

	if (!follows_on || (delivery->flags & VIBMON_BROKEN_WIRE))
		tachometer_start(&speed->tachometer, speed->config, delivery->run.rate_hz);
	if (!(delivery->flags & VIBMON_BROKEN_WIRE))
		tachometer_feed(&speed->tachometer, samples, delivery->count);
	speed->run_number = delivery->run.number;
	speed->next_position = delivery->position + delivery->count;
	speed_set(speed, tachometer_rpm(&speed->tachometer), delivery->run.timeout_s);
	return true;
}

static void miss_pulses(struct listener *listener, double time_s, int64_t now_ns)
{
	(void)time_s;
	(void)now_ns;
	speed_set(CONTAINER_OF(listener, struct speed, listener), NAN, 0);
}

struct speed *speed_new(struct config *owner, const struct speed_config *config)
{
	struct speed *speed = calloc(1, sizeof(*speed));

	if (!speed)
		return NULL;
	speed->owner = config_ref(owner);
	speed->config = config;
	speed->listener = (struct listener){
		.name = config->name,
		.input_name = config->input,
		.take = take_pulses,
		.miss = miss_pulses,
	};
	speed_set(speed, config->source ? NAN : config->rpm, 0);
	return speed;
}

void speed_free(struct speed *speed)
{
	if (!speed)
		return;
	config_unref(speed->owner);
	free(speed);
}

const char *speed_origin(const struct speed *speed)
{
	if (speed->config->follows)
		return "ratio";
	if (speed->config->source)
		return "tachometer";
	return speed->set_by_client ? "client" : "configuration";
}
