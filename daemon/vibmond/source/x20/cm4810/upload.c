/* Fetches the locked buffers one by one, while the values go on. */
#include "base/clock.h"
#include "source/x20/cm4810/buffers.h"
#include "source/x20/cm4810/device.h"

#define STALL_S 3.0
#define RETRY_S 2.0
#define LOCK_MARGIN_S 5.0

/* A wrong unit is a factor of 1000. Another kind of window or amplitude is below 3. */
#define MAX_RMS_RATIO 30.0

enum upload_state {
	IDLE,
	LOCKING,
	FETCHING,
};

/* A channel as it was when the buffers were locked. */
struct snapshot {
	struct cm4810_readings values;
	struct vibmon_buffer buffers[BUFFER_KIND_COUNT];
};

struct cm4810_upload {
	enum upload_state state;
	double due_s;
	double progress_s;
	size_t progress_bytes;
	bool has_remarked;

	struct snapshot snapshots[CM4810_INPUTS];
	int64_t locked_ns;
	size_t channel;
	enum vibmon_buffer_kind kind;

	/* Memory that short buffers do not reach is never touched. */
	float values[BUFFER_KIND_COUNT][LONG_WAVEFORM_LENGTH];
	uint8_t bytes[CM4810_BUFFER_WORD * LONG_WAVEFORM_LENGTH];
};

struct cm4810_upload *cm4810_upload_new(const struct cm4810 *device)
{
	struct cm4810_upload *upload = calloc(1, sizeof(*upload));

	if (upload && device->settings->buffer_interval_s == 0)
		upload->due_s = INFINITY;
	return upload;
}

void cm4810_upload_request(struct cm4810 *device)
{
	device->upload->due_s = 0;
}

static void set_lock(struct cm4810 *device, enum cm4810_lock lock)
{
	x20_lock(device->module);
	device->cyclic.lock = lock;
	device->cyclic.awaits_locked_frame = false;
	device->cyclic.download.expected = 0;
	x20_unlock(device->module);
}

static void finish(struct cm4810 *device, double pause_s)
{
	struct cm4810_upload *upload = device->upload;

	set_lock(device, CM4810_LOCK_OFF);
	upload->state = IDLE;
	upload->due_s = fmin(upload->due_s, device->time_s + pause_s);
}

static void give_up(struct cm4810 *device, const char *reason)
{
	source_remark(device->source, "a buffer upload failed, and is tried again: %s", reason);
	finish(device, RETRY_S);
}

/* Some channel has something to show, and none is about to. */
static bool channels_are_ready(const struct cm4810 *device)
{
	bool has_values = false;

	for (size_t i = 0; i < device->channel_count; i++) {
		for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++) {
			uint32_t flags = cm4810_buffer_describe(&device->channels[i], kind).flags;

			if (!cm4810_wants_buffer(device->settings, kind))
				continue;
			if (flags & VIBMON_FILLING)
				return false;
			has_values |= !(flags & VIBMON_INVALID);
		}
	}
	return has_values;
}

/* An answer does not name its buffer, so the rest of an earlier one has to drain first. */
static void begin_if_due(struct cm4810 *device)
{
	struct cm4810_upload *upload = device->upload;

	if (device->time_s < upload->due_s || !channels_are_ready(device))
		return;

	x20_lock(device->module);
	bool is_quiet = device->cyclic.download.quiet_cycles >= device->cyclic.patience_cycles;
	bool is_open = flatstream_can_send(&device->cyclic.buffer_stream) &&
		       flatstream_can_receive(&device->cyclic.buffer_stream);
	x20_unlock(device->module);

	if (is_open)
		upload->progress_s = device->time_s;
	if (device->time_s - fmax(upload->progress_s, upload->due_s) > STALL_S)
		give_up(device, "its Flatstream does not synchronise");
	if (!is_quiet)
		return;
	set_lock(device, CM4810_LOCK_WANTED);
	upload->state = LOCKING;
	upload->due_s = INFINITY;
	upload->has_remarked = false;
}

/* The module locks only once its slowest buffer has filled again. */
static void watch_locking(struct cm4810 *device)
{
	double fill_s = 0;

	for (size_t i = 0; i < device->channel_count; i++) {
		const struct cm4810_channel *channel = &device->channels[i];

		fill_s = fmax(fill_s, cm4810_channel_window_s(channel) *
					      channel->config->analysis.waveform_length /
					      WINDOW_LENGTH);
	}
	if (device->time_s - device->upload->progress_s > fill_s + LOCK_MARGIN_S)
		give_up(device, "the module does not lock its buffers");
}

static void request_buffer(struct cm4810 *device)
{
	struct cm4810_upload *upload = device->upload;
	const struct cm4810_channel *channel = &device->channels[upload->channel];
	size_t words = 1 + cm4810_buffer_count(channel, upload->kind);
	const uint8_t request[CM4810_REQUEST_SIZE] = { cm4810_buffer_number(channel, upload->kind),
						       (uint8_t)(words >> 8), (uint8_t)words };

	x20_lock(device->module);
	device->cyclic.download = (struct cm4810_download){
		.bytes = upload->bytes,
		.expected = words * CM4810_BUFFER_WORD,
	};
	int error = flatstream_send(&device->cyclic.buffer_stream, request, sizeof(request));
	x20_unlock(device->module);

	upload->progress_s = device->time_s;
	upload->progress_bytes = 0;
	if (error < 0)
		give_up(device, "the module takes no request");
}

static void publish(struct cm4810 *device)
{
	const struct cm4810_upload *upload = device->upload;
	const struct snapshot *snapshot = &upload->snapshots[upload->channel];
	struct channel_frame frame = {
		.shaft_hz = snapshot->values.shaft_hz,
		.readings = snapshot->values.readings,
	};

	for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++)
		frame.buffers[kind] = snapshot->buffers[kind];
	source_publish_buffers(device->source, upload->channel, &frame, upload->locked_ns);
}

/* Goes on from the buffer that `channel` and `kind` name to the next that is worth fetching. */
static void proceed(struct cm4810 *device)
{
	struct cm4810_upload *upload = device->upload;
	double interval_s = device->settings->buffer_interval_s;

	for (; upload->channel < device->channel_count; upload->channel++, upload->kind = 0) {
		const struct snapshot *snapshot = &upload->snapshots[upload->channel];

		for (; upload->kind < BUFFER_KIND_COUNT; upload->kind++) {
			if (!(snapshot->buffers[upload->kind].flags & VIBMON_INVALID)) {
				request_buffer(device);
				return;
			}
		}
		publish(device);
	}
	if (!upload->has_remarked)
		source_clear_remark(device->source);
	finish(device, interval_s > 0 ? interval_s : INFINITY);
}

void cm4810_upload_take_readings(struct cm4810 *device)
{
	struct cm4810_upload *upload = device->upload;

	if (upload->state != LOCKING)
		return;
	for (size_t i = 0; i < device->channel_count; i++) {
		struct snapshot *snapshot = &upload->snapshots[i];

		snapshot->values = device->newest[i];
		for (size_t kind = 0; kind < BUFFER_KIND_COUNT; kind++) {
			snapshot->buffers[kind] =
				cm4810_buffer_describe(&device->channels[i], kind);
			if (!cm4810_wants_buffer(device->settings, kind))
				snapshot->buffers[kind].flags = VIBMON_UNAVAILABLE;
		}
	}
	upload->state = FETCHING;
	upload->locked_ns = monotonic_ns();
	upload->channel = 0;
	upload->kind = 0;
	proceed(device);
}

static void take_buffer(struct cm4810 *device)
{
	struct cm4810_upload *upload = device->upload;
	enum vibmon_buffer_kind kind = upload->kind;
	const struct cm4810_channel *channel = &device->channels[upload->channel];
	struct snapshot *snapshot = &upload->snapshots[upload->channel];
	struct vibmon_buffer *buffer = &snapshot->buffers[kind];
	bool is_in_mg =
		device->settings->buffer_unit == CM4810_BUFFERS_IN_MG && !buffer_is_velocity(kind);
	double scale = cm4810_channel_scale(channel);

	buffer->values = upload->values[kind];
	buffer->count = cm4810_buffer_count(channel, kind);
	cm4810_buffer_decode(kind, upload->bytes, buffer->count, is_in_mg ? scale / 1000 : scale,
			     upload->values[kind]);

	double ratio = cm4810_buffer_ratio(kind, buffer, snapshot->values.readings, scale);

	if (ratio > MAX_RMS_RATIO || ratio < 1 / MAX_RMS_RATIO) {
		source_remark(device->source,
			      "%s of %s is withheld: its RMS is %.2g times the module's own; check "
			      "buffer_unit",
			      cm4810_buffer_names[kind], channel->config->name, ratio);
		upload->has_remarked = true;
		buffer->count = 0;
		buffer->flags |= VIBMON_UNAVAILABLE;
	}
}

static void watch_fetching(struct cm4810 *device)
{
	struct cm4810_upload *upload = device->upload;

	x20_lock(device->module);
	struct cm4810_download download = device->cyclic.download;
	bool is_locked = device->cyclic.lock == CM4810_LOCK_HELD;
	x20_unlock(device->module);

	if (download.received != upload->progress_bytes) {
		upload->progress_bytes = download.received;
		upload->progress_s = device->time_s;
	}

	if (!is_locked) {
		give_up(device, "the module let go of its lock");
	} else if (download.has_loss) {
		give_up(device, "its Flatstream was interrupted");
	} else if (download.received > download.expected) {
		give_up(device, "the module sent more than was asked for");
	} else if (download.received == download.expected) {
		take_buffer(device);
		upload->kind++;
		proceed(device);
	} else if (device->time_s - upload->progress_s > STALL_S) {
		give_up(device, "the module stopped sending");
	}
}

void cm4810_upload_step(struct cm4810 *device)
{
	switch (device->upload->state) {
	case IDLE:
		begin_if_due(device);
		break;
	case LOCKING:
		watch_locking(device);
		break;
	case FETCHING:
		watch_fetching(device);
		break;
	}
}
