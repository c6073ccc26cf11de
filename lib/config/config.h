/* The configuration file, checked, as plain structs. A label that is not given is "". */
#pragma once

#include "analysis/settings.h"
#include "base/macros.h"
#include "config/protection.h"
#include "config/setting.h"

#define CONFIG_MAX_BYTES (1024 * 1024)
#define CONFIG_MAX_CHANNELS 1024
#define CONFIG_MAX_SOURCES 1024
#define CONFIG_MAX_SPEEDS 1024
#define CONFIG_MAX_CPUS 1024
#define MAX_RPM 1e6

struct config;
struct config_report;
struct source_config;

/* What the configuration needs to know of a driver. Each function may be NULL. */
struct source_type {
	const char *name;
	const struct setting *settings;
	size_t settings_size;
	bool simulated;
	/* The device computes its channels' values itself, and gives no samples. */
	bool analyses;
	/* An output of that kind may name it as its source. */
	bool drives_switch;
	bool drives_current;

	/*
	 * Checks what the table cannot, without touching a device. All links are resolved. In a
	 * file with errors, a link that leads nowhere is NULL and a refused value is its fallback.
	 */
	void (*check)(const struct source_config *source, const struct config *config,
		      struct config_report *report);

	/* The points of the device's own readings: a group that has the source's name. */
	size_t (*points)(const struct source_config *source, const struct point_description **ret);
};

struct source_config {
	const char *name;
	const char *label;
	const struct source_type *type;
	void *settings;        /* the struct that type->settings describes */
	const char *type_name; /* as it is written in the file */
};

/* Set by clients, starting from `rpm`; or else it follows another speed or a tachometer. */
struct speed_config {
	const char *name;
	const char *label;
	double rpm;       /* NaN without one */
	double timeout_s; /* a client's value expires after this; 0: never */

	const char *follows_name;
	const struct speed_config *follows; /* or NULL; never a circle */
	double ratio;                       /* this speed over the one it follows */

	const char *source_name;
	const struct source_config *source; /* of the tachometer, or NULL */
	const char *input;                  /* a name, or a number from 1; NULL: the first */
	double pulses_per_revolution;
	double level; /* in the input's unit, mV or g */
	double hysteresis;
	double min_rpm; /* slower than this reads 0 */
};

enum support {
	SUPPORT_RIGID,
	SUPPORT_FLEXIBLE,
};

/* As written. What follows from it is in the channel's analysis. */
struct machine_config {
	double *bearing_orders;
	size_t bearing_order_count;
	int bearing_elements;
	double element_diameter_mm;
	double pitch_diameter_mm;
	double contact_angle_deg;
	double belt_length_mm;
	double pulley_diameter_mm;
};

struct channel_config {
	const char *name;
	const char *label;
	const char *source_name;
	const struct source_config *source;
	const char *input; /* a name, or a number from 1; NULL: the first */
	double sensitivity_mv_per_g;
	double settle_s; /* NaN: as suits the input */
	const char *speed_name;
	const struct speed_config *speed; /* or NULL */
	struct references references;
	const char *machine_group; /* or NULL */
	int support;               /* enum support */
	struct machine_config machine;
	struct channel_settings analysis;
};

struct histogram_config {
	const char *point; /* "group.point", known to exist */
	double *edges;     /* rising, also as floats; none: the default edges */
	size_t edge_count;
	double delay_s;
};

struct config {
	double cycle_s; /* of the channels that give none */
	double save_interval_s;

	double capture_before_s;
	double capture_after_s;
	double capture_quota_mb;       /* 0: no captures */
	const char **capture_channels; /* that are recorded although no alarm asks for it */
	size_t capture_channel_count;

	int realtime_priority; /* 0: ordinary scheduling */
	double *cpus;          /* whole numbers below CONFIG_MAX_CPUS; none: any CPU */
	size_t cpu_count;
	bool lock_memory;

	struct source_config *sources;
	size_t source_count;
	struct speed_config *speeds;
	size_t speed_count;
	struct channel_config *channels;
	size_t channel_count;
	struct histogram_config *histograms;
	size_t histogram_count;
	struct meter_config *meters;
	size_t meter_count;
	struct alarm_config *alarms; /* those of the file, and then those of the channels' zones */
	size_t alarm_count;
	struct output_config *outputs;
	size_t output_count;
};

/* Gets one whole line, such as "vibmon.conf:7: highpass: 800 is not one of 500, 1000, 2000". */
typedef void (*config_message_handler)(bool is_error, const char *message, void *userdata);

/*
 * Reads and checks a file, and hands every error and warning to the handler in the file's order.
 * `types` ends with NULL. If it is NULL itself, sources get no type and their own keys pass
 * unchecked. Returns -EINVAL for a file with errors, or why it could not be read, which the
 * handler is told too.
 */
MUST_CHECK int config_load(const char *path, const struct source_type *const *types,
			   config_message_handler handler, void *userdata, struct config **ret);

/* The same for a file's bytes. `path` names it in messages, and relative paths start beside it. */
MUST_CHECK int config_parse(const char *path, const void *bytes, size_t size,
			    const struct source_type *const *types, config_message_handler handler,
			    void *userdata, struct config **ret);

/* The output that drives this source's device, or NULL. */
const struct output_config *config_output_on(const struct config *config,
					     const struct source_config *source);

/* Whether the daemon keeps the last seconds of its samples, for captures. */
bool channel_is_recorded(const struct config *config, const struct channel_config *channel);

/* A configuration never changes, and lives until its last reference goes. Thread-safe. */
struct config *config_ref(struct config *config);
void config_unref(struct config *config);

/* Whether two loads gave the same settings, labels apart. What they link to is compared by name. */
bool source_config_equal(const struct source_config *a, const struct source_config *b);
bool speed_config_equal(const struct speed_config *a, const struct speed_config *b);
bool channel_config_equal(const struct channel_config *a, const struct channel_config *b);
bool meter_config_equal(const struct meter_config *a, const struct meter_config *b);
bool output_config_equal(const struct output_config *a, const struct output_config *b);

/*
 * For a source type's check. `member` is the address of what a setting filled, and gives the
 * message its file, line and key. Say what is wrong and what is allowed.
 */
PRINTF_LIKE(3)
void config_error(struct config_report *report, const void *member, const char *format, ...);
PRINTF_LIKE(3)
void config_warning(struct config_report *report, const void *member, const char *format, ...);
bool config_is_given(const struct config_report *report, const void *member);

/* The limits A/B, B/C and C/D in mm/s, or NULL if there is no such group with that support. */
const double *zone_limits(const char *machine_group, enum support support);
