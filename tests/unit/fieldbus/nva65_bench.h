/* The simulated NVA65, wired straight to the master's state machine. */
#pragma once

#include <string.h>

#include "base/clock.h"
#include "fieldbus/nva65.h"
#include "sim/nva65/sensor.h"
#include "unit/suite.h"

static struct sim_sensor sensor;
static struct canopen_node node;
static struct can_frame last_sent;

static inline void to_master(const struct can_frame *frame)
{
	struct canopen_frame heard = { (uint16_t)frame->can_id, frame->can_dlc };

	last_sent = *frame;
	memcpy(heard.data, frame->data, 8);
	canopen_receive(&node, &heard, 0);
}

static inline void to_sensor(struct canopen_frame frame)
{
	struct can_frame heard = { .can_id = frame.id, .can_dlc = frame.length };

	memcpy(heard.data, frame.data, 8);
	sim_receive(&sensor, &heard);
}

static inline void switch_on(void)
{
	node = canopen_node(1, NS_PER_S);
	sensor = (struct sim_sensor){ .send = to_master };
	sim_manufacture(&sensor, 1, 0x91d3a);
	sim_power_on(&sensor);
	node.events = 0;
}

static inline void run_for_ms(int duration_ms)
{
	while (duration_ms-- > 0)
		sim_pass_millisecond(&sensor);
}

static inline void finish_transfer(void)
{
	struct canopen_frame frame;

	while (canopen_take_frame(&node, &frame))
		to_sensor(frame);
	ck_assert_int_eq(node.transfer.result, 0);
}

static inline uint32_t upload(uint32_t object)
{
	canopen_upload(&node, object, 0);
	finish_transfer();
	return canopen_number(node.transfer.data, 4);
}

static inline void download(uint32_t object, uint32_t value, size_t size)
{
	canopen_download(&node, object, value, size, 0);
	finish_transfer();
}

static inline struct nva65_codes read_codes(void)
{
	struct nva65_codes codes;

	for (size_t i = 0; i < NVA65_SETTINGS; i++) {
		codes.of[i] = upload(nva65_setting(i).object);
		ck_assert_uint_eq(node.transfer.size, nva65_setting(i).size);
	}
	return codes;
}
