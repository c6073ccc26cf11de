/* An X20CMR111 that is open. */
#pragma once

#include "fieldbus/flatstream.h"
#include "source/x20/cmr111/readings.h"
#include "source/x20/link.h"

#define CMR111_FLASH_HEADER 16
#define CMR111_FLASH_PAGE 256
#define CMR111_FLASH_MESSAGE (CMR111_FLASH_HEADER + CMR111_FLASH_PAGE)

enum cmr111_byte_order {
	CMR111_LITTLE_ENDIAN,
	CMR111_BIG_ENDIAN,
};

struct cmr111_settings {
	struct x20_link_settings link;
	double cycle_s;
	int external_sensors;
	double external_filter_s;
	double input_filter_s;
	bool output;
	double rotation_scale; /* °/s for a count */
	int flash_byte_order;  /* enum cmr111_byte_order */
};

/* The link's thread works on this, so the source's thread touches it only under x20_lock(). */
struct cmr111_cyclic {
	struct cmr111_gathering gathering;
	int64_t time_ns;
	bool output;
	uint16_t reset_bits;

	struct flatstream stream;
	uint8_t queue[CMR111_FLASH_MESSAGE + FLATSTREAM_QUEUE_OVERHEAD];
	uint8_t incoming[CMR111_FLASH_MESSAGE];
	uint8_t answer[CMR111_FLASH_MESSAGE];
	size_t answer_size; /* 0: none */
};

struct cmr111 {
	struct source *source;
	const struct cmr111_settings *settings;
	struct x20_module *module;
	bool has_flash; /* function model 0, which also has the reset bits among its outputs */
	struct cmr111_cyclic cyclic;

	int64_t frame_due_ns;
	int64_t frame_bus_ns;
	int64_t checked_ns;
	bool trusts_packing; /* it is proved, or cannot be */
	unsigned int packing_doubts;
	uint8_t flash_tag;
	int failure; /* of a command, for the next read() to return */
};

MUST_CHECK int cmr111_configure(struct cmr111 *device);
MUST_CHECK int cmr111_start(struct cmr111 *device);

/* Forgets the flash's Flatstream and what is queued in it. Under x20_lock(). */
MUST_CHECK int cmr111_init_stream(struct cmr111 *device);

/* Sleeps a little, and publishes a frame if one is due. A command waits with this. */
MUST_CHECK int cmr111_tick(struct cmr111 *device);

/* Publishes a frame if one is due. */
void cmr111_publish(struct cmr111 *device);

struct cmr111_sample cmr111_newest(struct cmr111 *device);

/* Sets the ClrStatistics register. */
MUST_CHECK int cmr111_set_reset_bits(struct cmr111 *device, uint16_t bits);
