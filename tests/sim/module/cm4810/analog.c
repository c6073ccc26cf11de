/* AnalogInput: the signal itself, or its mean, peak, RMS or crest factor over some samples. */
#include "module/cm4810/cm4810.h"

#define INSTANT_SAMPLES 8
#define SAMPLES_ARE_CYCLIC 0x8000
#define MAX_SAMPLES 8191
#define SMALLEST_RMS_G 0.001

/* AnalogInputConfig. */
#define CONFIG_MEASURE(config, input) ((config) >> 2 * (input)&3)
#define CONFIG_SINGLE_SHOT(input) (0x100U << (input))
#define CONFIG_WIDEBAND(input) (0x1000U << (input))

static double sample_g(const struct cm4810 *self, size_t input, double time_s)
{
	return feed_mv_at(&self->module.feed, input, time_s) / NOMINAL_MV_PER_G;
}

static void show(struct cm4810 *self, size_t input, double value)
{
	struct analog_input *analog = &self->inputs[input].analog;
	double full_scale = ldexp(1, (int)nibble(self->setup[ANALOG_SCALE], input) - 1);

	analog->value = int16_share(is_blind(self, input) ? 0 : value / full_scale);
	analog->toggle = !analog->toggle;
}

static double instant_g(const struct cm4810 *self, size_t input, double time_s)
{
	double sum = 0;

	for (int i = 0; i < INSTANT_SAMPLES; i++)
		sum += sample_g(self, input, time_s - i / BASE_RATE_HZ);
	return sum / INSTANT_SAMPLES;
}

static void begin(struct analog_input *analog)
{
	analog->count = 0;
	analog->sum = 0;
	analog->square_sum = 0;
	analog->peak = 0;
}

static double result(const struct analog_input *analog, unsigned measure)
{
	double rms = sqrt(analog->square_sum / analog->count);
	const double results[] = { analog->sum / analog->count, analog->peak, rms,
				   analog->peak / fmax(rms, SMALLEST_RMS_G) };

	return results[measure];
}

/* Of the measurements that end within one bus cycle, only the last is shown. */
static void calculate(struct cm4810 *self, size_t input, double time_s)
{
	struct analog_input *analog = &self->inputs[input].analog;
	unsigned config = self->setup[ANALOG_CONFIG];
	double rate_hz = BASE_RATE_HZ;
	double mean_g = 0;
	double last = NAN;

	if (!(config & CONFIG_WIDEBAND(input))) {
		rate_hz = signal_rate_hz(setup_of_input(self, input).max_frequency_hz);
		mean_g = feed_mean_mv(&self->module.feed, input) / NOMINAL_MV_PER_G;
	}
	while (analog->running && analog->next_s <= time_s) {
		double g = sample_g(self, input, analog->next_s) - mean_g;

		analog->next_s += 1 / rate_hz;
		analog->sum += g;
		analog->square_sum += g * g;
		analog->peak = fmax(analog->peak, fabs(g));
		if (++analog->count < analog->length)
			continue;
		last = result(analog, CONFIG_MEASURE(config, input));
		analog->running = !(config & CONFIG_SINGLE_SHOT(input));
		begin(analog);
	}
	if (!isnan(last))
		show(self, input, last);
}

static void obey(struct cm4810 *self, size_t input, double time_s)
{
	struct analog_input *analog = &self->inputs[input].analog;
	bool control = module_output(&self->module, REGISTER_ANALOG_CONTROL) >> input & 1;
	uint32_t length = self->setup[ANALOG_SAMPLES + input];
	bool wanted = control;

	if (length & SAMPLES_ARE_CYCLIC)
		length = module_output(&self->module, REGISTER_CYCLIC_SAMPLES((unsigned)input));
	if (length != analog->length)
		analog->running = false;
	if (self->setup[ANALOG_CONFIG] & CONFIG_SINGLE_SHOT(input))
		wanted = analog->running || control != analog->control;
	if (!analog->running) {
		begin(analog);
		analog->next_s = time_s;
	}
	analog->running = wanted && length > 0 && length <= MAX_SAMPLES;
	analog->control = control;
	analog->length = length;
}

void analog_cycle(struct cm4810 *self, size_t input, const struct moment *now)
{
	double time_s = (double)now->time_us / US_PER_S;

	obey(self, input, time_s);
	if (self->setup[ANALOG_SAMPLES + input] == 0)
		show(self, input, instant_g(self, input, time_s));
	else
		calculate(self, input, time_s);
	module_show(&self->module, REGISTER_ANALOG_INPUT((unsigned)input),
		    (uint16_t)self->inputs[input].analog.value);
}
