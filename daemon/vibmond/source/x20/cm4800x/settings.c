#include "settings.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "fieldbus/flatstream.h"

/* From a sequence to its acknowledgement, as the data sheet counts the steps. */
#define ROUND_TRIP_CYCLES 5
#define SOCKET_CYCLE_S 0.0004
#define MODBUS_CYCLE_S 0.001
#define FULL_RATE_HZ 25000
#define MODBUS_RATE_HZ 1000
/* Of the link's capacity. Above it, a backlog takes long to clear. */
#define COMFORTABLE_SHARE 0.9

/* The rest of the module's buffer is for the samples that it takes until a stop reaches it. */
#define DEFAULT_BURST_BYTES (0.8 * CM4800X_BUFFER_BYTES)
#define MAX_BURST_BYTES (0.9 * CM4800X_BUFFER_BYTES)
#define LONGEST_DEFAULT_BURST_S 2.0

const double cm4800x_rates_hz[] = { 50000, 25000, 10000, 5000, 2500, 2000, 1000, 500, 200, NAN };
const char *const cm4800x_order_words[] = { "little", "big", NULL };
static const double resolutions[] = { 16, 24, 32, NAN };
static const char *const mode_words[] = { "continuous", "burst", NULL };

#define OWN(kind, name, member, ...)                                                               \
	SETTING(kind, name, struct cm4800x_settings, member, __VA_ARGS__)

const struct setting cm4800x_setting_table[] = {
	X20_LINK_SETTINGS,
	OWN(NUMBER, "rate", rate_hz, .allowed = cm4800x_rates_hz, .unit = "Hz"),
	OWN(INT, "resolution", resolution_bits, .fallback = 16, .allowed = resolutions,
	    .unit = "bits"),
	OWN(WORD, "byte_order", byte_order, .words = cm4800x_order_words),
	SETTING_ARRAY(NUMBERS, "supply_off", struct cm4800x_settings, supply_off, supply_off_count,
		      .min = 1, .max = CM4800X_INPUTS, .max_count = CM4800X_INPUTS),
	OWN(WORD, "mode", mode, .words = mode_words),
	OWN(NUMBER, "burst_length", burst_length_s, .min = 0.01, .max = 100, .unit = "s"),
	OWN(NUMBER, "burst_interval", burst_interval_s, .max = 86400, .unit = "s"),
	OWN(NUMBER, "max_delay", max_delay_s, .fallback = 2, .min = 0.5, .max = 600, .unit = "s"),
	OWN(NUMBER, "bus_cycle", bus_cycle_s, .min = 0.0001, .max = 0.1, .unit = "s"),
	OWN(INT, "mtu", mtu, .fallback = CM4800X_RX_BYTES, .min = 2, .max = CM4800X_RX_BYTES),
	OWN(INT, "forward", forward, .min = 1, .max = FLATSTREAM_MAX_FORWARD),
	{},
};

static double given_or(double value, double fallback)
{
	return value > 0 ? value : fallback;
}

static double payload_bytes(const struct cm4800x_settings *settings)
{
	return flatstream_payload_per_sequence((size_t)settings->mtu, FLATSTREAM_STANDARD);
}

struct cm4800x_plan cm4800x_make_plan(const struct cm4800x_settings *settings, double bus_cycle_s)
{
	bool polls = settings->link.host != NULL;
	bool bursts = settings->mode == CM4800X_BURST;
	double usual_cycle_s = polls ? MODBUS_CYCLE_S : SOCKET_CYCLE_S;
	struct cm4800x_plan plan = {
		.rate_hz = given_or(settings->rate_hz,
				    polls && !bursts ? MODBUS_RATE_HZ : FULL_RATE_HZ),
		.format = { (size_t)settings->resolution_bits / 8, settings->byte_order == 1 },
		.bus_cycle_s =
			given_or(bus_cycle_s, given_or(settings->bus_cycle_s, usual_cycle_s)),
		.forward = (unsigned int)given_or(settings->forward,
						  polls ? 1 : FLATSTREAM_MAX_FORWARD),
	};
	double round_trip_s = ROUND_TRIP_CYCLES * plan.bus_cycle_s;

	if (polls)
		round_trip_s += settings->link.poll_interval_s;
	plan.sequence_s = fmax(plan.bus_cycle_s, round_trip_s / plan.forward);
	plan.needed_bytes_per_s = plan.rate_hz * (double)plan.format.width;
	plan.carried_bytes_per_s = round(payload_bytes(settings) / plan.sequence_s);
	if (bursts)
		plan.burst_length_s = given_or(settings->burst_length_s,
					       fmin(DEFAULT_BURST_BYTES / plan.needed_bytes_per_s,
						    LONGEST_DEFAULT_BURST_S));
	return plan;
}

/* 0 if there is none. */
static double fastest_rate_hz(const struct cm4800x_plan *plan)
{
	for (const double *rate_hz = cm4800x_rates_hz; !isnan(*rate_hz); rate_hz++)
		if (*rate_hz * (double)plan->format.width <=
		    COMFORTABLE_SHARE * plan->carried_bytes_per_s)
			return *rate_hz;
	return 0;
}

static void explain(const struct cm4800x_settings *settings, const struct cm4800x_plan *plan,
		    char *text, size_t size)
{
	char slower[32] = "";

	if (fastest_rate_hz(plan) > 0)
		snprintf(slower, sizeof(slower), "rate = %g or ", fastest_rate_hz(plan));
	snprintf(text, size,
		 "%g Hz x %zu bytes is %.0f bytes/s an input, and the link carries %g bytes every "
		 "%.3g ms, or %.0f bytes/s: set %smode = \"burst\"",
		 plan->rate_hz, plan->format.width, plan->needed_bytes_per_s,
		 payload_bytes(settings), plan->sequence_s * 1000, plan->carried_bytes_per_s,
		 slower);
}

bool cm4800x_link_carries(const struct cm4800x_settings *settings, const struct cm4800x_plan *plan,
			  char *text, size_t size)
{
	explain(settings, plan, text, size);
	return plan->burst_length_s > 0 || plan->needed_bytes_per_s < plan->carried_bytes_per_s;
}

static void check_continuous(const struct cm4800x_settings *settings,
			     const struct cm4800x_plan *plan, struct config_report *report)
{
	const void *for_bursts[] = { &settings->burst_length_s, &settings->burst_interval_s };
	char text[256];

	if (!cm4800x_link_carries(settings, plan, text, sizeof(text)))
		config_error(report, &settings->rate_hz, "%s", text);
	else if (plan->needed_bytes_per_s > COMFORTABLE_SHARE * plan->carried_bytes_per_s)
		config_warning(report, &settings->rate_hz, "little reserve: %s", text);
	for (size_t i = 0; i < ARRAY_SIZE(for_bursts); i++)
		if (config_is_given(report, for_bursts[i]))
			config_error(report, for_bursts[i], "applies only with mode = \"burst\"");
}

static void check_burst(const struct cm4800x_settings *settings, const struct cm4800x_plan *plan,
			struct config_report *report)
{
	double bytes = round(plan->burst_length_s * plan->needed_bytes_per_s);

	if (config_is_given(report, &settings->max_delay_s))
		config_error(report, &settings->max_delay_s,
			     "applies only with mode = \"continuous\"");
	if (bytes > MAX_BURST_BYTES)
		config_error(report, &settings->burst_length_s,
			     "%g s x %g Hz x %zu bytes is %.0f bytes, and a burst may take %.0f of "
			     "the module's buffer: at most %g s",
			     plan->burst_length_s, plan->rate_hz, plan->format.width, bytes,
			     MAX_BURST_BYTES, MAX_BURST_BYTES / plan->needed_bytes_per_s);
	else if (round(plan->burst_length_s * plan->rate_hz) < CM4800X_JUDGED_SAMPLES)
		config_error(report, &settings->burst_length_s,
			     "a burst needs %d samples: at least %g s at %g Hz",
			     CM4800X_JUDGED_SAMPLES, CM4800X_JUDGED_SAMPLES / plan->rate_hz,
			     plan->rate_hz);
}

static void check_input(const char *const *input, struct config_report *report)
{
	const char *number = *input;

	if (!number)
		return;
	if (strncasecmp(number, "input", strlen("input")) == 0)
		number += strlen("input");
	if (number[0] < '1' || number[0] > '0' + CM4800X_INPUTS || number[1] != '\0')
		config_error(report, input,
			     "an X20CM4800X has the inputs 1 to 4, or input1 to input4");
}

static void check_inputs(const struct source_config *source, const struct config *config,
			 struct config_report *report)
{
	const struct cm4800x_settings *settings = source->settings;

	for (size_t i = 0; i < config->channel_count; i++)
		if (config->channels[i].source == source)
			check_input(&config->channels[i].input, report);
	for (size_t i = 0; i < config->speed_count; i++)
		if (config->speeds[i].source == source)
			check_input(&config->speeds[i].input, report);
	for (size_t i = 0; i < settings->supply_off_count; i++)
		if (settings->supply_off[i] != floor(settings->supply_off[i]))
			config_error(report, &settings->supply_off, "%g is not one of 1, 2, 3, 4",
				     settings->supply_off[i]);
}

void cm4800x_check(const struct source_config *source, const struct config *config,
		   struct config_report *report)
{
	const struct cm4800x_settings *settings = source->settings;
	struct cm4800x_plan plan = cm4800x_make_plan(settings, 0);

	check_inputs(source, config, report);
	if (!x20_check_link(source, config, report))
		return;
	if (settings->link.host && plan.forward > 1)
		config_error(report, &settings->forward,
			     "must be 1 over Modbus, whose polls miss bus cycles");
	else if (settings->mode == CM4800X_BURST)
		check_burst(settings, &plan, report);
	else
		check_continuous(settings, &plan, report);
}
