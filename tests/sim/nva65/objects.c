/* The object dictionary with the defaults of the data sheet's 3.11, and the SDO server. */
#include <assert.h>
#include <endian.h>
#include <string.h>

#include "sensor.h"

#define ANY 0xffffffff

static const struct sim_object general[] = {
	{ 0x1000, 0, 4, 0x18000000 },
	{ 0x1001, 0, 1, 0 },
	{ 0x1005, 0, 4, 0x80, 0, ANY },
	{ 0x1008, 0, .text = "Acceleration NVA" },
	{ 0x1009, 0, .text = "P-0642" },
	{ 0x100a, 0, .text = "NVA analog Standard" },
	{ 0x1010, 1, 4, 1, 0, ANY },
	{ 0x1011, 1, 4, 1, 0, ANY },
	{ 0x1014, 0, 4, 0x80, 0, ANY },
	{ 0x1015, 0, 2, 1000, 0, 0xffff },
	{ 0x1017, 0, 2, 0, 0, 0xffff },
	{ 0x1018, 0, 1, 4 },
	{ 0x1018, 1, 4, 0x10d },
	{ 0x1018, 2, 4, 0x8800 },
	{ 0x1018, 3, 4, 0x10001 },
	{ 0x1018, 4, 4, 0 },
	{ 0x1801, 0, 1, 2 },
	{ 0x1801, 1, 4, 0x280, 0, ANY },
	{ 0x1801, 2, 1, 1, 0, 240 },
	{ 0x1a01, 0, 1, 4 },
	{ 0x1a01, 1, 4, 0x61340010 },
	{ 0x1a01, 2, 4, 0x61440010 },
	{ 0x1a01, 3, 4, 0x61540010 },
	{ 0x1a01, 4, 4, 0x61640010 },
	{ 0x2000, 0, 1, 1, 1, 127 },
	{ 0x2001, 0, 1, 7, 0, 7 },
	{ 0x6000, 0, 2, 0x1000, 1, 20480 },
	{ 0x61a1, 0, 4, 0x10000, 1, ANY },
	{ 0x61a2, 0, 4, 0x10000, 1, ANY },
	{ 0x6310, 0, 2, 0x50, 0, 4096 },
	{ 0x6320, 0, 2, 0xa0, 0, 4096 },
	{ 0x6330, 0, 2, 0x100, 0, 4096 },
	{ 0x6340, 0, 2, 0x200, 0, 4096 },
	{ 0x6503, 0, 2, 0 },
	{ 0x6504, 0, 2, 0xf800 },
	{ 0x6507, 0, 4, 0x1010100 },
};

static void add(struct sim_sensor *sensor, struct sim_object object)
{
	assert(sensor->object_count < SIM_MAX_OBJECTS);
	object.stored = object.factory;
	sensor->objects[sensor->object_count++] = object;
}

static void add_filter(struct sim_sensor *sensor, unsigned int number)
{
	static const uint32_t sources[] = { 1, 2, 3, 3, 1, 1 };
	const struct sim_object objects[] = {
		{ 0, 0, 2, number == 6 ? 0xff : 0x800, 0, 0xffff },
		{ 1, 0, 2, number == 6 ? 0xff : 0xccd, 0, 0xffff },
		{ 2, 0, 2, number == 3 ? 0x95 : 0xee, 120, 800 },
		{ 3, 0, 2, sources[number - 1], 0, 5 },
		{ 4, 0, 2 },
		{ 5, 0, 2, 0, 0, 0xffff },
		{ 6, 0, 2 },
		{ 7, 0, 2, 0, 0, 0xffff },
		{ 8, 0, 2, 1, 0, 3 },
		{ 9, 0, 2, 1, 1, 20 },
	};

	for (size_t i = 0; i < sizeof(objects) / sizeof(objects[0]); i++) {
		struct sim_object object = objects[i];

		object.index += 0x6100 + 0x10 * number;
		add(sensor, object);
	}
}

void sim_manufacture(struct sim_sensor *sensor, uint8_t id, uint32_t serial)
{
	for (size_t i = 0; i < sizeof(general) / sizeof(general[0]); i++)
		add(sensor, general[i]);
	for (unsigned int number = 1; number <= SIM_FILTERS; number++)
		add_filter(sensor, number);
	sim_find(sensor, 0x2000, 0)->stored = id;
	sim_find(sensor, 0x1018, 4)->stored = serial;
}

struct sim_object *sim_find(struct sim_sensor *sensor, unsigned int index, unsigned int subindex)
{
	for (size_t i = 0; i < sensor->object_count; i++) {
		if (sensor->objects[i].index == index && sensor->objects[i].subindex == subindex)
			return &sensor->objects[i];
	}
	return NULL;
}

uint32_t *sim_value(struct sim_sensor *sensor, unsigned int index, unsigned int subindex)
{
	struct sim_object *object = sim_find(sensor, index, subindex);

	assert(object);
	return &object->value;
}

static void answer(uint8_t reply[8], uint8_t command, uint32_t value)
{
	value = htole32(value);
	reply[0] = command;
	memcpy(reply + 4, &value, 4);
}

static bool is_peak(unsigned int index)
{
	return index >= 0x6115 && index <= 0x6165 && index % 0x10 == 5;
}

static uint32_t use_memory(struct sim_sensor *sensor, bool saves, const uint8_t password[4])
{
	if (memcmp(password, saves ? "save" : "load", 4) != 0)
		return 0x08000020;
	sensor->saves += saves;
	for (size_t i = 0; i < sensor->object_count; i++) {
		struct sim_object *object = &sensor->objects[i];

		if (object->max == 0 || is_peak(object->index))
			continue;
		if (saves)
			object->stored = object->value;
		else
			object->value = object->factory;
	}
	return 0;
}

/* Returns an abort code, or 0. */
static uint32_t download(struct sim_sensor *sensor, struct sim_object *object,
			 const uint8_t request[8])
{
	uint32_t value = 0;

	if (object->max == 0)
		return 0x06010002;
	if (request[0] != 0x23 + 4 * (4 - object->size))
		return 0x06070010;
	if (object->index == 0x1010 || object->index == 0x1011)
		return use_memory(sensor, object->index == 0x1010, request + 4);
	memcpy(&value, request + 4, object->size);
	value = le32toh(value);
	if (value < object->min || value > object->max)
		return 0x06090030;
	if (is_peak(object->index)) {
		sensor->filters[(object->index - 0x6115) / 0x10].peak = 0;
		object->value = 0;
		return 0;
	}
	object->value = value;
	sensor->writes++;
	return 0;
}

static void upload(struct sim_sensor *sensor, const struct sim_object *object, uint8_t reply[8])
{
	bool adds_id = (object->index == 0x1801 && object->subindex == 1) ||
		       (object->index == 0x1014 && object->value == 0x80);

	sensor->unsent_text = object->text;
	sensor->toggle = 0;
	if (object->text)
		answer(reply, 0x41, (uint32_t)strlen(object->text));
	else
		answer(reply, 0x43 + 4 * (4 - object->size),
		       object->value + (adds_id ? sensor->id : 0));
}

static void upload_segment(struct sim_sensor *sensor, uint8_t toggle, uint8_t reply[8])
{
	const char *text = sensor->unsent_text;

	if (!text || toggle != sensor->toggle) {
		answer(reply, 0x80, text ? 0x05030000 : 0x05040001);
		return;
	}

	size_t count = strnlen(text, 7);
	bool is_last = text[count] == '\0';

	reply[0] = (uint8_t)(toggle + 2 * (7 - count) + is_last);
	memcpy(reply + 1, text, count);
	sensor->unsent_text = is_last ? NULL : text + count;
	sensor->toggle ^= 0x10;
}

void sim_serve(struct sim_sensor *sensor, const uint8_t request[8], uint8_t reply[8])
{
	struct sim_object *object = sim_find(sensor, request[1] + 256U * request[2], request[3]);

	memset(reply, 0, 8);
	if (request[0] == 0x60 || request[0] == 0x70) {
		upload_segment(sensor, request[0] & 0x10, reply);
		return;
	}
	sensor->unsent_text = NULL;
	memcpy(reply + 1, request + 1, 3);
	if (!object) {
		answer(reply, 0x80, 0x06020000);
	} else if (request[0] == 0x40) {
		upload(sensor, object, reply);
	} else {
		uint32_t refusal = download(sensor, object, request);

		answer(reply, refusal ? 0x80 : 0x60, refusal);
	}
}
