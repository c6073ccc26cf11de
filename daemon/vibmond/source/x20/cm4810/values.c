#include "source/x20/cm4810/values.h"

#include "analysis/derived.h"

#define ASSUMED_SENSITIVITY_MV_PER_G 100.0
#define DEFAULT_SETTLE_S 30.0

/* The windows that no setting changes */
#define HIGH_FREQUENCY_WINDOW_S (WINDOW_LENGTH / BASE_RATE_HZ)
#define ISO_WINDOW_S (5 * HIGH_FREQUENCY_WINDOW_S)

/* A frame's window may end this long before the frame reaches us. */
#define LAG_S (2 * CM4810_CYCLE_S)

#define MILLI 1e-3
#define FINE (1.0 / 65536)
#define UNSIGNED_LIMIT 0xffffffU
#define SIGN_BIT 0x800000U

/* The module divides by no smaller an RMS than this, at 100 mV/g. */
#define LEAST_DIVIDING_RMS_G 1e-3

#define BAND_REGISTER 956
#define REGISTER_STRIDE 8

enum window {
	RAW,
	ENVELOPE,
	HIGH_FREQUENCY,
	ISO,
};

struct value {
	enum characteristic point;
	uint16_t base_register; /* plus REGISTER_STRIDE times the input's number from 1 */
	double step;            /* in the point's unit */
	enum window window;
	bool is_ratio;
	bool is_signed;
	bool needs_velocity;
};

/* In the order of the Flatstream's message. */
static const struct value values[CM4810_VALUES] = {
	{ RMS_ACC_RAW, 604, MILLI, RAW },
	{ RMS_VEL_RAW, 636, MILLI, RAW, .needs_velocity = true },
	{ RMS_ACC_ENVELOPE, 668, MILLI, ENVELOPE },
	{ RMS_VEL_ENVELOPE, 700, MILLI, ENVELOPE, .needs_velocity = true },
	{ PEAK_HIGH_FREQUENCY, 732, FINE, HIGH_FREQUENCY },
	{ RMS_HIGH_FREQUENCY, 764, FINE, HIGH_FREQUENCY },
	{ ISO10816, 572, MILLI, ISO },
	{ CREST_FACTOR_RAW, 828, MILLI, RAW, .is_ratio = true },
	{ KURTOSIS_RAW, 796, MILLI, RAW, .is_ratio = true, .is_signed = true },
	{ PEAK_RAW, 924, FINE, RAW },
	{ SKEWNESS_RAW, 860, MILLI, RAW, .is_ratio = true, .is_signed = true },
	/* The data sheet prints 982, which lies among the bands. 892 is the gap in the series. */
	{ RMS_RAW, 892, FINE, RAW },
};

void cm4810_unpack(const uint8_t message[CM4810_MESSAGE_SIZE], uint32_t counts[CM4810_COUNTS])
{
	for (size_t i = 0; i < CM4810_COUNTS; i++, message += 3)
		counts[i] = (uint32_t)message[0] << 16 | (uint32_t)message[1] << 8 | message[2];
}

uint16_t cm4810_count_register(size_t index)
{
	if (index >= CM4810_FIRST_BAND)
		return (uint16_t)(BAND_REGISTER +
				  REGISTER_STRIDE * (index - CM4810_FIRST_BAND + 1));
	return (uint16_t)(values[index % CM4810_VALUES].base_register +
			  REGISTER_STRIDE * (index / CM4810_VALUES + 1));
}

static int64_t log_position(double time_s)
{
	return llround(time_s * 1000);
}

void cm4810_channel_init(struct cm4810_channel *channel, const struct channel_config *config,
			 size_t first_band, const struct cm4810_settings *settings)
{
	const struct channel_settings *own = &config->analysis;
	bool velocity = settings->velocity;

	*channel = (struct cm4810_channel){
		.config = config,
		.input = (unsigned int)cm4810_input(config),
		.first_band = first_band,
		.settings = settings,
		.raw = cm4810_signal(own->min_frequency_hz, own->max_frequency_hz, velocity),
		.envelope = cm4810_signal(own->envelope_min_frequency_hz,
					  own->envelope_max_frequency_hz, velocity),
	};
	speed_log_init(&channel->speeds,
		       log_position(2 * (cm4810_channel_window_s(channel) + LAG_S)));
}

double cm4810_channel_window_s(const struct cm4810_channel *channel)
{
	return fmax(channel->raw.window_s, channel->envelope.window_s);
}

double cm4810_channel_scale(const struct cm4810_channel *channel)
{
	return ASSUMED_SENSITIVITY_MV_PER_G / channel->config->sensitivity_mv_per_g;
}

uint16_t cm4810_channel_set_speed(struct cm4810_channel *channel, double time_s, double shaft_hz)
{
	double steps = round(shaft_hz / CM4810_SPEED_STEP_HZ);
	bool fits = steps >= 0 && steps <= UINT16_MAX;

	speed_log_set(&channel->speeds, log_position(time_s),
		      fits ? steps * CM4810_SPEED_STEP_HZ : NAN);
	return fits ? (uint16_t)steps : 0;
}

static struct speed_range speed_over(const struct cm4810_channel *channel, double window_s)
{
	struct span span = { log_position(channel->time_s - window_s - LAG_S),
			     log_position(channel->time_s) };

	return speed_log_over(&channel->speeds, span);
}

uint32_t cm4810_channel_flags(const struct cm4810_channel *channel, double window_s)
{
	bool is_full = channel->time_s - channel->measuring_s >= window_s + LAG_S;

	return is_full || (channel->flags & VIBMON_INVALID) ? channel->flags : VIBMON_FILLING;
}

static double window_s(const struct cm4810_channel *channel, enum window window)
{
	switch (window) {
	case RAW:
		return channel->raw.window_s;
	case ENVELOPE:
		return channel->envelope.window_s;
	case HIGH_FREQUENCY:
		return HIGH_FREQUENCY_WINDOW_S;
	default:
		return ISO_WINDOW_S;
	}
}

/* NaN for the marks of an overflow, which are no measurement. */
static double number_of(uint32_t count, bool is_signed)
{
	if (!is_signed)
		return count < UNSIGNED_LIMIT ? (double)count : NAN;

	/* A register extends the sign to 32 bits, and the Flatstream does not. */
	int32_t number = count > UNSIGNED_LIMIT ? (int32_t)count
						: (int32_t)(count ^ SIGN_BIT) - (int32_t)SIGN_BIT;

	return fabs((double)number) < SIGN_BIT - 1 ? (double)number : NAN;
}

static void judge(struct cm4810_channel *channel, const struct cm4810_frame *frame)
{
	const uint32_t *counts = frame->counts + (size_t)channel->input * CM4810_VALUES;
	double settle_s = channel->config->settle_s;
	bool is_broken = frame->status & CM4810_BROKEN_WIRE(channel->input);
	bool overflows = frame->status & CM4810_OVERFLOW(channel->input);
	bool is_blank = true;

	for (size_t i = 0; i < CM4810_VALUES; i++) {
		is_blank &= counts[i] == 0;
		overflows |= isnan(number_of(counts[i], values[i].is_signed));
	}
	channel->time_s = frame->time_s;
	if (is_broken)
		channel->wired_s = frame->time_s;
	if (is_broken || is_blank)
		channel->measuring_s = frame->time_s;

	/* No sensor is so quiet that even its peaks are 0: the module is hiding its values. */
	bool settles =
		frame->time_s - channel->wired_s < (isnan(settle_s) ? DEFAULT_SETTLE_S : settle_s);

	if (is_broken)
		channel->flags = VIBMON_BROKEN_WIRE;
	else if (is_blank || settles)
		channel->flags = VIBMON_SETTLING;
	else
		channel->flags = overflows ? VIBMON_CLIPPED : 0;
}

static struct reading value_reading(const struct cm4810_channel *channel, const struct value *value,
				    uint32_t count)
{
	uint32_t flags = cm4810_channel_flags(channel, window_s(channel, value->window));
	double scale = value->is_ratio ? 1 : cm4810_channel_scale(channel);

	if (value->needs_velocity && !channel->settings->velocity)
		flags |= VIBMON_UNAVAILABLE;
	return reading_make(number_of(count, value->is_signed) * value->step * scale, flags);
}

/* The module shows 0 for a band of which nothing lies within its signal. */
static bool is_within(const struct cm4810_signal *signal, double from_hz, double to_hz,
		      bool harmonics)
{
	return from_hz < signal->max_hz && (harmonics || to_hz >= signal->min_hz);
}

static uint32_t range_flags(const struct cm4810_channel *channel, const struct band *band,
			    const struct cm4810_signal *signal)
{
	if (band->noise_quadrant != 0)
		return 0;
	if (!band_follows_speed(band))
		return is_within(signal, band->from_hz, band->to_hz, band->harmonics)
			       ? 0
			       : VIBMON_UNAVAILABLE;

	struct speed_range speed = speed_over(channel, signal->window_s);
	double order = cm4810_steps(band->order, CM4810_ORDER_STEP) * CM4810_ORDER_STEP;
	double lowest_hz = order * speed.min_hz;
	double highest_hz = order * speed.max_hz;

	/* The module took one of these speeds, and we cannot know which. */
	if (isnan(speed.mean_hz) || speed.min_hz == 0 ||
	    !is_within(signal, highest_hz - band->tolerance_hz, lowest_hz + band->tolerance_hz,
		       band->harmonics))
		return VIBMON_UNAVAILABLE;
	return highest_hz - lowest_hz > band->tolerance_hz ? VIBMON_SPEED_CHANGING : 0;
}

static struct reading band_value(const struct cm4810_channel *channel, const struct band *band,
				 uint32_t count)
{
	const struct cm4810_signal *signal =
		band_is_envelope(band) ? &channel->envelope : &channel->raw;
	uint32_t flags = cm4810_channel_flags(channel, signal->window_s);
	double number = number_of(count, false);
	double step = 1.0 / channel->settings->band_divisors[cm4810_band_kind(band)];

	if (!(flags & VIBMON_INVALID))
		flags |= range_flags(channel, band, signal) | (isnan(number) ? VIBMON_CLIPPED : 0);
	return reading_make(number * step * cm4810_channel_scale(channel), flags);
}

static void drop_false_ratios(const struct cm4810_channel *channel, struct reading *readings)
{
	bool is_faint =
		readings[RMS_RAW].value < LEAST_DIVIDING_RMS_G * cm4810_channel_scale(channel);

	for (size_t i = 0; is_faint && i < CM4810_VALUES; i++) {
		struct reading *reading = &readings[values[i].point];

		if (values[i].is_ratio)
			*reading = reading_make(NAN, reading->flags | VIBMON_UNAVAILABLE);
	}
}

void cm4810_channel_read(struct cm4810_channel *channel, const struct cm4810_frame *frame,
			 struct cm4810_readings *ret)
{
	const struct channel_settings *own = &channel->config->analysis;
	const uint32_t *counts = frame->counts + (size_t)channel->input * CM4810_VALUES;
	const uint32_t *bands = frame->counts + CM4810_FIRST_BAND + channel->first_band;
	struct reading *readings = ret->readings;

	judge(channel, frame);
	for (size_t i = 0; i < CM4810_VALUES; i++)
		readings[values[i].point] = value_reading(channel, &values[i], counts[i]);
	drop_false_ratios(channel, readings);
	for (size_t i = 0; i < own->band_count; i++)
		readings[CHARACTERISTIC_COUNT + i] = band_value(channel, &own->bands[i], bands[i]);

	readings[CREST_FACTOR_HIGH_FREQUENCY] =
		crest_reading(readings[PEAK_HIGH_FREQUENCY], readings[RMS_HIGH_FREQUENCY]);
	readings[VDI3832_KT_RAW] = reading_make(NAN, VIBMON_UNAVAILABLE);
	readings[VDI3832_KT_HIGH_FREQUENCY] = reading_make(NAN, VIBMON_UNAVAILABLE);
	ret->shaft_hz = speed_over(channel, channel->raw.window_s).mean_hz;
}
