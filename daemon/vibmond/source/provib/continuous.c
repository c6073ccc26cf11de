/* Continuous mode. The sensor may be in it already, and then cannot be asked anything. */
#include "base/clock.h"
#include "serial/serial.h"
#include "source/provib/device.h"

#define FACTORY_FULL_SCALE_G 4
#define LARGEST_FULL_SCALE_G 16
#define PAUSE_BITS 20

#define SILENCE_NS (1500 * NS_PER_MS)
#define PATIENCE_S 4 /* with bytes that give no samples */
#define PATIENCE_AT_START_S 6
#define CALIBRATION_S 1.0

#define WRONG_RATE 0.2
#define WRONG_RATES_TO_FAIL 3
#define ODD_RATE 0.02
#define RATE_WEIGHT 0.1

static const char *const troubles[] = {
	[PROVIB_NO_BOUNDARY] = "nothing tells the axes apart: check baud, and set gravity_axis",
	[PROVIB_CONTRADICTION] =
		"gravity is not on the axis where it should be: check gravity_axis",
	[PROVIB_OTHER_FRAMING] = "the stream has the other framing: set framing = \"auto\"",
	[PROVIB_NOISE] = "the stream is full-scale noise: check baud and the cable",
	[PROVIB_SLIP] = "the stream keeps losing or gaining bytes: check the cable",
};

/* A wrong rate puts every frequency and velocity off by as much. */
static int judge_rate(struct provib *device)
{
	const struct provib_stream *stream = &device->continuous.stream;
	double ratio = stream->measured_rate_hz / stream->rate_hz;
	double *smoothed = &device->continuous.rate_ratio;
	bool was_odd = fabs(*smoothed - 1) > ODD_RATE;

	if (stream->rate_measurements == device->continuous.rate_measurements)
		return 0;
	device->continuous.rate_measurements = stream->rate_measurements;
	if (fabs(ratio - 1) > WRONG_RATE) {
		if (++device->continuous.wrong_rates < WRONG_RATES_TO_FAIL)
			return 0;
		return source_fail(device->source, -ERANGE,
				   "the sensor sends about %.0f samples a second, not %g: set rate",
				   10 * round(stream->measured_rate_hz / 10), stream->rate_hz);
	}
	device->continuous.wrong_rates = 0;
	*smoothed += RATE_WEIGHT * (ratio - *smoothed);
	if (!was_odd && fabs(*smoothed - 1) > ODD_RATE)
		source_remark(device->source,
			      "the sensor sent %.0f samples a second, not %g: check rate",
			      stream->measured_rate_hz, stream->rate_hz);
	return 0;
}

/* One read. 1 if it gives a block. */
static int receive(struct provib *device, int patience_s, struct provib_block *block)
{
	struct provib_stream *stream = &device->continuous.stream;
	const struct provib_link *link = &device->link;
	uint8_t bytes[PROVIB_MAX_FEED];
	int64_t began_ns = monotonic_ns();
	ssize_t size = serial_read(link->fd, link->stop_fd, bytes, sizeof(bytes), 0);
	bool has_waited = size == 0;

	if (has_waited)
		size = serial_read(link->fd, link->stop_fd, bytes, sizeof(bytes),
				   began_ns + SILENCE_NS);
	if (size < 0)
		return provib_fail(device, (int)size);
	if (size == 0)
		return source_fail(
			device->source, -ETIMEDOUT,
			"%s: the stream has stopped: check the sensor's supply and cable",
			device->settings->port);

	int64_t now_ns = monotonic_ns();
	int64_t pause_ns = PAUSE_BITS * NS_PER_S / device->settings->baud;
	bool follows_pause = has_waited && now_ns - began_ns >= pause_ns;
	bool gives = provib_stream_feed(stream, bytes, (size_t)size, now_ns, follows_pause, block);
	int error = judge_rate(device);

	if (gives)
		device->continuous.block_ns = now_ns;
	if (error == 0 && now_ns - device->continuous.block_ns > patience_s * NS_PER_S)
		return source_fail(device->source, -EBADMSG, "%s: %s", device->settings->port,
				   troubles[stream->trouble]);
	return error < 0 ? error : gives;
}

static void prepare(struct provib *device)
{
	const struct provib_settings *settings = device->settings;
	struct provib_stream *stream = &device->continuous.stream;
	int axis = settings->gravity_axis - 1;

	stream->framing = settings->framing;
	stream->rate_hz = provib_rate_hz(settings);
	stream->least_gravity = 0.5 * settings->full_scale_counts / LARGEST_FULL_SCALE_G;
	stream->follows_gravity = axis < 0;
	if (axis >= 0)
		stream->gravity[axis / 2] = (axis % 2 == 0 ? 1 : -1) * settings->full_scale_counts;
	device->continuous.rate_ratio = 1;
}

/* The sensor's mean tells where gravity is, while the axes are still beyond doubt. */
static int command_stream(struct provib *device)
{
	struct provib_stream *stream = &device->continuous.stream;
	uint8_t means[PROVIB_MAX_DATA] = {};
	int error = provib_configure(device);

	if (error < 0)
		return error;
	error = provib_ask(&device->link, PROVIB_GET_MEANS, 0, means);
	if (error < 0 && !provib_is_line_error(error))
		return provib_fail(device, error);
	for (size_t axis = 0; stream->follows_gravity && axis < PROVIB_AXES; axis++)
		stream->gravity[axis] = provib_counts(means + 2 * axis);
	return provib_fail(device, provib_send(&device->link, PROVIB_CONTINUOUS, 0));
}

/* No sample is used before the rate and the scale have been checked. */
static int calibrate(struct provib *device, double mean[PROVIB_AXES])
{
	const struct provib_stream *stream = &device->continuous.stream;
	double count = 0;

	device->continuous.block_ns = monotonic_ns();
	while (count < CALIBRATION_S * stream->rate_hz || stream->rate_measurements == 0 ||
	       device->continuous.wrong_rates > 0) {
		struct provib_block block = {};
		int result = receive(device, PATIENCE_AT_START_S, &block);

		if (result < 0)
			return result;
		if (result == 0)
			continue;

		struct provib_spread spread = provib_measure(&block.frames);
		double added = (double)block.frames.count;

		count += added;
		for (size_t axis = 0; axis < PROVIB_AXES; axis++)
			mean[axis] += (spread.mean[axis] - mean[axis]) * added / count;
	}
	return 0;
}

/* Of the four full scales, gravity comes out as 1 g with only one. */
static int settle_scale_unasked(struct provib *device, const double mean[PROVIB_AXES])
{
	device->full_scale_g = device->settings->full_scale_g;
	if (!isnan(device->full_scale_g))
		return provib_check_scale(device, mean);
	device->full_scale_g = FACTORY_FULL_SCALE_G;

	double gravity_g = provib_gravity_g(device, mean);
	double fitting_g = FACTORY_FULL_SCALE_G / exp2(round(log2(gravity_g)));
	bool fits = device->settings->checks_gravity && fitting_g >= provib_full_scale_g(0) &&
		    fitting_g <= LARGEST_FULL_SCALE_G;

	if (fits)
		device->full_scale_g = fitting_g;

	int error = provib_check_scale(device, mean);

	if (error == 0 && (!fits || provib_is_gravity_odd(device, provib_gravity_g(device, mean))))
		source_remark(
			device->source,
			"the sensor was streaming already, and gravity does not confirm its full "
			"scale: %g g is assumed; set full_scale",
			device->full_scale_g);
	return error;
}

int provib_start_stream(struct provib *device)
{
	double mean[PROVIB_AXES] = {};
	int was_streaming = provib_fail(device, provib_hears_stream(&device->link));
	int error = was_streaming;

	prepare(device);
	if (was_streaming == 0)
		error = command_stream(device);
	if (error >= 0)
		error = calibrate(device, mean);
	if (error == 0)
		error = was_streaming ? settle_scale_unasked(device, mean)
				      : provib_check_scale(device, mean);
	return error < 0 ? error : provib_start_samples(device, PATIENCE_S + 0.5);
}

int provib_read_stream(struct provib *device)
{
	struct provib_block block = {};
	int result = receive(device, PATIENCE_S, &block);

	if (result <= 0)
		return result;
	if (block.lost_before > 0)
		source_lose(device->source, block.lost_before);
	provib_deliver(device, &block.frames);
	return 0;
}
