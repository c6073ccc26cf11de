/*
 * An NVA65 as its data sheet describes it, with no I/O. Its filters pass everything: their
 * characteristics are set at the factory, and are not in the sheet.
 */
#pragma once

#include <linux/can.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIM_FILTERS 6
#define SIM_MAX_OBJECTS 112
#define SIM_RMS_SLOTS 100

struct sim_object {
	uint16_t index;
	uint8_t subindex;
	uint8_t size;
	uint32_t factory;
	uint32_t min;
	uint32_t max; /* 0: read-only */
	const char *text;

	uint32_t value;
	uint32_t stored;
};

struct sim_filter {
	double phase; /* towards its next sample */
	double peak;
	int64_t peak_ms;
	double square_sum;
	unsigned int square_count;
	double mean_squares[SIM_RMS_SLOTS];
	unsigned int slots_filled;
	int64_t warns_until_ms;
	bool alarms;
};

/* offset + amplitude * sin(2 pi hz t), in g */
struct sim_axis {
	double offset;
	double amplitude;
	double hz;
};

struct sim_sensor {
	void (*send)(const struct can_frame *frame);
	struct sim_axis axes[2];
	int64_t now_ms;

	struct sim_object objects[SIM_MAX_OBJECTS];
	size_t object_count;
	unsigned int saves;
	unsigned int writes;

	uint8_t id;
	uint8_t state;
	int64_t heartbeat_ms;
	int64_t all_clear_ms; /* or 0 */
	unsigned int syncs;
	const char *unsent_text;
	uint8_t toggle;
	struct sim_filter filters[SIM_FILTERS];
};

/* objects.c */
void sim_manufacture(struct sim_sensor *sensor, uint8_t id, uint32_t serial);
struct sim_object *sim_find(struct sim_sensor *sensor, unsigned int index, unsigned int subindex);
uint32_t *sim_value(struct sim_sensor *sensor, unsigned int index, unsigned int subindex);
void sim_serve(struct sim_sensor *sensor, const uint8_t request[8], uint8_t reply[8]);

/* node.c */
void sim_power_on(struct sim_sensor *sensor);
void sim_receive(struct sim_sensor *sensor, const struct can_frame *frame);
void sim_pass_millisecond(struct sim_sensor *sensor);
/* `bits` as in the table of object 6503. */
void sim_fail(struct sim_sensor *sensor, uint8_t bits);
void sim_report_bus_error(struct sim_sensor *sensor, uint16_t code);

/* filters.c */
void sim_run_filters(struct sim_sensor *sensor);
bool sim_relay_is_active(struct sim_sensor *sensor, unsigned int relay);
