/* The sensor's life on the bus: its state, heartbeat, emergencies and synchronous PDO. */
#include <string.h>

#include "sensor.h"

#define STOPPED 4
#define OPERATIONAL 5
#define PRE_OPERATIONAL 127

static void send_bytes(struct sim_sensor *sensor, uint32_t id, const uint8_t *bytes, uint8_t count)
{
	struct can_frame frame = { .can_id = id, .can_dlc = count };

	memcpy(frame.data, bytes, count);
	sensor->send(&frame);
}

static void restart(struct sim_sensor *sensor)
{
	for (size_t i = 0; i < sensor->object_count; i++)
		sensor->objects[i].value = sensor->objects[i].stored;
	memset(sensor->filters, 0, sizeof(sensor->filters));
	sensor->state = PRE_OPERATIONAL;
	sensor->all_clear_ms = 0;
	sensor->unsent_text = NULL;
	send_bytes(sensor, 0x700 + sensor->id, &(uint8_t){ 0 }, 1);
}

void sim_power_on(struct sim_sensor *sensor)
{
	sensor->id = (uint8_t)sim_find(sensor, 0x2000, 0)->stored;
	restart(sensor);
}

static void obey(struct sim_sensor *sensor, uint8_t command)
{
	if (command == 0x01 && *sim_value(sensor, 0x6503, 0) == 0)
		sensor->state = OPERATIONAL;
	else if (command == 0x02)
		sensor->state = STOPPED;
	else if (command == 0x80)
		sensor->state = PRE_OPERATIONAL;
	else if (command == 0x81)
		restart(sensor);
}

static void take_sync(struct sim_sensor *sensor)
{
	uint32_t id = *sim_value(sensor, 0x1801, 1);
	uint8_t bytes[8];

	if (sensor->state != OPERATIONAL || id >> 31 ||
	    ++sensor->syncs < *sim_value(sensor, 0x1801, 2))
		return;
	sensor->syncs = 0;
	for (size_t i = 0; i < 4; i++) {
		uint32_t value = *sim_value(sensor, 0x6134 + 0x10 * (unsigned int)i, 0);

		bytes[2 * i] = value % 256;
		bytes[2 * i + 1] = (uint8_t)(value / 256);
	}
	send_bytes(sensor, id + sensor->id, bytes, 8);
}

void sim_receive(struct sim_sensor *sensor, const struct can_frame *frame)
{
	const uint8_t *data = frame->data;
	uint8_t reply[8];

	if (frame->can_id == 0 && frame->can_dlc == 2 && (data[1] == 0 || data[1] == sensor->id))
		obey(sensor, data[0]);
	if (frame->can_id == *sim_value(sensor, 0x1005, 0))
		take_sync(sensor);
	if (frame->can_id == 0x600U + sensor->id && frame->can_dlc == 8 && data[0] != 0x80 &&
	    sensor->state != STOPPED) {
		sim_serve(sensor, data, reply);
		send_bytes(sensor, 0x580 + sensor->id, reply, 8);
	}
}

static void send_emergency(struct sim_sensor *sensor, uint16_t code, uint8_t error_register)
{
	uint32_t id = *sim_value(sensor, 0x1014, 0);
	uint8_t faults = (uint8_t)(*sim_value(sensor, 0x6503, 0) / 256);
	const uint8_t bytes[8] = { code % 256, code / 256, error_register, 0, faults };

	*sim_value(sensor, 0x1001, 0) = error_register;
	if (sensor->state == STOPPED)
		return;
	if (code != 0)
		sensor->state = PRE_OPERATIONAL;
	send_bytes(sensor, id == 0x80 ? id + sensor->id : id, bytes, 8);
}

void sim_fail(struct sim_sensor *sensor, uint8_t bits)
{
	*sim_value(sensor, 0x6503, 0) |= 256U * bits;
	send_emergency(sensor, 0xffff, 0x81);
}

void sim_report_bus_error(struct sim_sensor *sensor, uint16_t code)
{
	send_emergency(sensor, code, 0x11);
	sensor->all_clear_ms = sensor->now_ms + 1 + *sim_value(sensor, 0x1015, 0) / 10;
}

void sim_pass_millisecond(struct sim_sensor *sensor)
{
	uint32_t period_ms = *sim_value(sensor, 0x1017, 0);

	sensor->now_ms++;
	sim_run_filters(sensor);
	if (sensor->now_ms == sensor->all_clear_ms)
		send_emergency(sensor, 0, 0);
	if (period_ms > 0 && sensor->now_ms - sensor->heartbeat_ms >= period_ms) {
		sensor->heartbeat_ms = sensor->now_ms;
		send_bytes(sensor, 0x700 + sensor->id, &sensor->state, 1);
	}
}
