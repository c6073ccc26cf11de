/* The x20cm4810 source: B&R's module computes its channels' values, and we publish them. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "source/x20/cm4810/device.h"

#define STREAM_MODEL 1
#define LOCK_MODEL 2

#define POLL_S 0.02
#define VERIFY_EVERY_S 1.0
#define SILENCE_S 3.0
#define REGISTER_READ_S 0.03 /* allowed for each */

static void cm4810_close(void *state)
{
	struct cm4810 *device = state;

	x20_close(device->module);
	free(device->upload);
	free(device);
}

static void plan_channels(struct cm4810 *device, bool streams)
{
	cm4810_plan_init(&device->plan, device->settings, streams);
	device->channel_count = source_channel_count(device->source);
	for (size_t i = 0; i < device->channel_count; i++) {
		const struct channel_config *config = source_channel(device->source, i);

		cm4810_channel_init(&device->channels[i], config,
				    cm4810_plan_add(&device->plan, config), device->settings);
	}
	cm4810_divisor_check_init(&device->divisors, &device->plan, device->channels,
				  device->channel_count);
}

static void send_speeds(struct cm4810 *device)
{
	uint16_t speeds[CM4810_INPUTS] = {};

	for (size_t i = 0; i < device->channel_count; i++) {
		struct cm4810_channel *channel = &device->channels[i];

		speeds[channel->input] = cm4810_channel_set_speed(
			channel, device->time_s, source_channel_shaft_hz(device->source, i));
	}
	x20_lock(device->module);
	memcpy(device->cyclic.speeds, speeds, sizeof(speeds));
	x20_unlock(device->module);
}

/* A module may hold back a lock until its longest window has filled again. */
static int announce(struct cm4810 *device, bool streams)
{
	size_t registers = device->channel_count * CM4810_VALUES + device->plan.band_count;
	double window_s = 0;

	for (size_t i = 0; i < device->channel_count; i++)
		window_s = fmax(window_s, cm4810_channel_window_s(&device->channels[i]));
	device->silence_limit_s = SILENCE_S;
	if (!streams)
		device->silence_limit_s += window_s + (double)registers * REGISTER_READ_S;

	/* The daemon's limit is the later one, since ours can name the cause. */
	return source_start(device->source, &(struct source_stream){
						    .timeout_s = device->silence_limit_s + 1,
						    .is_hardware = true,
					    });
}

static int set_up(struct cm4810 *device)
{
	unsigned int model = x20_function_model(device->module);
	bool streams = model == STREAM_MODEL;

	if (model != STREAM_MODEL && model != LOCK_MODEL)
		return source_fail(device->source, -EPROTONOSUPPORT,
				   "the X20CM4810 in slot %u has function model %u: set up the bus "
				   "with 1 (fast master) or 2 (slow master)",
				   x20_slot(device->module), model);
	if (streams && !(device->upload = cm4810_upload_new(device)))
		return source_fail(device->source, -ENOMEM, "out of memory");
	plan_channels(device, streams);
	send_speeds(device);
	device->cyclic.lock = streams ? CM4810_LOCK_OFF : CM4810_LOCK_WANTED;

	int error = cm4810_configure(device, streams);

	if (error == 0)
		error = cm4810_cyclic_start(&device->cyclic, device->module, streams);
	return error < 0 ? error : announce(device, streams);
}

static int cm4810_open(struct source *source, const void *settings, void **ret_state)
{
	struct cm4810 *device = calloc(1, sizeof(*device));

	if (!device)
		return source_fail(source, -ENOMEM, "out of memory");
	device->source = source;
	device->settings = settings;

	int error = x20_open(source, &device->settings->link, X20CM4810_CODE, &device->module);

	if (error == 0)
		error = set_up(device);
	if (error < 0) {
		cm4810_close(device);
		return error;
	}
	*ret_state = device;
	return 0;
}

static bool take_frame(struct cm4810 *device, struct cm4810_frame *frame)
{
	x20_lock(device->module);
	bool has_frame = cm4810_cyclic_take_frame(&device->cyclic, frame);

	device->time_s = device->cyclic.time_s;
	x20_unlock(device->module);
	return has_frame;
}

/* Function model 2. 1 if the lock held throughout, so that the counts are of one moment. */
static int read_under_lock(struct cm4810 *device, struct cm4810_frame *frame)
{
	int error = cm4810_read_counts(device, frame->counts);

	x20_lock(device->module);
	bool has_held = device->cyclic.lock == CM4810_LOCK_HELD;

	device->cyclic.lock = CM4810_LOCK_WANTED;
	if (!has_held)
		device->cyclic.status |= frame->status;
	x20_unlock(device->module);
	return error < 0 ? error : has_held;
}

static void publish(struct cm4810 *device, const struct cm4810_frame *frame)
{
	for (size_t i = 0; i < device->channel_count; i++)
		cm4810_channel_read(&device->channels[i], frame, &device->newest[i]);
	cm4810_check_divisors(&device->divisors, frame, device->channels, device->newest,
			      device->channel_count);
	for (size_t i = 0; i < device->channel_count; i++) {
		const struct cm4810_readings *newest = &device->newest[i];

		source_publish_channel(device->source, i,
				       &(struct channel_frame){
					       .shaft_hz = newest->shaft_hz,
					       .readings = newest->readings,
				       });
	}
	device->heard_s = frame->time_s;
	if (frame->is_locked && device->upload)
		cm4810_upload_take_readings(device);
}

/* Only a module that has our configuration afterwards has computed a frame with it. */
static int handle_frame(struct cm4810 *device, struct cm4810_frame *frame)
{
	int result = device->upload ? 1 : read_under_lock(device, frame);

	if (result <= 0)
		return result;
	result = cm4810_verify(device);
	if (result == 0)
		publish(device, frame);
	return result;
}

static int explain_silence(struct cm4810 *device)
{
	const char *cause = "it does not lock its values";
	char wrong_size[64];

	x20_lock(device->module);
	size_t size = device->cyclic.wrong_message_size;
	x20_unlock(device->module);

	snprintf(wrong_size, sizeof(wrong_size), "its messages have %zu bytes, not %zu", size,
		 CM4810_MESSAGE_SIZE);
	if (device->upload)
		cause = size > 0 ? wrong_size : "its Flatstream brings no message";
	return source_fail(
		device->source, -ETIMEDOUT, "the X20CM4810 in slot %u gives no values: %s%s",
		x20_slot(device->module), cause,
		device->upload && device->settings->link.host ? "; check byte_packing and byte_area"
							      : "");
}

/* It is said again after each step of an upload, which may have cleared the remark. */
static void name_wrong_divisor(struct cm4810 *device)
{
	static const char *const names[CM4810_BAND_KINDS] = { "rms", "noise" };

	for (size_t kind = 0; kind < CM4810_BAND_KINDS; kind++) {
		bool is_fine = device->settings->band_divisors[kind] == CM4810_FINE_DIVISOR;

		if (!cm4810_divisor_is_wrong(&device->divisors, kind))
			continue;
		source_remark(device->source,
			      "%s bands are withheld, since they do not fit the RMS of their whole "
			      "signal: set %s_band_divisor = %d",
			      names[kind], names[kind],
			      is_fine ? CM4810_COARSE_DIVISOR : CM4810_FINE_DIVISOR);
		return;
	}
}

static int cm4810_read(void *state)
{
	struct cm4810 *device = state;
	struct cm4810_frame frame;
	int error = x20_wait(device->module, device->may_have_backlog ? 0 : POLL_S);

	if (error < 0)
		return error;

	bool has_frame = take_frame(device, &frame);

	device->may_have_backlog = has_frame;
	send_speeds(device);
	if (has_frame)
		error = handle_frame(device, &frame);
	else if (device->time_s - device->heard_s > device->silence_limit_s)
		error = explain_silence(device);
	else if (device->time_s - device->verified_s > VERIFY_EVERY_S)
		error = cm4810_verify(device);

	if (error == 0 && device->upload)
		cm4810_upload_step(device);
	name_wrong_divisor(device);
	return error;
}

static int cm4810_command(void *state, size_t count, char *const *words,
			  char reply[SOURCE_REPLY_SIZE])
{
	struct cm4810 *device = state;

	if (count != 1 || strcasecmp(words[0], "upload") != 0) {
		snprintf(reply, SOURCE_REPLY_SIZE, "an X20CM4810's only command is upload");
		return -EINVAL;
	}
	if (!device->upload) {
		snprintf(reply, SOURCE_REPLY_SIZE,
			 "the module has function model 2, and only 1 can upload buffers");
		return -EOPNOTSUPP;
	}
	cm4810_upload_request(device);
	snprintf(reply, SOURCE_REPLY_SIZE,
		 "Each channel's waveforms and spectra appear once they are uploaded.");
	return 0;
}

const struct source_driver x20cm4810_driver = {
	.type = {
		.name = "x20cm4810",
		.analyses = true,
		.settings = cm4810_setting_table,
		.settings_size = sizeof(struct cm4810_settings),
		.check = cm4810_check,
	},
	.open = cm4810_open,
	.read = cm4810_read,
	.close = cm4810_close,
	.command = cm4810_command,
};
